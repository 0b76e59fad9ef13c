"""The keys that say how to read a γ-surface mean the same in a config, in the command and in Python."""

import shlex

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from crystals import COPPER, grid
from pytest import approx
from running import snakemake
from tables import OBTUSE, SIXTY

from weertman.cli import main

B = 3.615 / 2**0.5
RECTANGLE = [[0.5, -0.5, 0], [0.5, 0.5, -1]]
ROWS = grid(SIXTY)
TABLES = {
    "cartesian": (ROWS @ [[B, 0, 0], [B / 2, B * 3**0.5 / 2, 0], [0, 0, 1]], SIXTY, "Å"),
    "lowest": (np.vstack([ROWS + np.array([0, 0, 40]), ROWS]), SIXTY, "fraction"),
    "mirror": (grid(RECTANGLE, 16)[grid(RECTANGLE, 16)[:, 1] <= 0.5], RECTANGLE, "fraction"),
}
CRYSTAL = {"lattice": {"a": "3.615 Å"}, "plane": [1, 1, 1], "burgers": SIXTY[0]}
OPTIONS = (
    "--a 3.615Å --plane 1,1,1 --burgers 1/2,-1/2,0 --C11 169.9GPa --C12 122.6GPa --C44 76.2GPa --density "
    "8.93g/cm^3 --character 30 --drag 5e5Pa*s/m --speed 1km/s --energy-unit mJ/m^2 --csv law.csv"
)
STRESS = 74.582709e6


def material(file, vectors, unit, **flags):
    keys = {"file": file, "vectors": vectors, "slip_unit": unit, "energy_unit": "mJ/m^2"} | flags
    return {"gamma_surface": keys, **CRYSTAL, **COPPER, "character": 30, "speed": "1 km/s", "figures": False}


def test_a_config_reads_each_form_and_passes_on_a_warning(tmp_path):
    materials = {
        "misread": material("matrix.npy", OBTUSE, "index"),
        "matrix": material("matrix.npy", SIXTY, "index"),
    }
    np.save(tmp_path / "matrix.npy", ROWS[:, 2].reshape(12, 12))
    for flag, (rows, vectors, unit) in TABLES.items():
        np.savetxt(tmp_path / flag, rows)
        materials[flag] = material(flag, vectors, unit, **{flag: True})
    output = snakemake(tmp_path, config={"materials": materials})
    assert "lacks the threefold axis" in output
    for name in "matrix", *TABLES:
        assert pd.read_csv(tmp_path / "results" / name / "summary.csv").stress[0] == approx(STRESS, rel=1e-5)
    assert xr.load_dataset(tmp_path / "results/lowest/fit.nc").reading.startswith(
        "288 points in lines 1 to 288"
    )


@pytest.mark.parametrize("flag", TABLES)
def test_the_command_names_the_key_that_a_table_needs_and_takes_it(tmp_path, monkeypatch, capsys, flag):
    monkeypatch.chdir(tmp_path)
    rows, vectors, unit = TABLES[flag]
    np.savetxt("table", rows)
    listed = [",".join(map(str, vector)) for vector in vectors]
    arguments = ["material", "table", *shlex.split(OPTIONS), "--slip-unit", unit, "--vectors", *listed]
    with pytest.raises(SystemExit, match=flag):
        main(arguments)
    main([*arguments, f"--{flag}"])
    assert f"{len(rows)} points in lines 1 to {len(rows)}" in capsys.readouterr().out
    assert pd.read_csv("law.csv").stress[0] == approx(STRESS, rel=1e-5)
