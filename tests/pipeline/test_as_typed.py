"""Names and formulas mean what they show, though Snakemake reads the config as YAML 1.1."""

import json
import re
import textwrap

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
import warm
import xarray as xr
import yaml
from pytest import approx
from running import ROOT, call, weertman

from weertman.figures import comparison, study
from weertman.pipeline.config.file import load_file
from weertman.pipeline.config.mending import as_typed
from weertman.pipeline.resolving.config import read_config
from weertman.results.files import PipelineError

EXAMPLES = ROOT / "config" / "examples"
ETA = np.linspace(0, 1, 9)
SKEWED = np.sin(2 * np.pi * ETA) + 0.2 * np.cos(4 * np.pi * ETA)


def read(folder, text, part=lambda config: config, arguments=()):
    """The config as a run gets it. `part` is what a parent Snakefile passes on."""
    path = folder / "c.yaml"
    path.write_text(text, encoding="utf-8")
    return read_config(as_typed(part(yaml.safe_load(text)), [path], arguments))


def force_of(folder, force, parameters):
    text = f"potentials:\n  own:\n    bounds: [-0.3, 1.3]\n    force: {force}\n"
    text += f"studies:\n  s: {{potential: own, sigma: 0.3, parameters: {parameters}}}"
    found = read(folder, text).studies["s"]
    return found.potentials["own"].value.force.given(found.grid.fixed)(ETA)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("form", ["|\n      {}", "|-  # why\n      {}", ">\n      {}", '"{}"', "'{}'"])
def test_a_comment_ends_with_its_line(tmp_path, form, newline):
    lines = "sin(2*pi*eta)  # the sinusoid\n      # and its skew:\n      + k*cos(4*pi*eta)  # small"
    assert force_of(tmp_path, form.format(lines).replace("\n", newline), "{k: 0.2}") == approx(SKEWED)


@pytest.mark.parametrize(
    ("amplitude", "parameters"),
    [
        ("\N{MICRO SIGN}", "{\N{MICRO SIGN}: 0.2}"),
        ("\N{MICRO SIGN}", "{\N{GREEK SMALL LETTER MU}: 0.2}"),
        ("\N{GREEK SMALL LETTER MU}", "{\N{MICRO SIGN}: 0.2}"),
        ("\N{OHM SIGN}", "{\N{OHM SIGN}: 0.2}"),
        ("ϕ", "{ϕ: 0.2}"),
        ("ϖ", "{ϖ: 0.2}"),
        ("(ϕ - φ)", "{ϕ: 0.5, φ: 0.3}"),
        ("(λ - lambda)", "{λ: 0.5, lambda: 0.3}"),
        ("(𝜋/pi*on)", "{on: 0.2}"),
    ],
)
def test_a_parameter_may_have_any_letters(tmp_path, amplitude, parameters):
    assert force_of(tmp_path, f"sin(2*pi*eta) + {amplitude}*cos(4*pi*eta)", parameters) == approx(SKEWED)


def test_another_form_of_a_settings_name_is_no_parameter(tmp_path):
    with pytest.raises(PipelineError, match="names a setting"):
        force_of(tmp_path, "sin(2*pi*eta) + m", "{𝑚: 0.1}")


NAMES = [
    "0001",
    "001",
    "1",
    "010",
    "8",
    "1_0",
    "0x1F",
    "1.10",
    "1.1",
    "2026-12-21",
    "2026_13_45",
    "no",
    "null",
]


def test_every_name_keeps_its_spelling_and_its_own_settings(tmp_path):
    lines = [f"  {name}: {{sigma: 0.{10 + i}, m: 0512}}" for i, name in enumerate(NAMES)]
    studies = read(tmp_path, "\n".join(["studies:", *lines])).studies
    assert {name: one.grid.values("sigma") for name, one in studies.items()} == {
        name: [approx(0.1 + i / 100)] for i, name in enumerate(NAMES)
    }
    assert {one.grid.fixed["m"] for one in studies.values()} == {512}


@pytest.mark.parametrize("name", ["2026_12_21", "2026-12-21", "0001", "1.10", "1.5", "12", "12:30", "no"])
def test_the_output_keeps_its_spelling(tmp_path, name):
    assert read(tmp_path, f"output: {name}\nstudies: {{s: {{sigma: 0}}}}").settings.output.name == name


def test_an_output_on_the_command_line_keeps_its_spelling(tmp_path):
    found = read(
        tmp_path,
        "studies: {s: {sigma: 0}}",
        lambda config: config | {"output": 20261221},
        ["output=2026_12_21"],
    )
    assert found.settings.output.name == "2026_12_21"


