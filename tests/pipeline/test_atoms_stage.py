"""A material with `atoms`, through the pipeline and the command."""

import re
import shutil
from collections import Counter

import pandas as pd
import pytest
import yaml
from model_metal import write_potential
from pytest import approx
from running import read_exactly, snakemake

from weertman.cli import main
from weertman.materials import Material, compute_crystal
from weertman.pipeline.resolving.config import read_config
from weertman.results.files import PipelineError

ATOMS = {"eam": "model.eam.fs", "element": "Cu", "structure": "fcc", "grid": 12}
LAW = {"character": ["screw", "edge"], "drag": "2e-5 Pa*s", "figures": False}
METAL = {"atoms": ATOMS, "plane_spacing": "auto"} | LAW
OWN_CODE = """
from pathlib import Path
from ase.calculators.emt import EMT

def make(marker):
    Path("was_imported").touch()
    return EMT()
"""


def jobs(output):
    return Counter(re.findall(r"^Finished jobid: \d+ \(Rule: (\w+)\)", output, re.MULTILINE))


def summary(folder, name):
    return read_exactly(folder / "results" / name / "summary.csv")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("atoms")
    write_potential(folder / "model.eam.fs")
    return folder, snakemake(folder, config={"materials": {"metal": METAL}})


@pytest.fixture
def folder(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "copy")


def test_the_stage_gives_the_librarys_numbers_at_stresses_that_the_laws_rise_over(first_run):
    folder, output = first_run
    assert jobs(output)["compute_crystals"] == 1
    table = summary(folder, "metal")
    assert (table.speed / table.limiting_speed)[table.stress == table.stress.max()].min() > 0.99

    crystal = compute_crystal(folder / "model.eam.fs", element="Cu", structure="fcc", grid=12)
    rows = table[table.character == 90].iloc[:9:4]
    law = Material(crystal, character=90, drag="2e-5 Pa*s", plane_spacing="auto").mobility(
        rows.stress.values, unit="Pa"
    )
    assert rows.speed.values == approx(law.speed, rel=1e-9)
    assert rows.C44.values == approx(crystal.elastic["C44"], rel=1e-12)


def test_its_files_are_an_ordinary_material_and_another_drag_computes_no_atoms(folder):
    before = summary(folder, "metal")
    keys = yaml.safe_load((folder / "results/metal/crystal.yaml").read_text(encoding="utf-8"))
    shutil.copy(folder / "results/metal/gamma_surface.csv", folder)
    output = snakemake(
        folder, config={"materials": {"metal": METAL | {"drag": "3e-5 Pa*s"}, "plain": keys | LAW}}
    )
    assert "compute_crystals" not in jobs(output)
    assert summary(folder, "metal").drag[0] == 3e-5
    for name in "stress", "speed", "quartile_width", "speed_uncertainty":
        assert summary(folder, "plain")[name][1:40].values == approx(
            before[name][1:40].values, rel=1e-6, abs=0
        )


def test_only_a_new_content_of_the_potential_computes_it_again(folder):
    write_potential(folder / "model.eam.fs")
    assert "compute_crystals" not in snakemake(folder, "--dry-run")
    before = summary(folder, "metal").intrinsic_energy[0]
    table = (folder / "results/metal/gamma_surface.csv").read_text()
    write_potential(folder / "model.eam.fs", strength=1.5)
    assert jobs(snakemake(folder))["compute_crystals"] == 1
    assert summary(folder, "metal").intrinsic_energy[0] > 1.1 * before
    assert (folder / "results/metal/gamma_surface.csv").read_text() != table


def test_forcing_every_rule_computes_the_crystal_again(folder):
    assert "compute_crystals" in snakemake(folder, "--dry-run", "--forceall")


