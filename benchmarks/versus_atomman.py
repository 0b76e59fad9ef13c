"""The static aluminium edge by atomman's SDVPN and by weertman, and A beside atomman's Stroh solution.

Optional: `pip install atomman` first. SDVPN gets the example's table and constants, on the grid step of its
tutorial, b/2. It runs once with its default minimiser, which takes minutes, and then with its quicker ones.
"""

import atomman as am
import numpy as np
from crystal_costs import EXAMPLES, example, law
from timing import machine, race, table

from weertman.inputs.units import STRESS, to_si
from weertman.materials.cell import CrystalSystem
from weertman.materials.elastic.stiffness import stiffness
from weertman.materials.elastic.stroh import Anisotropic
from weertman.materials.lattice import geometry_of

EV_PER_A2, EV_PER_A3 = 16.021766, 160.21766e9  # in SI units
MINIMISERS = ("Powell", "BFGS", "L-BFGS-B", "SLSQP")
ALUMINIUM = example("aluminium")
GEOMETRY = geometry_of(ALUMINIUM["fit"].slip_system)
CONSTANTS = {name: to_si(value, STRESS) for name, value in ALUMINIUM["elastic"].items()}
B, BOX = GEOMETRY.b * 1e10, am.Box.cubic(GEOMETRY.cell.lengths["a"] * 1e10)


def volterra(character):
    """With x along the motion, y along the normal and z along the line."""
    (along, across, normal), angle = GEOMETRY.axes, np.radians(character)
    x = np.sin(angle) * along - np.cos(angle) * across
    elastic = am.ElasticConstants(**{name: value / EV_PER_A3 for name, value in CONSTANTS.items()})
    return am.defect.Stroh(elastic, B * along, transform=np.array([x, normal, np.cross(x, normal)]))


def sdvpn(minimiser):
    one, two, energy = np.loadtxt(EXAMPLES / "aluminium_111.csv", delimiter=",", skiprows=3).T
    vectors = {"a1vect": [0.5, -0.5, 0], "a2vect": [0.5, 0, -0.5]}
    surface = am.defect.GammaSurface(**vectors, a1=one, a2=two, E_gsf=energy / 1e3 / EV_PER_A2, box=BOX)
    model = am.defect.SDVPN(volterra=volterra(90), gamma=surface, min_method=minimiser)
    model.x, model.disregistry = am.defect.pn_arctan_disregistry(
        xnum=61, xstep=B / 2, burgers=model.burgers, halfwidth=B
    )
    return model


def compare(minimiser):
    model, ours = sdvpn(minimiser), law(ALUMINIUM, "0 Pa")
    (before,), (theirs,), (after,) = race(ours, rounds=10), race(model.solve, rounds=1), race(ours, rounds=10)
    width = np.ptp(np.interp([0.25, 0.75], model.disregistry[:, 0] / B, model.x))
    mine = min(before, after)
    widths = f"{width:.3f}, {ours().quartile_width[0] * 1e10:.6f}"
    return [minimiser, widths, f"{theirs:.3g} s", f"{mine * 1e3:.0f} ms", f"{theirs / mine:.0f}×"]


def stroh_gap(character):
    """atomman's energy coefficients K are 2A."""
    ours = Anisotropic(stiffness(CONSTANTS, CrystalSystem.CUBIC), GEOMETRY.axes, 2700, character, 1).in_axes(
        0.0
    )[0]
    return np.abs(volterra(character).K_tensor[::2, ::2] * EV_PER_A3 / 2 - ours).max() / ours.max()


if __name__ == "__main__":
    machine()
    print(
        f"A differs from atomman's by {max(map(stroh_gap, range(-90, 91, 15))):.0e} "
        f"at most, over 13 characters"
    )
    header = ["SDVPN's minimiser", "quartile widths (Å)", "SDVPN", "weertman", "ratio"]
    table(f"atomman {am.__version__}", header, [compare(minimiser) for minimiser in MINIMISERS])
