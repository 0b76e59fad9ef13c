"""A second solver for a core on a γ-surface, which shares no code with the package.

It solves −A|∂x|u + B ∂xu + τ = ∇γ(u) by dense Fourier collocation under x = ℓ tan(θ/2).
Lengths are in Å, stresses in GPa, energies in GPa·Å (100 mJ/m²), speeds in km/s and densities in g/cm³.
A viscosity of 1 is 1e6 Pa·s/m. Vectors have their components along the motion, x, and along the line, z.
"""

from dataclasses import dataclass

import numpy as np
from numpy import pi
from scipy.linalg import circulant
from scipy.optimize import brentq

VOIGT = [[0, 5, 4], [5, 1, 3], [4, 3, 2]]


def tensor(c11, c22, c33, c12, c13, c23, c44, c55, c66):
    """The stiffness of a crystal with three perpendicular mirrors."""
    matrix = np.diag([c11, c22, c33, c44, c55, c66]).astype(float)
    matrix[:3, :3] += [[0, c12, c13], [c12, 0, c23], [c13, c23, 0]]
    return matrix[np.ravel(VOIGT)][:, np.ravel(VOIGT)].reshape(3, 3, 3, 3)


def cubic(c11, c12, c44):
    return tensor(c11, c11, c11, c12, c12, c12, c44, c44, c44)


def frame(normal, burgers, character):
    """The rows x, y and z, in which b points along (sin θ, 0, cos θ)."""
    y = np.divide(normal, np.linalg.norm(normal))
    along = np.divide(burgers, np.linalg.norm(burgers))
    angle = np.radians(character)
    x = np.sin(angle) * along + np.cos(angle) * np.cross(y, along)
    return np.array([x, y, np.cross(x, y)])


def stroh(stiffness, axes, density, speed):
    """A and the radiation's B. The projector comes from Newton's iteration for the matrix sign."""
    C = np.einsum("ia,jb,kc,ld,abcd->ijkl", axes, axes, axes, axes, stiffness)
    Q = C[:, 0, :, 0] - density * (speed + 1e-11j) ** 2 * np.eye(3)
    R = C[:, 0, :, 1]
    inverse = np.linalg.inv(C[:, 1, :, 1])
    sign = -1j * np.block([[-inverse @ R.T, inverse], [R @ inverse @ R.T - Q, -R @ inverse]])
    for _ in range(100):
        sign = (sign + np.linalg.inv(sign)) / 2
    impedance = -0.5j * sign[3::2, 0:3:2]
    return impedance.real, -impedance.imag


@dataclass
class Surface:
    """γ(u) = Re Σ z exp(i g·u), with a row of `waves` for each g."""

    waves: np.ndarray
    z: np.ndarray

    def __call__(self, u):
        """∇γ and its Jacobian at the columns of u."""
        terms = self.z[:, None] * np.exp(1j * self.waves @ u)
        force = -self.waves.T @ terms.imag
        curvature = -np.einsum("gi,gj,gn->ijn", self.waves, self.waves, terms.real)
        return force, curvature