def test_a_calculator_runs_in_jobs_alone_and_a_dry_run_computes_nothing(tmp_path):
    (tmp_path / "mine.py").write_text(OWN_CODE)
    atoms = {
        "calculator": "mine:make",
        "arguments": {"marker": 1},
        "element": "Ag",
        "structure": "fcc",
        "grid": 6,
    }
    config = {"materials": {"silver": {"atoms": atoms, "character": [0, 90]}}}
    assert "relax_bulk" in snakemake(tmp_path, "--dry-run", config=config)
    assert not (tmp_path / "was_imported").exists()
    assert not (tmp_path / "results").exists()
    snakemake(tmp_path)
    table = summary(tmp_path, "silver")
    assert table[["stress", "speed", "converged"]].values.tolist() == 2 * [[0, 0, True]]
    assert {path.stem for path in tmp_path.glob("results/silver/*.png")} == {"cores", "fit", "stress_field"}

    # A kill loses only the part that was running.
    for path in *tmp_path.glob("results/.crystals/*.part1"), *tmp_path.glob("results/.crystals/*.crystal"):
        path.unlink()
    counts = jobs(snakemake(tmp_path))
    assert (counts["relax_bulk"], counts["compute_faults"], counts["solve"]) == (0, 1, 0)

    (tmp_path / "mine.py").write_text(OWN_CODE + "# edited\n")
    assert "relax_bulk" in snakemake(tmp_path, "--dry-run")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"density": "8 g/cm^3"}, "atoms and density are both set"),
        ({"plane": [1, 4, 8]}, "has no cut"),
        ({"drag": 0.5}, "needs an isotropic medium"),
        ({"plane_spacing": ["auto", "2 Å"]}, "auto stands alone"),
        ({"atoms": ATOMS | {"element": "Al"}}, "has no Al"),
        ({"atoms": ATOMS | {"eam": "absent.eam"}}, "there is no file absent.eam"),
        ({"atoms": ATOMS | {"calculator": "a:b"}}, "either eam"),
        (
            {"atoms": {"calculator": "EMT", "element": "Cu", "structure": "fcc"}},
            "write it as package.module:name",
        ),
        ({"atoms": {"calculator": "absent.x:y", "element": "Cu", "structure": "fcc"}}, "no module absent"),
    ],
)
def test_a_mistake_is_found_before_any_job(first_run, change, words):
    with pytest.raises(PipelineError, match=words):
        read_config({"materials": {"metal": METAL | change}}, [first_run[0] / "config.yaml"])


def test_the_command_prints_and_draws_both_cores(first_run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    options = [
        "--element",
        "Cu",
        "--structure",
        "fcc",
        "--grid",
        "12",
        "--plane-spacing",
        "auto",
        "--csv",
        "cores.csv",
    ]
    main(["material", str(first_run[0] / "model.eam.fs"), *options])
    printed = capsys.readouterr().out
    static = summary(first_run[0], "metal").query("stress == 0")
    assert f"C44 = {static.C44.iloc[0] / 1e9:.1f} GPa" in printed
    for name, width in zip(("screw", "edge"), static.quartile_width, strict=True):
        assert re.search(rf"{name} .* {width * 1e10:.6g} ", printed)
    assert pd.read_csv("cores.csv").character.tolist() == [0, 90]
    assert (tmp_path / "cores.png").exists()


@pytest.mark.parametrize(("more", "is_named"), [("", True), ("--stress auto", False)])
def test_the_command_names_auto_where_the_default_stresses_show_little(
    tmp_path, monkeypatch, capsys, more, is_named
):
    monkeypatch.chdir(tmp_path)
    options = (
        "--intrinsic 44mJ/m^2 --unstable 162mJ/m^2 --a 3.615Å --plane 1,1,1 --burgers 1/2,-1/2,0 "
        "--C11 169.9GPa --C12 122.6GPa --C44 76.2GPa --density 8.93g/cm^3 --character edge "
        f"--drag 5e5Pa*s/m {more}"
    )
    main(["material", *options.split()])
    assert ("--stress auto" in capsys.readouterr().out) == is_named
