"""A γ-line saved in each ordinary way gives the clean file's result."""

import numpy as np
import pytest
from pytest import approx

from weertman.materials import GammaLineError, fit_gamma_line, read_gamma_line

SETTINGS = {"burgers": "2.5 angstrom", "slip_unit": "b", "energy_unit": "J/m^2"}
SLIP = np.linspace(0, 1, 41)
HEADER = "slip (b),énergie (J/m²)\n"


def curve(slip):
    return np.sin(np.pi * slip) ** 2 * (1 + 0.3 * np.sin(2 * np.pi * slip))


def rows(form="{s},{e}", slip=SLIP, stretch=1.0, scale=1.0, offset=0.0):
    pairs = zip(slip * stretch, curve(slip) * scale + offset, strict=True)
    return "".join(form.format(s=f"{s:.12f}", e=f"{e:.12f}", i=i) + "\n" for i, (s, e) in enumerate(pairs))


def fitted(folder, content, **settings):
    path = folder / "line.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return fit_gamma_line(read_gamma_line(path, **SETTINGS | settings))


ORDINARY = {
    "commas": (rows(), {}),
    "commas and spaces": (rows("{s}, {e}"), {}),
    "tabs": (rows("{s}\t{e}"), {}),
    "aligned spaces": (rows("   {s}     {e}  "), {}),
    "semicolons and decimal commas": (rows("{s};{e}").replace(".", ","), {}),
    "tabs and decimal commas": (rows("{s}\t{e}").replace(".", ","), {}),
    "quoted decimal commas": (rows('"{s}"|"{e}"').replace(".", ",").replace("|", ","), {}),
    "trailing separators": (rows("{s};{e};;") + ";;;\n", {}),
    "a header": (HEADER + rows(), {}),
    "a row of units": ("u,E\nb,J/m2\n" + rows(), {}),
    "a title with numbers": ("Fe 110 111 at 0 K\n\nslip energy\n" + rows("{s} {e}"), {}),
    "comments": ("# run 3, 41 points\n" + rows("{s},{e} # ok\n% next") + "end of file\n", {}),
    "a commented header, energy first": ("# energy (J/m^2) slip (b)\n" + rows("{e} {s}"), {}),
    "extra columns, found by name": (",slip,energy,note\n" + rows("{i},{s},{e},fine"), {}),
    "extra columns, chosen by name": (
        "n,p,q\n" + rows("{i},{s},{e}"),
        {"slip_column": "p", "energy_column": "Q"},
    ),
    "extra columns, chosen by position": (rows("{i} {e} {s}"), {"slip_column": 3, "energy_column": 2}),
    "two energies, found by unit": ("slip energy(eV/Ang^2) energy(J/m^2)\n" + rows("{s} 0.{i} {e}"), {}),
    "a total": (rows() + "Total,20.0\n", {}),
    "a column of words": (rows("bcc,{s},{e}"), {}),
    "UTF-8 with a mark and CRLF": ((HEADER + rows()).replace("\n", "\r\n").encode("utf-8-sig"), {}),
    "UTF-16": ((HEADER + rows()).encode("utf-16"), {}),
    "UTF-16 without a mark": ((HEADER + rows()).encode("utf-16-be"), {}),
    "Windows-1252": ((HEADER + rows()).encode("cp1252"), {}),
    "Fortran exponents": (rows("{s}D+00 {e}D+00"), {}),
    "unsorted": (rows(slip=np.random.default_rng(0).permutation(SLIP)), {}),
    "repeated rows": (rows() + rows(slip=SLIP[5:15]), {}),
    "no end points": (rows(slip=SLIP[1:-1]), {}),
    "no last point": (rows(slip=SLIP[:-1]), {}),
    "several periods": (rows(slip=np.linspace(-1, 1.6, 105)), {}),
    "thousands of rows": (rows(slip=np.linspace(0, 1, 5001)), {}),
    "an energy offset": (rows(offset=-412.5), {}),
    "ångströms and meV/Å²": (
        rows(stretch=2.5, scale=62.41509074),
        {"slip_unit": "Å", "energy_unit": "meV/Å²"},
    ),
    "nanometres and mJ/m2": (rows(stretch=0.25, scale=1000), {"slip_unit": "nm", "energy_unit": "mJ/m2"}),
    "a period 1 % longer than burgers": (rows(stretch=2.525), {"slip_unit": "A"}),
}


