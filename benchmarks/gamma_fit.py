"""How rounding and noise in a 41-point γ-line move the ideal strength, and the speed at half of it."""

import tempfile
from pathlib import Path

import numpy as np
from timing import table

from weertman import CamelHump
from weertman.materials import Material, fit_gamma_line, read_gamma_line

SLIP = np.linspace(0, 1, 41)
CURVES = {
    "sin²": np.sin(np.pi * SLIP) ** 2,
    "asymmetric": np.sin(np.pi * SLIP) ** 2 * (1 + 0.3 * np.sin(2 * np.pi * SLIP)),
    "camel hump, r = 2": 6 * CamelHump(2).energy(SLIP),
}


def fitted(slip, energy):
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "line.txt"), np.transpose([slip, energy]))
        return fit_gamma_line(read_gamma_line(path, burgers="2.5 Å", slip_unit="b", energy_unit="J/m^2"))


def changes(fit, clean):
    constants = {
        "shear_modulus": "80 GPa",
        "density": "8 g/cm^3",
        "poisson": 0.3,
        "character": "edge",
        "drag": 0.5,
    }
    speeds = [
        Material(one, **constants).mobility(f"{clean.ideal_strength / 2} Pa").speed[0] for one in (fit, clean)
    ]
    return np.abs([fit.ideal_strength / clean.ideal_strength - 1, speeds[0] / speeds[1] - 1])


if __name__ == "__main__":
    rng, rows = np.random.default_rng(0), []
    for name, energy in CURVES.items():
        clean = fitted(SLIP, energy)
        noisy = [
            changes(fitted(SLIP, energy + 0.01 * energy.max() * rng.standard_normal(41)), clean)
            for _ in range(100)
        ]
        found = changes(fitted(SLIP.round(2), energy), clean), np.median(noisy, axis=0), np.max(noisy, axis=0)
        rows.append([name, *(f"{strength:.1%}, {speed:.1%}" for strength, speed in found)])
    header = ["curve", "slips rounded to 2 decimals", "1 % noise, median of 100", "worst of 100"]
    table("Change in ideal strength, and in speed", header, rows)
