"""The paper's scheme written out in plain NumPy (order 3, refined tails, c ≥ 0).

It shares only the potential with the library. The benchmarks time it, and the tests compare iterates with it.
"""

import numpy as np
from numpy import pi
from numpy.fft import irfft, rfft


class Plain:
    def __init__(self, problem, L, m, dt=0.1, aref_over_a=0.5):
        self.F, self.sigma, self.m, self.dt, self.h = problem.potential, problem.sigma, m, dt, L / m
        self.left, self.right = left, right = problem.eta_l, problem.eta_r
        a_l, a_r = (2 * pi / self.F.curvature(well, self.sigma) for well in (left, right))
        a, jump = (a_l + a_r) / 2, left - right
        aref = aref_over_a * a
        A3, A4 = jump / (2 * pi**2) * (a / aref - 1), jump / (2 * pi**2) * (a_r - a_l) / (2 * aref)

        y = self.h * np.arange(-2 * m, 2 * m) / aref
        root = np.sqrt(y**2 + 1)
        self.ref = (left + right) / 2 - jump / pi * np.arctan(2 * pi * y) + A3 * y / root**2 + A4 / root
        dx_f2, dx_f3 = -4 * pi * y / (4 * pi**2 * y**2 + 1), 2 * y / root**4
        dx_f4 = 2 / pi * (root - y * np.arcsinh(y)) / root**3
        self.box = slice(m, 3 * m)
        self.dx_ref = (jump * dx_f2 + A3 * dx_f3 + A4 * dx_f4)[self.box] / aref

        self.k = 2 * pi * np.arange(2 * m + 1) / (4 * L)
        shift = np.exp(1j * self.k * self.h)
        self.D = (-(shift**2) + 6 * shift - 3 - 2 / shift) / (6 * self.h)
        self.simpson = self.h / 3 * np.array([0, 1, *[4, 2] * (m - 2), 4, 1])
        self.tails = (jump / (2 * pi**2)) ** 2 * (a_l**2 + a_r**2) / (3 * (L - self.h) ** 3)
        self.drop = self.F.energy(right, self.sigma) - self.F.energy(left, self.sigma)

    def inject(self, v):
        return np.concatenate([np.zeros(self.m), v, np.zeros(self.m)])

    def residual(self, v):
        U = self.inject(v) + self.ref
        u = U[self.box]
        Du = (-np.roll(U, -2) + 6 * np.roll(U, -1) - 3 * U - 2 * np.roll(U, 1))[self.box] / (6 * self.h)
        offset = np.sum(self.simpson * (u - (self.left + self.right) / 2))
        c = self.drop / (np.sum(self.simpson * Du**2) + self.tails) + offset / (
            2 * self.dt * (self.left - self.right)
        )
        dx_u = self.dx_ref + irfft(self.k * rfft(self.inject(v)))[self.box]
        return -dx_u + c * Du - self.F.force(u, self.sigma), c

    def step(self, v):
        residual, c = self.residual(v)
        modes = rfft(self.inject(residual)) / (1 + self.dt * self.k - self.dt * c * self.D)
        return v + self.dt * irfft(modes)[self.box], c

    def solve(self, tol=1e-10):
        """η, c and the change at each step."""
        v, history = np.zeros(2 * self.m), []
        while len(history) < 100_000:
            new, c = self.step(v)
            history.append(np.max(np.abs(new - v)))
            if history[-1] <= tol * self.dt:
                return v + self.ref[self.box], c, history
            v = new
        raise RuntimeError("the plain scheme did not converge")
