"""A core's partials, energy and field, against closed forms, identities and a separate program's values."""

import pickle
from functools import cache
from math import cos, e, log, pi, radians, sin

import numpy as np
import pytest
from crystals import FCC, copper, grid, sinusoid
from pytest import approx

from weertman import AccuracyWarning
from weertman.materials import Core, GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface
from weertman.materials.elastic.series import SlipSeries

Å = 1e-10
MEV = 1.602176634e-12  # one meV/Å
TERM = "2.087 Å"
B, MU, NU = 2.5e-10, 40e9, 1 / 3  # of the sinusoid


@cache
def material(character, spacing=None):
    return copper(character, plane_spacing=spacing)


def on_a_line(energy, b=B, **keys):
    slip = np.linspace(0, 1, 161)
    keys = {"shear_modulus": "80 GPa", "poisson": 0.3, "density": "7.5 g/cm^3", "character": "edge"} | keys
    return Material(fit_gamma_line(GammaLine(b * slip, energy(pi * slip), b)), **keys)


@pytest.mark.parametrize(
    ("character", "positions", "along", "across", "widths", "fault"),
    [
        (0, [-6.1023, 6.1023], [1.2781, 1.2781], 0.5968, [3.6041, 3.6041], 61.63),
        (30, [-10.7395, 8.0549], [1.2637, 1.2925], 0.6475, [4.8688, 3.4909], 51.11),
        (90, [-17.9880, 17.9880], [1.2781, 1.2781], 0.7023, [5.3713, 5.3713], 45.04),
    ],
)
def test_coppers_partials(character, positions, along, across, widths, fault):
    core = material(character).core()
    found = np.array([[one.position, *one.burgers, one.width] for one in core.partials]).T / Å
    assert found == approx(np.array([positions, along, [-across, across], widths]), abs=1e-4)
    assert 1e3 * core.fault_energies == approx([fault], abs=0.01)


def test_a_superdislocation_has_four_partials_and_three_faults():
    alloy = on_a_line(
        lambda t: 0.25 * np.sin(4 * t) ** 2 + 0.12 * np.sin(2 * t) ** 2 + 0.25 * np.sin(t) ** 2, 2 * B
    )
    core = alloy.core()
    assert [one.burgers[0] / (2 * B) for one in core.partials] == approx(4 * [0.25], abs=0.02)
    assert core.fault_energies == approx([0.245, 0.25, 0.245], rel=0.15)
    span = core.partials[-1].position - core.partials[0].position
    assert span == approx(alloy.mobility().partial_distance[0], rel=1e-12, abs=0)


def test_a_low_peak_goes_to_its_neighbour_and_the_figure_shows_it():
    def uneven(t):
        return np.sin(t) ** 2 * (0.3 * (1 + np.cos(2 * t + 1.2)) ** 2 + 0.003) + 0.03 * np.sin(2 * t) ** 2

    core = on_a_line(uneven).core()
    assert [one.burgers[0] / B for one in core.partials] == approx([1])
    density = core.plot().axes[1]
    assert [text.get_text() for text in density.texts] == ["1.00 $b$"]
    assert density.lines[-1].get_label() == "peak that is not counted"
    assert density.lines[-1].get_xdata().min() > 100


@pytest.mark.parametrize(
    ("character", "prelogarithmic", "energies", "of_field", "of_core"),
    [
        (0, 137.7715, (59.0758, 94.2049), 444.94, (-181.67, -120.50)),
        (30, 169.1892, (30.2948, 68.7152), 206.43, (-79.71, -19.46)),
        (90, 242.4445, (-56.1395, -5.0164), 84.23, (116.50, 127.90)),
    ],
)
def test_coppers_energies(character, prelogarithmic, energies, of_field, of_core):
    for spacing, energy, tension in zip((None, TERM), energies, of_core, strict=True):
        solid = material(character, spacing)
        b = solid.burgers
        assert solid.energy_factor * b**2 / (4 * pi) / MEV == approx(prelogarithmic, abs=1e-4)
        assert solid.core().energy() / MEV == approx(energy, abs=1e-4)
        assert solid.core().energy(f"{e * b} m") / MEV == approx(energy + prelogarithmic, abs=2e-4)
        assert solid.line_tension(f"{e * b} m") / MEV == approx(tension + of_field, abs=0.01)