class Core:
    """The steady core for given A and B, and the stress along b that holds it.

    `corners` are the slips at which the start pauses, from 0 to b, and `places` the x of the steps between.
    """

    def __init__(self, surface, A, B, corners, places, length, nodes=384, width=3.0, gradient=None):
        self.surface = surface
        self.A = A
        self.B = B
        self.gradient = np.zeros((2, 2)) if gradient is None else gradient
        self.length = length
        self.b = np.array(corners[-1], float)
        self.theta = 2 * pi * (np.arange(nodes) + 0.5) / nodes - pi
        self.k = np.fft.fftfreq(nodes, 1 / nodes)
        self.rate = (1 + np.cos(self.theta)) / length  # dθ/dx
        self.dx = self.rate[:, None] * circulant(np.fft.ifft(1j * self.k).real)
        self.abs_dx = self.rate[:, None] * circulant(np.fft.ifft(abs(self.k)).real)
        self.fall = np.outer(self.b, 0.5 - self.theta / (2 * pi))

        x = length * np.tan(self.theta / 2)
        steps = 0.5 - np.arctan((x - np.array(places)[:, None]) / width) / pi
        self.v = np.diff(corners, axis=0).T @ steps - self.fall
        self.stress = 0.0
        self._settle()

    @property
    def slope(self):
        return self.v @ self.dx.T - np.outer(self.b, self.rate) / (2 * pi)

    def _settle(self):
        """Implicit steps of the relaxation, which lengthen into Newton's."""
        n = len(self.theta)
        along = self.b / np.linalg.norm(self.b)
        operator = np.kron(self.A, self.abs_dx) - np.kron(self.B, self.dx)
        operator -= np.kron(self.gradient, self.dx @ self.dx)
        of_fall = -np.outer(self.b, np.sin(self.theta)) / (2 * pi * self.length)
        damping = 5.0
        for _ in range(400):
            force, curvature = self.surface(self.v + self.fall)
            elastic = self.A @ (self.v @ self.abs_dx.T + of_fall)
            residual = self.B @ self.slope - elastic + self.stress * along[:, None] - force
            residual += self.gradient @ self.slope @ self.dx.T
            matrix = np.zeros((2 * n + 1, 2 * n + 1))
            matrix[:-1, :-1] = operator + np.block([[np.diag(part) for part in row] for row in curvature])
            matrix[:-1, :-1] += damping * np.eye(2 * n)
            matrix[:-1, -1] = -np.repeat(along, n)
            matrix[-1, :-1] = (self.slope / self.rate).ravel()  # the step does not translate the core
            step = np.linalg.solve(matrix, np.append(residual, 0))
            size = abs(step[:-1]).max() / np.linalg.norm(self.b)
            if size > 0.1:
                damping = 4 * damping + 1e-3
                continue
            self.v += step[:-1].reshape(2, n)
            self.stress += step[-1]
            damping /= 2
            if size < 1e-11 and damping < 1e-4:
                return
        raise RuntimeError("the dense solver did not converge")

    def share(self, theta):
        """How much of b is done at θ, counted from the well ahead."""
        modes = np.fft.fft(self.b @ self.v) / len(self.theta) / (self.b @ self.b)
        here, ahead = (np.exp(1j * self.k * (t - self.theta[0])) @ modes for t in (theta, pi))
        return (here - ahead).real + 0.5 - theta / (2 * pi)

    @property
    def quartile_width(self):
        angles = [brentq(lambda t, level=level: self.share(t) - level, -pi, pi) for level in (0.25, 0.75)]
        return self.length * np.ptp(np.tan(np.divide(angles, 2)))

    @property
    def spread(self):
        """∫|∂xu|²."""
        return np.sum(self.slope**2 / self.rate) * 2 * pi / len(self.theta)


def fcc_core(
    a, constants, density, k, phi, character, speed=0.0, viscosity=0.5, length=15.0, nodes=384, gradient=None
):
    """For b = a[1 −1 0]/2 on (111), with γ = k [3 cos φ − Σ cos(g·u + φ)]."""
    burgers = a * np.array([1, -1, 0]) / 2
    partial = a * np.array([1, -2, 1]) / 6
    axes = frame([1, 1, 1], burgers, character)
    plane = axes[::2]
    waves = 2 * pi / a * (2 * np.eye(3) - 2 / 3) @ plane.T
    surface = Surface(waves, np.full(3, -k * np.exp(1j * phi)))
    A, radiation = stroh(cubic(*constants), axes, density, speed)
    B = radiation + viscosity * speed * np.eye(2)
    corners = [np.zeros(2), plane @ partial, plane @ burgers]
    return Core(surface, A, B, corners, [length, -length], length, nodes, gradient=gradient)
