"""Compounds and pair styles in a run, and sweeps of crystals."""

import re
import shutil

import ase.io
import numpy as np
import pytest
import xarray as xr
import yaml
from ase.build import bulk, make_supercell
from matplotlib.figure import Figure
from model_metal import REAL, UNSTABLE, write_potential
from pytest import approx
from running import ROOT, read_exactly, snakemake

from weertman.cli import main
from weertman.figures.screening import of_materials
from weertman.materials import Material, compute_crystal
from weertman.pipeline.resolving.config import read_config
from weertman.results.files import PipelineError

needs_real = pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data")
needs_lammps = pytest.mark.skipif(not shutil.which("lmp"), reason="needs LAMMPS")
pytestmark = pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
COPPER = {"element": "Cu", "structure": "fcc", "grid": 6}
SWEEP = {"atoms": COPPER | {"eam": "my $files/*.eam*"}, "character": ["screw", "edge"]}
ALONE = {"atoms": COPPER | {"eam": "my $files/a.eam.fs"}, "character": 30}
GOOD = ["my $files/a.eam.fs", "my $files/b_$x$.eam.alloy"]


def computed(folder):
    """How many crystals the last run's jobs have computed."""
    logs = list(folder.glob("results/.crystals/logs/batch*.log"))
    count = sum(len(log.read_text().splitlines()) for log in logs)
    for log in logs:
        log.unlink()
    return count


def summary(folder, name):
    return xr.load_dataset(folder / "results" / name / "summary.nc")