def sinusoids_energy(angle):
    """E₀ and E_core."""
    K = MU * (cos(angle) ** 2 + sin(angle) ** 2 / (1 - NU))
    width = K * B / (4 * pi * 4e9)
    rim = MU * (B * sin(angle)) ** 2 * (1 - 2 * NU) / (16 * pi * (1 - NU) ** 2)
    return K * B**2 / (4 * pi), K * B**2 / (4 * pi) * (1 - log(2 * width / B)) + rim


@pytest.mark.parametrize("character", [0, 37, 90, -120])
def test_a_sinusoids_energies_have_their_closed_forms(character):
    solid = sinusoid(character)
    angle = radians(character)
    prelogarithmic, energy = sinusoids_energy(angle)
    assert solid.energy_factor * B**2 / (4 * pi) == approx(prelogarithmic, rel=1e-12, abs=0)
    assert solid.core().energy() == approx(energy, rel=1e-8, abs=0)

    samples = [sum(sinusoids_energy(angle + turn)) for turn in np.arange(64) * pi / 64]
    tension = np.fft.irfft(np.fft.rfft(samples) * (1 - 4 * np.arange(33) ** 2))[0]
    assert solid.line_tension(f"{e * B} m") == approx(tension, rel=1e-8, abs=0)
    factor = MU * ((1 + NU) * cos(angle) ** 2 + (1 - 2 * NU) * sin(angle) ** 2) / (1 - NU)
    more = solid.line_tension(f"{e**2 * B} m", cutoff="7 Å") - tension
    assert more == approx(factor * B**2 / (4 * pi), rel=1e-8, abs=0)


