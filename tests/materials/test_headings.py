"""A heading is never ignored: its unit or its name is used, or its conflict is refused."""

import numpy as np
import pytest
from crystals import FCC, grid
from pytest import approx

from weertman.inputs.text import decode
from weertman.materials import gamma_surface, read_gamma_line
from weertman.materials.tables.histories import read_history

SHARES = [[0, 2, 10], [0, 1, 1]]


def history(tmp_path, text):
    (tmp_path / "load.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
    return read_history(tmp_path / "load.csv", 1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "0,0 | 2,1 | 10,1",
        "time (ps),stress (GPa) | 0,0 | 2,0.3 | 10,0.3",
        "t/ps;tau/MPa | 0;0 | 2;-300 | 10;-300",
        "time,stress | ps,kbar | 0,0 | 2,3 | 10,3",
        "TIME (PS),STRESS (GPA) | 0,0 | 2,0.3 | 10,0.3",
        "MPa,ps | 0,0 | 300,2 | 300,10",
        "share,time (ps) | 0,0 | 1,2 | 1,10",
        "load,x | 0,0 | 1,2 | 1,10",
        "time,load (%) | 0,0 | 2,100 | 10,100",
        "time,stress_percent | 0,0 | 2,100 | 10,100",
        "time,stress | 0,0 | 2,1 | 10,1",
        ",time,share | 0,0,0 | 1,2,1 | 2,10,1",
    ],
)
def test_a_history_means_what_its_headings_say(tmp_path, text):
    assert history(tmp_path, text) == approx(np.array(SHARES))


def test_shares_are_not_scaled(tmp_path):
    for heading in "share of stress", "load", "tau/tau0":
        assert history(tmp_path, f"time,{heading} | 0,0 | 2,0.5")[1, 1] == 0.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,0% | 2,100%", "line 1 holds '0%'.*times.*shares"),
        ("NaN,0 | 2,1 | 10,1", "line 1: column 1 holds 'NaN'.*times.*shares"),
        ("time,stress | 0,0 | 2,0.3", "may be stresses or shares"),
        ("time (ns),share | 0,0 | 2,1", "not time_unit"),
        ("TIME (NS),SHARE | 0,0 | 2,1", "not time_unit"),
        ("time,share | ,0 | 2,1 | 3,1", "first row of two numbers is line 3"),
        ("time (1e-3 ps),share | 0,0 | 2,1", "not time_unit"),
        ("time,velocity (m/s) | 0,0 | 2,1", "loads are headed 'velocity"),
        ("strain,stress (GPa) | 0,0 | 2,1", "times are headed 'strain'"),
    ],
)
def test_a_doubtful_history_is_refused(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        history(tmp_path, text)


@pytest.mark.parametrize("header", ["Shift A,Shift B,Energy", "shift_A,shift_B,E", "A,B,E"])
def test_a_and_b_that_tell_two_shifts_apart_are_no_units(tmp_path, header):
    vectors = [[0.5, -0.5, 0], [0, 0.5, -0.5]]
    np.savetxt(tmp_path / "table.csv", grid(vectors), delimiter=",", header=header, comments="")
    surface = gamma_surface(
        FCC, file=tmp_path / "table.csv", vectors=vectors, slip_unit="fraction", energy_unit="mJ/m^2"
    )
    assert surface.intrinsic_energy == approx(0.044, rel=1e-4)


def line(tmp_path, header, energy_unit):
    slip = np.linspace(0, 1, 21)
    np.savetxt(
        tmp_path / "line.csv", np.transpose([slip, np.sin(np.pi * slip) ** 2]), delimiter=",", header=header
    )
    return read_gamma_line(tmp_path / "line.csv", burgers="2.5 Å", slip_unit="b", energy_unit=energy_unit)


@pytest.mark.parametrize(
    "header",
    ["u,E (10^-3 J/m^2)", "u,E (x10⁻³ J/m²)", "u,E [1e-3 J/m2]", "u,tau (GPa)", "u (%),E", "y (J/m^2),z"],
)
def test_a_multiple_or_another_quantity_in_a_heading_is_a_conflict(tmp_path, header):
    with pytest.raises(ValueError, match="is headed"):
        line(tmp_path, header, "J/m^2")


@pytest.mark.parametrize("header", ["U,E (MJ/M^2)", "u,e (mj/m2)", "U,GAMMA_MJ_PER_M2"])
def test_a_unit_counts_in_any_case(tmp_path, header):
    assert line(tmp_path, header, "mJ/m^2").energy.max() == approx(1e-3)
    with pytest.raises(ValueError, match="is headed"):
        line(tmp_path, header, "J/m^2")


def test_a_multiple_agrees_with_the_unit_of_its_size(tmp_path):
    assert line(tmp_path, "u,E (10^-3 J/m^2)", "mJ/m^2").energy.max() == approx(1e-3)


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("a: 3.6 Å  # caf".encode() + b"\xe9\n" + "b: 2 Å²".encode(), "a: 3.6 Å  # café\nb: 2 Å²"),
        ("eV/Å², café".encode("cp1252"), "eV/Å², café"),
    ],
)
def test_a_byte_of_a_windows_code_page_garbles_no_other_word(data, text):
    assert decode(data) == text
