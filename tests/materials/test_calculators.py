"""A calculator is checked before it is trusted: what fails is worked around or named."""

from functools import cache

import numpy as np
import pytest
from ase.calculators.emt import EMT
from model_metal import REAL
from pytest import approx

from weertman import AccuracyWarning
from weertman.materials import compute_crystal
from weertman.materials.atoms import eam
from weertman.materials.atoms.checks import checked
from weertman.materials.atoms.eam_files import read_eam
from weertman.materials.atoms.neighbours import Pairs, SomePairs
from weertman.materials.atoms.probe import Handling
from weertman.materials.recipe_keys import read_recipe

SILVER = read_recipe({"element": "Ag", "structure": "fcc"})


def altered(**changes):
    """EMT, with some of its results passed through a function."""

    class Altered(EMT):
        def calculate(self, atoms, _, *arguments):
            super().calculate(atoms, ["energy", "stress"], *arguments)
            self.results |= {name: change(self.results[name]) for name, change in changes.items()}

    return Altered()


class Unable(EMT):
    def get_stress(self, atoms=None):
        raise NotImplementedError


def bulk_of(calculator):
    return SILVER.bulk(SILVER.probe(calculator))


@cache
def true_silver():
    return bulk_of(EMT())


WRONG_STRESS = {
    "in GPa": lambda stress: 160.2 * stress,
    "times 1.6": lambda stress: 1.6 * stress,
    "negated": lambda stress: -stress,
    "zero": lambda stress: 0 * stress,
    "in LAMMPS's order": lambda stress: stress[[0, 1, 2, 5, 4, 3]],
    "with its shears doubled": lambda stress: stress * [1, 1, 1, 2, 2, 2],
}


@pytest.mark.parametrize("change", WRONG_STRESS.values(), ids=WRONG_STRESS)
def test_a_wrong_stress_is_named_and_taken_from_the_energy(change):
    found = bulk_of(altered(stress=change))
    assert found.elastic["C11"] == approx(125.9e9, rel=2e-3)
    assert found.elastic == approx(true_silver().elastic, rel=2e-3)
    assert ["stress is not the slope" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize("calculator", [Unable(), altered(stress=lambda stress: np.nan * stress)])
def test_no_stress_at_all_needs_no_word(calculator):
    found = bulk_of(calculator)
    assert found.elastic == approx(true_silver().elastic, rel=2e-3)
    assert not found.warnings


@pytest.mark.parametrize("factor", [-1, 0, 23.06, 0.529])
def test_wrong_forces_are_refused_and_the_crystal_is_not_blamed(factor):
    with pytest.raises(ValueError, match=r"^the calculator's forces are not the slope"):
        bulk_of(altered(forces=lambda forces: factor * forces))


@pytest.mark.parametrize("structure", ["fcc", "bcc", "hcp"])
@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_calculator_passes_in_at_most_30_calls(structure, seed):
    rng = np.random.default_rng(seed)

    def noise(size):
        return lambda value: np.float32(value + size * rng.standard_normal(np.shape(value)))

    recipe = read_recipe({"element": "Ag", "structure": structure})
    probe = recipe.probe(altered(energy=noise(2e-5), forces=noise(3e-3), stress=noise(1e-4)))
    assert checked(probe, recipe.structure.with_neighbours_at(2.89)) == (Handling(), [])
    assert probe.calls <= 30


@pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data")
def test_a_calculator_that_sees_only_the_adjacent_cells_gets_larger_ones(monkeypatch):
    def in_adjacent_cells(positions, cell, is_periodic, cutoff, last):
        wraps = np.floor(positions @ np.linalg.inv(cell))
        pairs = Pairs(positions, cell, is_periodic, cutoff, None)
        for i, (first, second, images) in enumerate(pairs.parts):
            is_seen = (abs(images.T + wraps[second] - wraps[first]) <= 1).all(axis=1)
            pairs.parts[i] = SomePairs(first[is_seen], second[is_seen], images[:, is_seen])
        return pairs

    monkeypatch.setattr(eam, "Pairs", in_adjacent_cells)
    iron = eam.Eam(read_eam(REAL / "Fe_mm.eam.fs", "Fe"))
    with pytest.warns(AccuracyWarning) as caught:
        crystal = compute_crystal(iron, element="Fe", structure="bcc", grid=12)
    assert any("misses neighbours" in str(warning.message) for warning in caught)
    assert "a = 2.85532 Å" in repr(crystal)
    assert crystal.surface.unstable_energy == approx(0.660, rel=0.01)


def test_iron_has_the_moments_that_ase_gives_it():
    seen = set()

    class Spin(EMT):
        def calculate(self, atoms, *arguments):
            seen.update(atoms.get_initial_magnetic_moments())
            raise RuntimeError

    with pytest.raises(ValueError, match="failed on Fe"):
        compute_crystal(Spin(), element="Fe", structure="bcc")
    assert seen == {2.3}


def test_a_deeper_minimum_that_is_unstable_is_passed_over_with_a_word():
    class Dented(EMT):
        """With a deep well at a = 4.7 Å, which any shear makes deeper."""

        implemented_properties = ("energy", "forces")

        def calculate(self, atoms, *arguments):
            super().calculate(atoms, *arguments)
            a = (4 * atoms.get_volume() / len(atoms)) ** (1 / 3)
            shear = atoms.cell.angles().var() + 1e4 * atoms.cell.lengths().var()
            self.results["energy"] -= len(atoms) * (2 + 0.1 * shear) * np.exp(-(((a - 4.7) / 0.12) ** 2))

    probe = SILVER.probe(Dented())
    probe.handling = Handling(trusts_stress=False)
    found = SILVER.bulk(probe)
    assert found.structure.vectors == approx(true_silver().structure.vectors, rel=1e-4)
    assert ["deeper minimum near a = 4.7" in warning for warning in found.warnings] == [True]