def test_the_energys_error_bar_is_the_scatter_between_noisy_tables():
    vectors = [[0.5, -0.5, 0], [0, 0.5, -0.5]]
    table = grid(vectors)
    misses = []
    for seed in range(10):
        noisy = table[:, 2] + np.random.default_rng(seed).normal(0, 2, len(table))
        keys = {"vectors": vectors, "slip_unit": "fraction", "energy_unit": "mJ/m^2"}
        core = copper(90, gamma_surface(FCC, shifts=table[:, :2], energies=noisy, **keys)).core()
        misses.append((core.energy() - material(90).core().energy()) / core.energy_uncertainty)
    assert 0.4 < np.sqrt(np.mean(np.square(misses))) < 1.8


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: material(90).core("10 MPa").energy(), "a moving core has no core energy"),
        (lambda: material(90).core(speed="-1 m/s").energy_uncertainty, "a moving core"),
        (lambda: copper(90, escaig="10 MPa").core().energy(), "under a load.*escaig"),
        (lambda: copper(90, escaig="10 MPa").line_tension("1 µm"), "under a load"),
        (
            lambda: on_a_line(lambda t: np.sin(t) ** 2, poisson=None, character=0).line_tension("1 µm"),
            "poisson",
        ),
        (lambda: material(90).line_tension(1e-6), "radius: .* has no unit"),
        (lambda: material(90).core().energy("-1 Å"), "cutoff: .* above 0"),
        (lambda: material(90).core("90 GPa"), "`past the ideal strength`"),
        (lambda: material(90).mobility(speed="3.3 km/s").cores[0], "`ill-posed`"),
        (lambda: material(90).core("1 MPa", speed="1 m/s"), "both given"),
        (lambda: copper(90, drag=None).core(speed="1 m/s"), "drag is missing"),
        (lambda: material(90).core(speed="2.4 km/s").stress_field(0, 0), "below the first sonic one, 1627"),
        (lambda: material(90).core().displacement([0, 1], [0, 1, 2]), "shapes go together"),
        (lambda: material(90).core().to_atoms(), "give the material `atoms`"),
    ],
)
def test_what_has_no_meaning_is_refused_with_the_reason(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_the_line_tension_is_nan_only_where_the_core_changes_its_form():
    """Past 68°, a detour through a fault is lower than the straight path."""
    f, g = np.mgrid[0:24, 0:24].reshape(2, -1) / 24

    def well(along, across):
        return -np.exp(2 * np.cos(2 * pi * (f - along)) + 5 * np.cos(2 * pi * (g - across)) - 7)

    system = SlipSystem({"a": "3.2 Å", "b": "4 Å", "c": "4.5 Å"}, [0, 0, 1], [1, 0, 0])
    keys = {"vectors": [[1, 0, 0], [0, 1, 0]], "slip_unit": "fraction", "energy_unit": "mJ/m^2"}
    energies = 500 * well(0, 0) + 400 * well(0.5, 0.3)
    surface = gamma_surface(system, shifts=np.transpose([f, g]), energies=energies, **keys)
    medium = {"shear_modulus": "40 GPa", "poisson": 0.4, "density": "5 g/cm^3"}
    with pytest.warns(AccuracyWarning, match="NaN at 68°: the core changes its form"):
        assert np.isnan(Material(surface, **medium, character=68).line_tension("1 µm"))

    def energy(character):
        return Material(surface, **medium, character=character).core().energy("1 µm")

    expected = energy(60) + (energy(59) - 2 * energy(60) + energy(61)) / radians(1) ** 2
    assert Material(surface, **medium, character=60).line_tension("1 µm") == approx(expected, rel=1e-3, abs=0)


def test_a_material_with_no_core_at_rest_has_no_line_tension():
    with pytest.warns(AccuracyWarning, match="nothing holds"):
        solid = copper(90, gamma_surface(FCC, intrinsic="-5 mJ/m^2", unstable="162 mJ/m^2"))
    with pytest.warns(AccuracyWarning, match="NaN at 90°, where there is no core at rest"):
        assert np.isnan(solid.line_tension("1 µm"))


def test_the_field_of_a_moving_mixed_core():
    core = material(30, TERM).core(speed="1 km/s")
    assert core.displacement(-25 * Å, -8 * Å) / Å == approx([-0.52891, -0.08500, -0.99353], abs=1e-5)
    stress = core.stress_field(-25 * Å, -8 * Å)[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]] / 1e6
    assert stress == approx([1522.83, 106.00, 299.48, -534.96, 243.63, -150.56], abs=0.01)


@pytest.mark.parametrize("character", [0, 50, 90])
def test_a_sinusoids_field_has_its_closed_form(character):
    core = sinusoid(character).core()
    (partial,) = core.partials
    x, y = np.random.default_rng(0).normal(0, 20 * Å, (2, 3, 40))
    y[0, :2] = 0.0, -0.0
    shifted = y + np.copysign(partial.width / 2, y)
    squares = x**2 + shifted**2
    edge, screw = B * sin(radians(character)), B * cos(radians(character))
    expected = [
        edge * (np.arctan2(shifted, x) + x * y / (2 * (1 - NU) * squares)) / (2 * pi),
        edge * (y * shifted / squares - (1 - 2 * NU) * np.log(squares / B**2) / 2) / (4 * pi * (1 - NU)),
        screw * np.arctan2(shifted, x) / (2 * pi),
    ]
    assert core.displacement(x, y) == approx(np.stack(expected, axis=-1), abs=1e-8 * Å)
    shear = MU * edge * x * (squares - 2 * y * shifted) / (2 * pi * (1 - NU) * squares**2)
    assert core.stress_field(x, y)[..., 0, 1] == approx(shear, abs=100)
    assert (partial.position, len(core.fault_energies)) == (0, 0)


ISOTROPIC = {"C11": "170 GPa", "C12": "90 GPa", "C44": "40 GPa"}
MOVING = {
    "copper": lambda: (material(30, TERM), "1 km/s"),
    "backward, under an Escaig stress": lambda: (copper(-60, escaig="50 MPa"), "-1.2 km/s"),
    "a crystal with equal roots": lambda: (copper(45, elastic=ISOTROPIC), "1 m/s"),
}


