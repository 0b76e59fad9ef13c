"""Every physical setting is swept through a whole run, and each point is the library's for its settings."""

import shlex

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from running import read_exactly, snakemake

from weertman.cli import main
from weertman.materials import Material, SlipSystem, fit_gamma_line, gamma_surface, read_gamma_line
from weertman.materials.settings import PHYSICAL, settings_in

LINE = {
    "gamma_line": {"file": "line.txt", "slip_unit": "b", "energy_unit": "eV", "area": "8 Å^2"},
    "burgers": "2.5 Å",
    "shear_modulus": "80 GPa",
    "poisson": 0.3,
    "density": "8 g/cm^3",
    "character": "edge",
    "drag": 0.5,
    "stress": ["100 MPa"],
}
FCC = {
    "gamma_surface": {"intrinsic": "44 mJ/m^2", "unstable": "162 mJ/m^2"},
    "lattice": {"a": "3.615 Å"},
    "plane": [1, 1, 1],
    "burgers": [0.5, -0.5, 0],
    "elastic": {"C11": "169.9 GPa", "C12": "122.6 GPa", "C44": "76.2 GPa"},
    "density": "8.93 g/cm^3",
    "character": 60,
    "drag": "2e-5 Pa*s",
    "escaig": "0 MPa",
    "speed": ["1 km/s"],
}
PYRAMIDAL = {
    "gamma_line": LINE["gamma_line"],
    "lattice": {"a": "2.95 Å", "c": "4.683 Å"},
    "plane": [0, 1, -1, 1],
    "burgers": [1, 0, 0],
    "elastic": {"C11": "162 GPa", "C12": "92 GPa", "C13": "69 GPa", "C33": "181 GPa", "C44": "47 GPa"},
    "density": "4.51 g/cm^3",
    "character": "edge",
    "drag": "5e5 Pa*s/m",
    "speed": ["1 km/s"],
}
ORTHORHOMBIC = PYRAMIDAL | {
    "lattice": {"a": "2.85 Å", "b": "5.87 Å", "c": "4.96 Å"},
    "plane": [0, 2, 1],
    "character": 40,
    "elastic": PYRAMIDAL["elastic"] | {"C22": "199 GPa", "C23": "80 GPa", "C55": "73 GPa", "C66": "64 GPa"},
}
COUPLINGS = [name for name in settings_in("elastic") if name not in ORTHORHOMBIC["elastic"]]
OBLIQUE = ORTHORHOMBIC | {
    "lattice": ORTHORHOMBIC["lattice"] | {"angle_bc": 85, "angle_ac": "101.5°", "angle_ab": 93},
    "elastic": ORTHORHOMBIC["elastic"] | dict.fromkeys(COUPLINGS, "3 GPa"),
}
# Each material, and a second value for each of the settings that it sweeps.
SWEEPS = {
    "line": (LINE, {"burgers": "2.6 Å", "area": "9 Å^2", "density": "6 g/cm^3", "stress": "1 GPa"}),
    "isotropic": (LINE, {"shear_modulus": "70 GPa", "poisson": 0.2, "character": 40, "drag": 0.3}),
    "fcc": (FCC, {"a": "3.7 Å", "intrinsic": "60 mJ/m^2", "unstable": "180 mJ/m^2", "density": "7 g/cm^3"}),
    "constants": (FCC, {"C11": "180 GPa", "C12": "110 GPa", "C44": "70 GPa", "escaig": "50 MPa"}),
    "gradient": (FCC | {"plane_spacing": "2 Å"}, {"plane_spacing": "0 Å", "character": 20}),
    "line_gradient": (LINE | {"plane_spacing": "0 Å"}, {"plane_spacing": "2 Å", "drag": 0.3}),
    "hexagonal": (PYRAMIDAL, {"c": "4.9 Å", "C13": "60 GPa", "C33": "170 GPa", "speed": "2 km/s"}),
    "orthorhombic": (
        ORTHORHOMBIC,
        {"b": "5 Å", "C22": "180 GPa", "C23": "70 GPa", "C55": "60 GPa", "C66": "55 GPa"},
    ),
    "angles": (
        OBLIQUE,
        {"angle_bc": 90, "angle_ac": 80, "angle_ab": 100, COUPLINGS[0]: "0 GPa", COUPLINGS[1]: "-5 GPa"},
    ),
    "couplings": (OBLIQUE, dict.fromkeys(COUPLINGS[2:7], "-2 GPa")),
    "more_couplings": (OBLIQUE, dict.fromkeys(COUPLINGS[7:], "-2 GPa")),
}
LOADS = {"rise": ["0 ps", "0.1 ps"], "hold": ["0.3 ps", "0.5 ps"], "initial_speed": ["0 m/s", "500 m/s"]}
IN_TIME = settings_in("transient")
COST = ["iterations", "wall_time"]