@pytest.fixture(scope="module")
def screened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screening")
    files = folder / "my $files"
    files.mkdir()
    text = write_potential(folder / GOOD[0]).read_text()
    write_potential(folder / GOOD[1], strength=1.5)
    write_potential(files / "unstable.eam.fs", UNSTABLE)
    (files / "damaged.eam.fs").write_text(text[: len(text) // 2])
    (files / "other.eam.fs").write_text(text.replace("Ni Cu", "Ni Ag"))
    output = snakemake(folder, config={"materials": {"all": SWEEP, "one": ALONE}})
    return folder, " ".join(output.split()), computed(folder)


def test_one_table_has_a_row_for_each_potential_and_character_with_the_librarys_numbers(screened):
    folder, *_ = screened
    table = summary(folder, "all").to_dataframe()
    assert len(table) == 5 * 2
    partials = xr.load_dataset(folder / "results/all/partials.nc")
    for file in GOOD:
        crystal = compute_crystal(folder / file, **COPPER)
        core = Material(crystal, character=90).core()
        row = table.loc[file, 90, 0]
        expected = [
            crystal.cell[0, 0],
            crystal.elastic["C44"],
            crystal.density,
            crystal.surface.intrinsic_energy,
        ]
        assert [row.a, row.C44, row.density, row.intrinsic_energy] == approx(expected, rel=1e-9, abs=0)
        positions = partials.partial_position.sel(eam=file, character=90, stress=0).values
        assert positions == approx([partial.position for partial in core.partials], rel=1e-8, abs=0)
    assert summary(folder, "all").C44.dims == ("eam",)


def test_a_bad_potential_is_a_row_with_its_reason_and_is_counted(screened):
    folder, output, _ = screened
    table = read_exactly(folder / "results/all/summary.csv").set_index("eam")
    for name, reason in ("unstable", "is unstable"), ("damaged", "is damaged"), ("other", "has no Cu"):
        rows = table.loc[f"my $files/{name}.eam.fs"]
        assert rows.status.tolist() == 2 * ["no crystal"]
        assert rows.message.str.contains(reason).all()
        assert rows.quartile_width.isna().all()
        assert re.search(rf"{name}\.eam\.fs: [^:]*(: .*)?{reason}", output)
    assert "3 of 5 crystals could not be computed" in output


def test_the_sweep_and_the_two_materials_are_each_compared(screened):
    folder, *_ = screened
    assert {path.stem for path in folder.glob("results/all/*.png")} == {"comparison", "cores", "fit"}
    assert (folder / "results/figures/comparison.png").exists()


def test_a_crystal_is_computed_once_whoever_uses_it(screened, tmp_path):
    first, _, count = screened
    assert count == 3
    folder = shutil.copytree(first, tmp_path / "copy")
    snakemake(folder)
    assert "Nothing to be done" in snakemake(folder)
    write_potential(folder / "my $files/new.eam.fs", strength=1.2)
    snakemake(folder, "results/all/summary.nc")
    assert computed(folder) == 1
    assert summary(folder, "all").converged.sum() == 6


def test_a_materials_only_crystal_that_fails_ends_the_run_with_the_reason(screened, tmp_path):
    folder = shutil.copytree(screened[0], tmp_path / "copy")
    material = ALONE | {"atoms": COPPER | {"eam": "my $files/unstable.eam.fs"}}
    output = snakemake(folder, config={"materials": {"one": material}}, succeeds=False)
    assert "Error in material one: fcc Cu is unstable" in output


def test_named_crystals_and_pressures_go_with_a_law_and_real_atoms(screened, tmp_path):
    potential = write_potential(tmp_path / "model.eam.fs")
    emt = {"calculator": "ase.calculators.emt:EMT", "structure": "fcc", "grid": 6}
    blocks = [{"name": "ours", "eam": potential.name, **COPPER}, {"name": "no iron", "element": "Fe", **emt}]
    material = {
        "atoms": [block | {"pressure": ["0 GPa", "5 GPa"]} for block in blocks],
        "character": 0,
        "drag": "2e-5 Pa*s",
        "stress": ["0 MPa", "50 MPa"],
        "relaxed": True,
        "configuration": {"radius": "20 Å"},
    }
    snakemake(tmp_path, config={"materials": {"m": material}})
    data = summary(tmp_path, "m")
    assert data.speed.dims == ("atoms", "pressure", "stress")
    squeezed = Material(compute_crystal(potential, **COPPER, pressure="5 GPa"), character=0, drag="2e-5 Pa*s")
    point = data.sel(atoms="ours", pressure=5e9, stress=5e7)
    assert point.speed == approx(squeezed.mobility("50 MPa").speed[0], rel=1e-8)
    assert point.atomic_quartile_width == approx(squeezed.relaxed_core().quartile_width, rel=1e-6, abs=0)
    assert all(
        "the calculator failed on Fe" in text for text in data.message.sel(atoms="no iron").values.flat
    )
    assert len(list(tmp_path.glob("results/m/configurations/*.extxyz"))) == 4

    # Beside materials at rest, only what moves has a law, and only what has real atoms names them.
    figure = Figure(layout="constrained")
    of_materials(figure, {"m": data} | {name: summary(screened[0], name) for name in ("all", "one")})
    assert len(figure.axes[-1].lines) == 2
    labels = {text.get_text() for text in figure.legends[0].texts}
    assert labels == {"screw", "edge", "30°", "screw, real atoms"}


def test_a_sweep_in_which_every_crystal_fails_still_ends_with_its_table(tmp_path):
    atoms = COPPER | {"eam": [write_potential(tmp_path / "a.eam.fs", UNSTABLE).name]}
    snakemake(tmp_path, config={"materials": {"m": {"atoms": atoms, "character": 0, "drag": "2e-5 Pa*s"}}})
    assert summary(tmp_path, "m").status.values.tolist() == [["no crystal"]]


@pytest.mark.parametrize(
    ("atoms", "words"),
    [
        (COPPER | {"eam": [GOOD[0], "absent.eam"]}, "there is no file absent.eam"),
        (COPPER | {"eam": "absent*"}, "no file matches absent"),
        (COPPER | {"eam": 2 * GOOD[:1]}, "twice"),
        (COPPER | {"eam": []}, "empty"),
        (COPPER | {"eam": GOOD[0], "pressure": {"linspace": ["0 GPa", "1 GPa", 10**6]}}, "limit of 2,000"),
        (COPPER | {"eam": GOOD, "pressure": {"linspace": ["0 GPa", "1 GPa", 1500]}}, "3,000 crystals"),
        ({"eam": GOOD[0], "structure": "fcc", "composition": [{"Cu": 1}, {"Cu": 100, "Ni": 0}]}, "twice"),
        ([ALONE["atoms"]], "name is missing"),
        ([ALONE["atoms"] | {"name": "=1+1"}], "for a formula"),
        (2 * [ALONE["atoms"] | {"name": "x"}], "twice"),
        ([ALONE["atoms"] | {"name": "x"}, SWEEP["atoms"] | {"name": "y"}], "must sweep the same"),
        (COPPER | {"lammps": {"commands": ["pair_style eam"]}}, "types is missing"),
        (
            COPPER | {"lammps": {"commands": ["pair_style eam"], "types": ["Cu"], "executable": "nix"}},
            "no program",
        ),
        ({"eam": GOOD[0], "structure": "absent.cif"}, "there is no file absent.cif"),
    ],
)
def test_a_mistake_is_refused_before_the_run(screened, atoms, words):
    with pytest.raises(PipelineError, match=words):
        read_config({"materials": {"m": {"atoms": atoms, "character": 0}}}, [screened[0] / "config.yaml"])


@needs_lammps
def test_a_pair_style_in_an_oblique_cell_gives_an_ordinary_material_and_reruns_for_its_file(tmp_path):
    folder = tmp_path / "two words $HOME"
    folder.mkdir()
    potential = write_potential(folder / "model.eam.alloy")
    ase.io.write(folder / "POSCAR", make_supercell(bulk("Cu"), [[1, 0, 0], [1, 2, 0], [0, 1, 1]]))
    lammps = {"commands": ["pair_style eam/alloy", "pair_coeff * * model.eam.alloy Cu"], "types": ["Cu"]}
    at_rest = {"character": 60, "figures": False}
    materials = {"m": {"atoms": {"lammps": lammps, "structure": "POSCAR", "grid": 6}, **at_rest}}
    assert "stable faults: intrinsic at" in snakemake(folder, config={"materials": materials})

    materials["plain"] = yaml.safe_load((folder / "results/m/crystal.yaml").read_text()) | at_rest
    shutil.copy(folder / "results/m/gamma_surface.csv", folder)
    assert "relax_bulk" not in snakemake(folder, config={"materials": materials})
    expected = Material(compute_crystal(potential, **COPPER), character=60).mobility().quartile_width
    for name in materials:
        assert summary(folder, name).quartile_width.values == approx(expected, rel=1e-5, abs=0)
    write_potential(potential, strength=1.1)
    assert "relax_bulk" in snakemake(folder, "--dry-run")


@needs_real
def test_the_examples_run_as_they_stand(tmp_path):
    materials = {}
    for name in "ni3al", "nickel_aluminium", "copper_potentials":
        materials |= yaml.safe_load((ROOT / f"config/examples/{name}.yaml").read_text())["materials"]
    output = snakemake(tmp_path, config={"materials": materials})
    assert "All 32 points converged" in output
    assert "deeper well" in output
    assert 1e10 * summary(tmp_path, "ni3al").quartile_width.values.ravel() == approx([43.54, 66.48], rel=0.01)
    alloys = summary(tmp_path, "nickel_aluminium")
    assert alloys.solute_share.values == approx(np.linspace(0, 0.12, 7))
    assert 1e3 * alloys.intrinsic_energy.sel(composition="Ni90Al10") == approx(36.04, rel=5e-3)


@needs_real
@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            "--structure L12 --elements Ni Al",
            r"cuts +2\.06 Å\nstable faults +SISF at .*\n +CSF at .*\n +APB at",
        ),
        ("--structure fcc --pressure 0GPa --composition Ni=90 Al=10", r"a = 3\.5359 Å"),
        ("--structure B2 --plane 1 0 0 --cut 1 --elements Ni,Al", r"0: 1\.431 Å; 1: 1\.431 Å, which slips"),
    ],
)
def test_the_command_takes_the_same_keys(tmp_path, monkeypatch, capsys, options, words):
    monkeypatch.chdir(tmp_path)
    main(["material", "--grid", "12", *options.split(), str(REAL / "NiAlH_jea.eam.alloy")])
    assert re.search(words, capsys.readouterr().out)


@needs_lammps
def test_and_the_lines_of_lammps(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    crystal = compute_crystal(write_potential(tmp_path / "a.eam"), **COPPER)
    main(
        [
            "material",
            "--lammps",
            "pair_style eam",
            "pair_coeff 1 1 a.eam",
            *(f"--{key}={one}" for key, one in COPPER.items()),
        ]
    )
    assert f"C44 = {crystal.elastic['C44'] / 1e9:.1f} GPa" in capsys.readouterr().out
