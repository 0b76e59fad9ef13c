"""A sinusoid's dislocation under a step, by direct convolution with the exact isotropic kernels.

It shares no code with the package. Units are b, c_S and τ₀. The kernels are those of Geubelle and Rice,
J. Mech. Phys. Solids 43, 1791 (1995). The box is periodic, but wider than any wave runs in the time.
"""

import numpy as np
from numpy import pi
from scipy.interpolate import CubicSpline
from scipy.special import erfc, j0, j1


def kernel(T, ratio):
    """The screw's if `ratio`, which is c_L/c_S, is None; and else the edge's."""

    def remainder(T):
        table = np.arange(0, T.max() + 1, 0.02)  # older versions of SciPy have the integral of J₀ wrong
        return 1 - CubicSpline(table, j0(table)).antiderivative()(T) + j1(T)

    screw = np.divide(j1(T), T, out=np.full_like(T, 0.5), where=T > 0)
    if ratio is None:
        return screw
    return screw + 4 * T * (remainder(ratio * T) - remainder(T)) - 4 / ratio * j0(ratio * T) + 3 * j0(T)


def sinusoid_step(modulus, poisson, drag, is_edge, stress, duration, steps, spacing):
    """The position, the speed and the quartile width at 21 even times. `steps` is a multiple of 20."""
    ratio = np.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)) if is_edge else None
    half_width = modulus / (2 * (1 - poisson * is_edge)) / (2 * pi)
    reach = duration * (ratio or 1) + 10 * half_width
    count = 2 * round((reach + 8) / spacing)
    x = spacing * (np.arange(count) - count // 2)
    k = 2 * pi * np.fft.rfftfreq(count, spacing)
    taper = erfc(abs(x) - reach - 4) / 2
    core = 0.5 - np.arctan(x / half_width) / pi
    damping = modulus * (1 + drag) / 2
    dt = duration / steps
    memory = modulus / 2 * k**2 * dt * kernel(np.outer(dt * np.arange(steps, -1, -1), k), ratio)
    paired = np.repeat(memory, 2, axis=1)  # for the real and the imaginary part, which is twice as fast
    past = np.zeros((steps + 1, len(k)), complex)

    def rates(change, far, earlier):
        slip = core + far + np.fft.irfft(change)
        force = taper * (np.sin(2 * pi * far) - np.sin(2 * pi * slip) + np.sin(2 * pi * core))
        return (np.fft.rfft(force) - earlier - memory[-1] * change / 2) / damping, (
            stress - np.sin(2 * pi * far)
        ) / damping

    def measured(change, rate, points):
        for _ in range(30):
            waves = np.exp(1j * np.outer(points - x[0], k)) * np.where(k > 0, 2, 1) / count
            slip = 0.5 - np.arctan(points / half_width) / pi + (waves @ change).real
            slope = (waves @ (1j * k * change)).real - half_width / pi / (points**2 + half_width**2)
            points = points - (slip - [0.75, 0.25]) / slope
        return points.mean(), np.mean(-(waves @ rate).real / slope), points[1] - points[0]

    far = 0.0
    rate, far_rate = rates(past[0], far, 0)
    rows = [(0.0, 0.0, 2 * half_width)]
    for n in range(1, steps + 1):
        earlier = np.einsum("tk,tk->k", paired[steps - n : steps], past[:n].view(float)).view(complex)
        next_rate, next_far_rate = rates(past[n - 1] + dt * rate, far + dt * far_rate, earlier)
        past[n] = past[n - 1] + dt * (rate + next_rate) / 2
        far += dt * (far_rate + next_far_rate) / 2
        rate, far_rate = rates(past[n], far, earlier)
        if n % (steps // 20) == 0:
            slip = core + np.fft.irfft(past[n])
            rows.append(
                measured(past[n], rate, x[[np.argmax(slip < 0.75), np.argmax(slip < 0.25)]] - spacing / 2)
            )
    return np.transpose(rows)