def swept(keys, others):
    result = {}
    for key, value in keys.items():
        if isinstance(value, dict):
            result[key] = swept(value, others)
        elif key in others:
            result[key] = [*np.ravel(value).tolist(), others[key]]
        else:
            result[key] = value
    return result


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweeps")
    slip = np.linspace(0, 1, 21)
    np.savetxt(folder / "line.txt", np.transpose([slip, 0.3 * np.sin(np.pi * slip) ** 2]))
    materials = {name: swept(*sweep) for name, sweep in SWEEPS.items()} | {"plain": FCC | {"figures": False}}
    materials["in_time"] = LINE | {"transient": {"duration": "1 ps", **LOADS}, "figures": False}
    snakemake(folder, config={"materials": materials})
    return folder


def alone(folder, keys, row):
    """The library's law at the settings that one row of summary.csv states."""

    def stated(*names):
        return {name: f"{float(row[name])!r} {row.get(f'{name}_unit', '')}" for name in names if name in row}

    system = (
        SlipSystem(stated(*settings_in("lattice")), keys["plane"], keys["burgers"])
        if "lattice" in keys
        else None
    )
    if "gamma_surface" in keys:
        arguments = {"fit": gamma_surface(system, **stated("intrinsic", "unstable"))}
    else:
        table = keys["gamma_line"] | stated("area", "burgers") | {"file": folder / "line.txt"}
        arguments = {"fit": fit_gamma_line(read_gamma_line(**table)), "slip_system": system}
    arguments |= stated("shear_modulus", "poisson", "density", "drag", "escaig", "plane_spacing")
    elastic = stated(*settings_in("elastic")) or None
    material = Material(**arguments, elastic=elastic, character=row.character)
    return material.mobility(**stated("speed" if "speed" in keys else "stress"))


def assert_same_table(one, other):
    one, other = (table.drop(columns=COST).astype({"message": object}) for table in (one, other))
    for table in one, other:
        table["message"] = table["message"].fillna("").map(str)
        # Below 1e-6, an uncertainty is the solver's, and depends on its start.
        uncertainties = table.filter(regex="_uncertainty$").columns
        table[uncertainties] = table[uncertainties].clip(lower=1e-6)
    pd.testing.assert_frame_equal(one, other, rtol=1e-6, atol=0, check_dtype=False)


def test_the_settings_of_a_load_in_time_can_be_swept(folder):
    table = pd.read_csv(folder / "results/in_time/summary.csv")
    assert len(table[IN_TIME].drop_duplicates()) == 8
    for row in table.iloc[[1, 2, 4]].itertuples():
        line = read_gamma_line(**LINE["gamma_line"] | {"file": folder / "line.txt"}, burgers=LINE["burgers"])
        keys = {key: LINE[key] for key in ("shear_modulus", "poisson", "density", "character", "drag")}
        load = {"rise": f"{row.rise} s", "hold": f"{row.hold} s", "initial_speed": f"{row.initial_speed} m/s"}
        run = Material(fit_gamma_line(line), **keys).transient("100 MPa", duration="1 ps", **load)
        assert row.position == pytest.approx(run.position[-1], rel=1e-6, abs=0)


@pytest.mark.parametrize("setting", [name for name in PHYSICAL if name not in IN_TIME])
def test_a_setting_can_be_swept(folder, setting):
    names = [name for name, (_, others) in SWEEPS.items() if setting in others]
    assert names
    for name in names:
        results = folder / "results" / name
        table = read_exactly(results / "summary.csv")
        assert table.converged.all()
        first, second = table[setting].unique()
        ends = [table[table[setting] == first].index[-1], table[table[setting] == second].index[0]]
        for index in ends:
            law = alone(folder, SWEEPS[name][0], table.loc[index])
            assert_same_table(law.to_dataframe()[list(table)], table.loc[[index]].reset_index(drop=True))

        profiles = xr.load_dataset(results / "profiles.nc")
        dimension = "mass_density" if setting == "density" else setting
        assert profiles[dimension].values.tolist() == [first, second]
        assert profiles.density.notnull().any("node").all()
        assert {path.stem for path in results.glob("*.png")} == {"fit", "mobility", "cores", "stress_field"}


def test_the_run_the_command_and_python_give_one_table(folder, monkeypatch):
    monkeypatch.chdir(folder)
    options = (
        "--intrinsic 44mJ/m^2 --unstable 162mJ/m^2 --a 3.615Å --plane 1,1,1 --burgers 1/2,-1/2,0 "
        "--C11 169.9GPa --C12 122.6GPa --C44 76.2GPa --density 8.93g/cm^3 --character 60 --drag 2e-5Pa*s "
        "--escaig 0MPa --speed 1km/s --csv law.csv"
    )
    main(["material", *shlex.split(options)])
    of_run = pd.read_csv("results/plain/summary.csv")
    assert of_run.loc[0, ["C11", "C11_unit", "drag", "drag_unit"]].tolist() == [169.9e9, "Pa", 2e-5, "Pa s"]
    assert_same_table(pd.read_csv("law.csv"), of_run)
    assert_same_table(alone(folder, FCC, of_run.loc[0]).to_dataframe(), of_run)