def test_a_later_file_prevails_over_a_misread_value(tmp_path):
    files = [tmp_path / "first.yaml", tmp_path / "second.yaml"]
    files[0].write_text("studies: {01: {sigma: 0, m: 0512, max_iterations: 0100}}")
    files[1].write_text("studies: {01: {m: 330}}")
    theirs = {"studies": {1: {"sigma": 0, "m": 330, "max_iterations": 64}}}
    fixed = read_config(as_typed(theirs, files)).studies["01"].grid.fixed
    assert (fixed["m"], fixed["max_iterations"]) == (330, 100)


PARENT = "samples: [010]\nday: 2026_12_21\nnodes: 0400\nfronts: {studies: {01: {sigma: 0, m: 0512, L: 8}}}"


def test_a_part_of_a_parents_config_is_read_as_typed(tmp_path):
    fixed = read(tmp_path, PARENT, lambda config: config["fronts"]).studies["01"].grid.fixed
    assert (fixed["m"], fixed["L"]) == (512, 8)


@pytest.mark.parametrize(
    ("part", "spelling"),
    [
        (lambda config: {"studies": {"s": {"sigma": 0, "m": config["nodes"]}}}, "0400"),
        (lambda config: config["fronts"] | {"output": config["day"]}, "2026_12_21"),
    ],
)
def test_a_misread_value_that_the_parent_moves_is_refused(tmp_path, part, spelling):
    with pytest.raises(PipelineError, match=f"reading of '{spelling}'.*quotes"):
        read(tmp_path, PARENT, part)


def test_a_module_reads_its_parents_configfile_as_typed(tmp_path):
    (tmp_path / "c.yaml").write_text("studies: {0001: {sigma: 0.5, L: 20, m: 0512, profiles: false}}")
    snakefile = """
        import weertman

        configfile: "c.yaml"

        module fronts:
            snakefile: weertman.snakefile()
            config: config

        use rule * from fronts
        """
    (tmp_path / "Snakefile").write_text(textwrap.dedent(snakefile))
    call([warm.python(), "-m", "snakemake", "results/0001/summary.csv", "--cores", "2"], tmp_path)
    assert pd.read_csv(tmp_path / "results/0001/summary.csv").m[0] == 512


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A run with odd names, and its report."""
    folder = tmp_path_factory.mktemp("names")
    copper = load_file(EXAMPLES / "copper.yaml")["materials"]["copper"] | {"character": "edge"}
    iron = load_file(EXAMPLES / "iron.yaml")["materials"]["iron"]
    iron["gamma_line"]["file"] = str(EXAMPLES / "iron_110.csv")
    config = f"""
        output: 2026_12_21
        materials:
          0001: {json.dumps(copper)}
          _fe: {json.dumps(iron)}
        potentials:
          NA: &skewed
            force: |
              sin(2*pi*eta)  # the sinusoid
              + µ*cos(4*pi*eta + ϕ)
            bounds: [-0.3, 1.3]
          007: *skewed
          _my_own: *skewed
        studies:
          s:
            potential: [NA, 007, _my_own]
            parameters: {{µ: [0.1, 0.2], ϕ: 0}}
            sigma: 0.3
            method: spectral
        """
    (folder / "config.yaml").write_text(textwrap.dedent(config), encoding="utf-8")
    call(weertman("run"), folder)
    assert "WARNING" not in call(weertman("run", "--report", "r.html"), folder)
    return folder / "2026_12_21"


def test_the_skewed_sinusoid_with_a_comment_has_its_velocity(results):
    summary = xr.load_dataset(results / "s" / "summary.nc")
    assert summary.velocity.sel({"µ": 0.2}).values == approx(0.326677, abs=1e-6)
    assert summary["ϕ"] == 0


def test_the_report_shows_the_names(results):
    page = (results.parent / "r.html").read_text(encoding="utf-8")
    assert set(re.findall("<td>(NA|007|_my_own)</td>", page)) == {"NA", "007", "_my_own"}


def legend_of(figure):
    return [text.get_text() for ax in figure.axes if ax.get_legend() for text in ax.get_legend().get_texts()]


def test_a_legend_shows_the_potentials_names(results):
    figure = matplotlib.figure.Figure()
    study.overview(figure, {"summary": xr.load_dataset(results / "s" / "summary.nc")}, "s")
    assert legend_of(figure) == ["NA", "007", "_my_own"]


def test_copper_beside_iron_has_its_name_and_its_share_of_the_axis(results):
    figure = matplotlib.figure.Figure()
    summaries = {name: xr.load_dataset(results / name / "summary.nc") for name in ("0001", "_fe")}
    comparison.mobility_laws(figure, summaries)
    assert legend_of(figure) == ["0001", "_fe"]
    (ax,) = figure.axes
    ax.autoscale_view()
    for line in ax.lines:
        rising = line.get_xydata()[line.get_ydata() > 0.1 * line.get_ydata().max()]
        across = (ax.transData + ax.transAxes.inverted()).transform(rising)[:, 0]
        assert np.ptp(across) > 0.2
