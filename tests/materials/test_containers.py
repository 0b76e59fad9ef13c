"""Tables inside NumPy's files, JSON, XML and workbooks, and the limits on each."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from crystals import FCC, copper, grid
from pytest import approx
from tables import OBTUSE, SIXTY, TABLE, fault_map, read, text, xml

from weertman.materials import SlipSystem, read_gamma_line

ROWS = grid(SIXTY)
MATRIX = ROWS[:, 2].reshape(12, 12)
COLUMNS = dict(zip(("a1", "a2", "energy"), ROWS.T.tolist(), strict=True))
RECORDS = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS.tolist()]
STEPS = np.arange(12) / 12
SLIP = np.linspace(0, 1, 41)
LINE = np.column_stack([SLIP, np.sin(np.pi * SLIP) ** 2])


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def workbook(rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    return saved(book.save)


def with_part(content, name, old, new):
    """The workbook with a piece of one part's XML replaced."""
    source = zipfile.ZipFile(io.BytesIO(content))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for part in source.namelist():
            data = source.read(part)
            archive.writestr(part, data.replace(old, new) if part.endswith(name) else data)
    return file.getvalue()


def line_of(folder, content):
    (folder / "line").write_bytes(content)
    return read_gamma_line(folder / "line", burgers="2.5 Å", slip_unit="b", energy_unit="J/m^2")


TABLES = {
    "a matrix in .npy": saved(np.save, MATRIX),
    "points in .npy": saved(np.save, ROWS),
    "points as three rows in .npy": saved(np.save, np.asfortranarray(ROWS.T)),
    "columns in .npz": saved(np.savez, **COLUMNS),
    "shifts and energies in .npz": saved(np.savez_compressed, shifts=ROWS[:, :2], energies=ROWS[:, 2]),
    "axes and a matrix in .npz": saved(np.savez, x=STEPS, y=STEPS, energy=MATRIX, a=3.615),
    "columns deep in JSON": json.dumps({"run": [{"cell": np.eye(3).tolist(), "out": {"gsf": COLUMNS}}]}),
    "records in JSON": json.dumps({"a": 3.615, "results": {"points": RECORDS}}),
    "a matrix in JSON": json.dumps({"results": {"energy": MATRIX.tolist()}}),
    "columns in XML": xml({"record": {"key": "k", "relation": COLUMNS}}),
    "records in XML": xml({"record": {"points": {"point": RECORDS}}}),
    "a workbook": workbook([["Cu (111)"], list(COLUMNS), *ROWS.tolist()]),
}


@pytest.mark.parametrize("content", TABLES.values(), ids=TABLES)
def test_a_table_in_any_container_gives_the_surface_that_it_holds(tmp_path, content):
    surface = read(tmp_path, content, vectors=SIXTY, **TABLE)
    assert copper(30, surface).mobility(speed="1 km/s").stress[0] == approx(74.582709e6, rel=1e-5)


def test_the_reading_names_what_was_used_and_what_was_skipped(tmp_path):
    content = json.dumps({"gsf": COLUMNS | {"opening": COLUMNS["a1"], "steps": [1, 2, 3, 4, 5]}})
    surface = read(tmp_path, content, vectors=SIXTY, **TABLE)
    assert surface.reading == (
        "144 points in rows 1 to 144, columns 1 ('a1'), 2 ('a2'), 3 ('energy'); "
        "skipped: steps has 5; column 4 ('opening')"
    )
    assert surface.to_xarray().attrs["reading"] == surface.reading


def test_an_energy_may_be_given_a_mole(tmp_path):
    kcal_a_mole = 4184 / 6.02214076e23
    content = text(ROWS * [1, 1, 1e-3 * 10e-20 / kcal_a_mole])
    surface = read(
        tmp_path, content, vectors=SIXTY, slip_unit="fraction", energy_unit="kcal/mol", area="10 Å^2"
    )
    assert surface.unstable_energy == approx(0.162, rel=1e-5)


def map_in(box, vectors, turn):
    """The copper's map, in a box whose sides are given in the cubic axes and then turned."""
    record = fault_map()
    content = record["stacking-fault-map"]
    sides = 3.615 * np.array(box) @ turn.T
    content["box"] = dict(zip(("avect", "bvect", "cvect"), sides.tolist(), strict=True))
    content["shift-vector-1"], content["shift-vector-2"] = (vectors @ np.linalg.inv(box)).tolist()
    content["stacking-fault-relation"]["energy"] = {"value": grid(vectors)[:, 2].tolist(), "unit": "mJ/m^2"}
    return json.dumps(record)


PRIMITIVE = np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2
SLAB = np.array([[0.5, -0.5, 0], [0.5, 0.5, -1], [4, 4, 4]])
UPRIGHT = SLAB / np.linalg.norm(SLAB, axis=1, keepdims=True)


