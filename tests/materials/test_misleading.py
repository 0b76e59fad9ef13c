"""A number that misleads has a word beside it."""

import numpy as np
import pytest
from crystals import COPPER, ELASTIC, FCC, copper, grid
from numpy import pi
from pytest import approx
from references.random_surfaces import UNITS, hump

from weertman import AccuracyWarning
from weertman.materials import GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface, plausible
from weertman.materials.cell import ANGLES
from weertman.materials.settings import PHYSICAL
from weertman.materials.widths import peaks_of

SLIP = np.linspace(0, 1, 41)
ISOTROPIC = {"shear_modulus": "40 GPa", "poisson": 1 / 3, "density": "10 g/cm^3", "drag": 0.1}
PRISMATIC = SlipSystem({"a": "3.2 Å", "c": "5.2 Å"}, [0, 1, -1, 0], [1, 0, 0])


def sinusoid_of(strength, b=2.5e-10):
    return fit_gamma_line(GammaLine(b * SLIP, strength * b / pi * np.sin(pi * SLIP) ** 2, b))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"density": "8.93 kg/m^3"}, "density is 8.93 kg/m³, far below"),
        ({"density": "8930 g/cm^3"}, "density is .* far above"),
        ({"plane_spacing": "20 Å"}, "plane_spacing is 7.8.* b, far above"),
        ({"drag": "2e-5 Pa*s/m"}, "drag is 2e-05 Pa s/m, far below"),
        ({"drag": "5e5 Pa*s"}, "drag is .* far above"),
        ({"elastic": ELASTIC | {"C12": "122.6 MPa"}}, "C12 is 0.1226 GPa, far below"),
    ],
)
def test_a_setting_that_no_solid_has_is_named(changes, words):
    with pytest.warns(AccuracyWarning, match=words):
        copper(90, **changes)


def test_every_physical_setting_with_a_unit_has_a_range():
    assert set(PHYSICAL) - set(plausible._RANGES) == {"poisson", "character", "drag", *ANGLES}


def test_so_is_a_load():
    with pytest.warns(AccuracyWarning, match="stress is 1e-10 GPa"):
        copper(90).mobility("100 mPa")
    with pytest.warns(AccuracyWarning, match="rise is"):
        copper(90).transient("100 MPa", duration="0.2 ps", rise="2 s")


def test_a_bcc_screw_is_not_planar_but_its_edge_is():
    keys = COPPER | {"slip_system": SlipSystem({"a": "2.8868 Å"}, [1, 1, 0], [0.5, -0.5, 0.5])}
    assert Material(sinusoid_of(4e9), character=90, **keys).mobility("0 Pa").converged.all()
    with pytest.warns(AccuracyWarning, match="a bcc screw"):
        Material(sinusoid_of(4e9), character=180, **keys)


def test_a_narrow_core_is_named_in_a_transient_too():
    with pytest.warns(AccuracyWarning, match="narrower than b/2"):
        Material(sinusoid_of(20e9), character=90, **ISOTROPIC).transient("1 GPa", duration="0.2 ps")


@pytest.mark.parametrize(("gap", "is_split"), [(0.6, False), (0.69, False), (0.7, True), (1.5, True)])
def test_two_peaks_are_partials_once_the_density_dips_by_two_per_cent(gap, is_split):
    def density(x):
        return 1 / (1 + (x - gap) ** 2) + 1 / (1 + (x + gap) ** 2)

    fine = density(np.linspace(0, 3, 3001))
    assert (1 - fine[0] / fine.max() > 0.02) == is_split
    nodes = np.arange(-8.05, 8, 0.2)
    peaks = peaks_of(
        lambda _, x: (x, -density(x)), nodes, np.gradient(nodes), -density(nodes)[None], (0.4, 0.05)
    )
    assert len(peaks.x) == 2 * is_split


def prismatic(energy, count):
    shifts = np.mgrid[0:count, 0:count].reshape(2, -1) / count
    return gamma_surface(
        PRISMATIC, shifts=shifts.T, energies=energy(*shifts), vectors=[[1, 0, 0], [0, 0, 1]], **UNITS
    )


def test_a_well_below_the_perfect_crystal_is_named_wherever_it_lies():
    def with_well(depth):
        return lambda f, g: 150 * hump(f) + 400 * hump(2 * g) + depth * hump(g) / 2

    prismatic(with_well(1.6), 16)
    with pytest.warns(AccuracyWarning, match="a well of -1.6 mJ/m² lies off"):
        prismatic(with_well(-1.6), 16)


@pytest.mark.filterwarnings("ignore:.*_uncertainty is")
@pytest.mark.parametrize("count", [8, 10, 12])
@pytest.mark.parametrize(
    ("shape", "width"),
    [(lambda s: np.tanh(s / 4), 10.1156e-10), (lambda s: np.sqrt(1 + s / 1.5) - 1, 8.9602e-10)],
)
def test_a_sharp_well_on_a_coarse_grid_is_no_drift_and_within_its_error_bar(shape, width, count):
    """The widths are those from tables of 32 × 32 and 48 × 48, to their last digit."""
    surface = prismatic(lambda f, g: 600 * shape(hump(f) + hump(2 * f) / 2 + 1.5 * hump(g)), count)
    law = Material(surface, character=90, **ISOTROPIC).mobility("0 Pa")
    assert abs(law.quartile_width - width) < 3 * width * law.quartile_width_uncertainty + 5e-15


@pytest.mark.parametrize("cartesian", [False, True])
def test_swapped_columns_of_lengths_are_named(tmp_path, cartesian):
    vectors = [[0.5, -0.5, 0], [0, 0.5, -0.5]]
    f, g, energy = grid(vectors).T
    b = 3.615 / 2**0.5
    np.savetxt(tmp_path / "table", np.transpose([b * g * 3**0.5 / 2, b * (f - g / 2), energy]))
    keys = {"file": tmp_path / "table", "vectors": vectors, "slip_unit": "Å", "energy_unit": "mJ/m^2"}
    with pytest.raises(ValueError, match=r"`cartesian: true` and `slip_column: \[2, 1\]`"):
        gamma_surface(FCC, **keys, cartesian=cartesian)
    assert gamma_surface(FCC, **keys, cartesian=True, slip_column=[2, 1]).intrinsic_energy == approx(
        0.044, rel=1e-4
    )