@pytest.mark.parametrize(("content", "settings"), ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_gives_the_curve_that_it_holds(tmp_path, content, settings):
    fit = fitted(tmp_path, content, **settings)
    between = np.linspace(0, 1, 97)
    assert fit.gamma(between * 2.5e-10) == approx(curve(between), abs=1e-7)


REFUSED = {
    "no unit": (rows(), {"burgers": 2.5}, "burgers: 2.5 has no unit"),
    "the wrong kind of unit": (
        rows(),
        {"energy_unit": "eV"},
        "energy_unit: 'eV' is not the unit of an energy per area",
    ),
    "an unknown unit": (rows(), {"slip_unit": "burger"}, "slip_unit: 'burger' is not a known unit"),
    "a unit that the header contradicts": ("slip,energy (mJ/m^2)\n" + rows(), {}, "is headed"),
    "three nameless columns": (rows("{s},{e},{e}"), {}, "ambiguous: set slip_column and energy_column"),
    "two energies": ("slip,energy_a,energy_b\n" + rows("{s},{e},{e}"), {}, "ambiguous: set energy_column"),
    "column 0": (rows(), {"slip_column": 0}, "Counting from 1"),
    "half a period": (rows(slip=SLIP[:21]), {}, "too little of a period"),
    "a longer period": (rows(stretch=1.15), {}, "period of about 1.15 b"),
    "a shorter period": (rows(slip=SLIP[::4], stretch=0.87), {}, "period of about 0.87 b"),
    "half the period": (rows(slip=2 * SLIP, stretch=0.5), {}, "period of about 0.5 b"),
    "several longer periods": (rows(slip=np.linspace(0, 2.2, 90), stretch=1.1), {}, "period of about 1.1 b"),
    "a longer period, cut short": (rows(slip=SLIP[:35], stretch=1.17), {}, "disagrees with burgers"),
    "ångströms taken for b": (rows(stretch=2.5), {}, "disagrees with burgers"),
    "a failed calculation": (
        rows(slip=SLIP[:9]) + "0.225,NaN\n" + rows(slip=SLIP[10:]),
        {},
        "line 10: column 2 holds 'NaN'",
    ),
    "a damaged first row": ("u,E\n#DIV/0!,0.0\n" + rows(slip=SLIP[1:]), {}, "line 2: column 1"),
    "a damaged last row": (rows(slip=SLIP[:-1]) + "nan,0.0\n", {}, "line 41: column 1"),
    "thousands separators": (rows("{s}\t{e}") + "0.51\t1,020\n", {}, "thousands"),
    "an outlier": (rows(slip=np.linspace(0, 1, 201)) + "0.0125,0.6\n", {}, "0.0125 b"),
    "no numbers": ("slip,energy\n", {}, "no row has two numbers"),
    "a flat curve": (rows(scale=0), {}, "energies that vary"),
    "a spreadsheet": (b"PK\x03\x04\x14\x00\x06\x00" + bytes(range(256)), {}, "not a text file"),
    "too large": (rows() * 2000, {}, "limit of 2 MB"),
}


@pytest.mark.parametrize(("content", "settings", "words"), REFUSED.values(), ids=REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, settings, words):
    with pytest.raises(ValueError, match=words):
        fitted(tmp_path, content, **settings)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(GammaLineError, match=r"absent\.csv"):
        read_gamma_line(tmp_path / "absent.csv", **SETTINGS)