@pytest.mark.parametrize("case", MOVING.values(), ids=MOVING)
def test_the_field_balances_the_fault_on_the_plane_and_inertia_off_it(case):
    solid, speed = case()
    core = solid.core(speed=speed)
    medium = solid._dislocation.medium
    model = solid._model
    x = np.linspace(-30, 30, 13) * Å
    step = 2e-3 * Å

    def slip(x):
        return medium.directions @ (core.displacement(x, 0.0) - core.displacement(x, -0.0))[:, ::2].T

    u = slip(x) + core._profile.well[:, None]
    assert u == approx(core._profile.at(x)[0], abs=1e-6 * Å)
    d = (slip(x - step) - slip(x + step)) / (2 * step)
    d_slope = (2 * slip(x) - slip(x - step) - slip(x + step)) / step**2
    nudges = 1e-5 * Å * np.eye(2)[..., None]
    force = [(solid.fit.gamma(*u + one) - solid.fit.gamma(*u - one)) / (2e-5 * Å) for one in nudges]
    traction = force - np.array([[core.stress], [model.escaig or 0]]) + solid.viscosity * core.speed * d
    traction += medium.gradient(model.plane_spacing or 0) @ d_slope
    assert medium.directions @ core.stress_field(x, 0)[:, 1, ::2].T == approx(traction, abs=5e4)

    y = -4 * Å
    along = (core.stress_field(x + step, y) - core.stress_field(x - step, y))[..., 0]
    across = (core.stress_field(x, y + step) - core.stress_field(x, y - step))[..., 1]
    bend = core.displacement(x + step, y) - 2 * core.displacement(x, y) + core.displacement(x - step, y)
    inertia = solid.density * core.speed**2 * bend / step**2
    assert (along + across) / (2 * step) == approx(inertia, abs=1e4 / Å)


def test_at_rest_the_faults_energy_less_the_gradients_is_the_prelogarithmic_one():
    solid = material(30, TERM)
    core = solid.core()
    weights = core._profile.form.spacing * core._profile.length_scale
    d = np.array([core._profile.density, core._profile.density_across])
    gradient = np.sum(d * (solid._dislocation.medium.gradient(2.087 * Å) @ d), axis=0) / 2
    total = (solid.fit.gamma(core.slip, core.slip_across) - gradient) @ weights
    assert total == approx(solid.energy_factor * solid.burgers**2 / (4 * pi), rel=1e-6, abs=0)


WIDE = {"intrinsic": "3 mJ/m^2", "unstable": "162 mJ/m^2"}


@pytest.mark.parametrize(
    "make",
    [
        lambda: material(30, TERM).core("100 MPa"),
        lambda: copper(90, gamma_surface(FCC, **WIDE)).core(),
        lambda: on_a_line(lambda t: 0.3 * np.sin(2 * t) ** 2 + 0.1 * np.sin(t) ** 2, drag=1).core("1 GPa"),
    ],
)
def test_a_stored_profile_gives_the_solvers_own_series(make):
    profile = make()._profile
    slip = profile.form.u * profile.burgers
    stored = SlipSeries.through(profile.x, slip, profile.burgers, profile.quartile_width)
    z = profile.quartile_width * np.linspace(-3, 3, 601) + 0j
    assert stored.potential(z) / pi == approx(profile.series.potential(z) / pi, abs=5e-5 * Å)


def test_a_law_gives_its_cores_which_print_plot_and_pickle():
    law = material(90).mobility(speed=[0, 0.8, 2.4], unit="km/s")
    rest, slow, fast = pickle.loads(pickle.dumps(law.cores[:]))
    assert isinstance(rest, Core)
    assert repr(rest) == "<Core at 90°, at rest: 2 partials over 35.98 Å, 5.37, 5.37 Å wide>"
    assert "at 800 m/s" in repr(slow)
    assert (slow.stress, slow.slip.tolist()) == (law.stress[1], law.cores[1].slip.tolist())
    assert law.partial_position[2].tolist() == [one.position for one in fast.partials]
    assert law.core_energy == rest.energy()
    assert [len(core.plot().axes[2].images) for core in (slow, fast)] == [1, 0]
