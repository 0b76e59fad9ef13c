"""Our Rayleigh and sonic speeds beside PyDislocDyn's, and beside the closed forms of symmetric directions.

The sonic speeds' closed forms are those that PyDislocDyn's own tests assert (D. N. Blaschke,
arXiv:2107.01220).
The Rayleigh speed along an axis of an orthotropic medium is the root of the classical secular equation.
"""

from math import acos, degrees, sqrt

from scipy.optimize import brentq

from weertman.materials import SlipSystem
from weertman.materials.elastic.stiffness import CONSTANTS, stiffness
from weertman.materials.elastic.stroh import Anisotropic
from weertman.materials.lattice import geometry_of

# Constants in GPa and densities in kg/m³. Both sides get the same, so round values of the metals serve.
COPPER = {"a": "1 m"}, (168.3, 121.2, 75.7), 8960
IRON, TUNGSTEN = ({"a": "1 m"}, (226, 140, 116), 7870), ({"a": "1 m"}, (522, 204, 161), 19300)
MAGNESIUM = {"a": "1 m", "c": "1.624 m"}, (59.5, 26.1, 21.8, 61.6, 16.4), 1740
TITANIUM = {"a": "1 m", "c": "1.588 m"}, (162.4, 92, 69, 180.7, 46.7), 4510


def medium(metal, plane, burgers, character):
    lattice, constants, density = metal
    geometry = geometry_of(SlipSystem(lattice, plane, burgers))
    system = geometry.cell.system
    named = dict(zip(CONSTANTS[system], constants, strict=True))
    return Anisotropic(stiffness(named, system) * 1e9, geometry.axes, density, character, 1)


def secular(along, mixed, normal, shear):
    """ρv² of the Rayleigh wave, from C_xxxx, C_xxyy, C_yyyy and C_xyxy."""

    def balance(x):
        return sqrt((shear - x) / (along - x)) * (normal * (along - x) - mixed**2) - x * sqrt(normal * shear)

    return brentq(balance, 0, shear, xtol=1e-14)


def comparisons():
    """(case, our speed, theirs, their source)."""
    fcc = [1, 1, 1], [0.5, -0.5, 0]
    for character, theirs in ("edge", 1615.23), ("screw", 1968.25):
        ours = medium(COPPER, *fcc, 90 * (character == "edge")).rayleigh_speed
        yield f"Cu {character}, Rayleigh", ours, theirs, "PyDislocDyn"

    def closed(case, metal, ours, modulus):
        return case, ours, sqrt(modulus * 1e9 / metal[2]), "closed form"

    c11, c12, c44 = COPPER[1]
    shear = (c11 - c12) / 2
    yield closed("Cu edge, first sonic", COPPER, medium(COPPER, *fcc, 90).sonic_speeds[0], shear)
    screw = medium(COPPER, *fcc, 0).sonic_speeds[1]
    yield closed("Cu screw, its own sonic", COPPER, screw, 3 * shear * c44 / (c44 + 2 * shear))

    for name, metal in ("Fe", IRON), ("W", TUNGSTEN):  # ½[1 −1 1] on (110), moving along [001]
        (c11, c12, c44), bcc = (
            metal[1],
            medium(metal, [1, 1, 0], [0.5, -0.5, 0.5], -degrees(acos(sqrt(2 / 3)))),
        )
        root = secular(c11, c12, (c11 + c12) / 2 + c44, c44)
        yield closed(f"{name} (110) along [001], Rayleigh", metal, bcc.rayleigh_speed, root)
        yield closed(f"{name} (110) along [001], last sonic", metal, bcc.sonic_speeds[-1], c11)

    for name, metal in ("Mg", MAGNESIUM), ("Ti", TITANIUM):
        (c11, c12, c13, c33, c44), b = metal[1], [1, 0, 0]
        shear, basal, prism = (
            (c11 - c12) / 2,
            medium(metal, [0, 0, 1], b, 90),
            medium(metal, [0, 1, 0], b, 90),
        )
        yield closed(f"{name} basal, first sonic", metal, basal.sonic_speeds[0], min(shear, c44))
        yield closed(
            f"{name} prismatic edge, Rayleigh", metal, prism.rayleigh_speed, secular(c11, c12, c11, shear)
        )
        if (root := secular(c11, c13, c33, c44)) < shear:
            yield closed(f"{name} basal, Rayleigh", metal, basal.rayleigh_speed, root)