@pytest.mark.parametrize("vectors", [SIXTY, OBTUSE, (-np.array(SIXTY)).tolist()])
@pytest.mark.parametrize(("box", "turn"), [(PRIMITIVE, np.eye(3)), (PRIMITIVE, UPRIGHT), (SLAB, UPRIGHT)])
def test_a_map_in_other_axes_gives_the_same_core(tmp_path, box, turn, vectors):
    surface = read(tmp_path, map_in(box, vectors, turn))
    assert copper(30, surface).mobility(speed="1 km/s").stress[0] == approx(74.582709e6, rel=1e-5)


def formulas(sheet):
    for row in range(36, 42):
        sheet.cell(row, 2, f"=SIN(PI()*A{row})^2")


def test_formulas_with_no_stored_value_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"6 formulas .* no stored value, the first in cell B36"):
        line_of(tmp_path, workbook(LINE.tolist(), formulas))


def test_formulas_with_stored_values_are_read(tmp_path):
    content = with_part(workbook(LINE.tolist()), "sheet1.xml", b"<v>", b"<f>1+1</f><v>")
    assert line_of(tmp_path, content).energy == approx(LINE[:, 1])


@pytest.mark.parametrize("cell", ["A60000", "B1048576", "XFD200"])
def test_a_formatted_empty_cell_far_from_the_table_is_nothing(tmp_path, cell):
    def formatted(sheet):
        sheet[cell].number_format = "0.00"

    assert line_of(tmp_path, workbook(LINE.tolist(), formatted)).energy == approx(LINE[:, 1])


def test_styles_are_never_read(tmp_path):
    content = with_part(
        workbook(LINE.tolist()), "styles.xml", b"</cellXfs>", 1_500_000 * b"<xf/>" + b"</cellXfs>"
    )
    assert line_of(tmp_path, content).energy == approx(LINE[:, 1])


def empty_cells(count):
    row = b"<row>" + count * b"<c/>" + b"</row></sheetData>"
    return with_part(workbook(ROWS.tolist()), "sheet1.xml", b"</sheetData>", row)


REFUSED = {
    "a pickle": (lambda: saved(np.save, np.array([{}, 1], object)), "pickled objects"),
    "a pickle in .npz": (lambda: saved(np.savez, a=ROWS, b=np.array([{}, 1], object)), "pickled objects"),
    "a .npy file cut short": (lambda: saved(np.save, MATRIX)[:-9], "cut short"),
    "two tables": (lambda: json.dumps({"relaxed": ROWS.tolist(), "rigid": ROWS.tolist()}), "several tables"),
    "arrays of unequal length": (lambda: json.dumps(COLUMNS | {"a2": [0] * 143}), "a2 has 143"),
    "deep JSON": (lambda: 600 * '{"a":' + "1" + 600 * "}", "nested more deeply than the limit"),
    "deeper JSON": (lambda: 100_000 * "[" + 100_000 * "]", "nested more deeply than the limit"),
    "deep XML": (lambda: 600 * "<a>" + 600 * "</a>", "nested more deeply than the limit"),
    "22 million empty cells": (lambda: empty_cells(22_000_000), "more than the limit"),
    "a million empty cells": (lambda: empty_cells(1_000_000), "more than the limit"),
    "a long list": (lambda: 360_000 * "0.125 0.25 1.5\n", "360,000 points are more than the limit"),
    "a long list with remarks": (lambda: 360_000 * "0.1 0.2 1.5 relaxed\n", "360,000 points are more than"),
    "millions of words": (lambda: 2_000_000 * "a\n", "limit of 200,000 lines"),
    "a large matrix": (lambda: 600 * (600 * "1.5 " + "\n"), "360,000 points are more than the limit"),
    "a large matrix in .npy": (lambda: saved(np.save, np.ones((600, 600))), "more than the limit"),
    "a large matrix in JSON": (lambda: json.dumps([[1.5] * 600] * 600), "more than the limit"),
}


@pytest.mark.parametrize(("content", "words"), REFUSED.values(), ids=REFUSED)
def test_a_doubtful_file_is_refused_in_one_line(tmp_path, content, words):
    with pytest.raises(ValueError, match=words) as caught:
        read(tmp_path, content(), FCC, vectors=SIXTY, **TABLE)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("length", ["1 10^999999999 Å", "1 Å^9^9^9", "1 Å**999999999", "1e999999999 Å"])
def test_a_quantity_with_a_huge_power_is_refused(length):
    with pytest.raises(ValueError, match=r"^lattice.a: |^a: |^lattice: a"):
        SlipSystem({"a": length}, [1, 1, 1], [0.5, -0.5, 0])
