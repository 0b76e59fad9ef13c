"""What a user's own grid gets from a run: its orders, its figures and its closing words."""

import re

import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from pytest import approx
from running import ROOT, follow, snakemake

from weertman.figures.registry import FIGURES
from weertman.paper.studies import FINGERPRINTS, of_the_paper, remarks
from weertman.pipeline.config.file import load_file
from weertman.pipeline.resolving.config import read_config
from weertman.scaling import fit_scaling

BRIEF = {"profiles": False, "figures": False}
STUDIES = {
    # One of the paper's names, on a grid of L and m.
    "scaling_sigma_2": {
        "sigma": 0.6,
        "L": [1.5, 3, 6, 12],
        "m": [128, 512, 2048],
        "order": 2,
        "profiles": False,
    },
    "sixty": {
        "sigma": [0.1, 0.3, 0.5, 0.7, 0.9],
        "order": [2, 3, 4],
        "tails": ["refined", "constant"],
        "method": ["pcs", "newton"],
        "L_over_a": [2.5, 5, 10],
        "h_over_a": [0.04, 0.02],
        **BRIEF,
    },
    "steps": {
        "sigma": 0.5,
        "L": 20,
        "m": 512,
        "method": "strang",
        "dt": [0.02, 0.04, 0.08],
        "profiles": False,
    },
    "failing": {"sigma": 0.5, "L": [5, 10], "m": [64, 128], "dt": 1, "profiles": False},
    "too_fine": {"sigma": 0.6, "L": 3.125, "m": 4096, **BRIEF},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grids")
    printed = snakemake(folder, config={"paper": True, "studies": STUDIES})
    return folder / "results", " ".join(printed.split())


def drawn(results, study, name):

    data = {file: xr.load_dataset(results / study / f"{file}.nc") for file in ("summary", "scaling")}
    figure = Figure()
    FIGURES[name].draw(figure, data, study)
    return figure


def test_each_study_gets_the_figures_of_what_it_sweeps(run):
    names = {study: {path.stem for path in (run[0] / study).glob("*.png")} for study in STUDIES}
    assert names["scaling_sigma_2"] == names["failing"] == {"data_collapse", "optimal_hl", "overview"}
    assert names["steps"] == {"convergence", "overview"}
    assert {path.parent.name for path in run[0].glob("*/scaling.nc")} == STUDIES.keys() - {"too_fine"}


@pytest.mark.parametrize("study", ["scaling_sigma_2", "sixty", "steps", "failing"])
def test_the_file_the_table_and_python_agree(run, study):
    stored = xr.load_dataset(run[0] / study / "scaling.nc")
    xr.testing.assert_identical(fit_scaling(xr.load_dataset(run[0] / study / "summary.nc")), stored)
    table, expected = pd.read_csv(run[0] / study / "scaling.csv"), stored.to_dataframe()
    for name in "order_in_h", "order_in_L", "order_in_dt":
        assert table[name].to_numpy() == approx(expected[name].to_numpy(), nan_ok=True)
    assert all({"long_name", "units"} <= variable.attrs.keys() for variable in stored.variables.values())


def test_the_closing_words_give_orders_boxes_and_cures(run):
    p, q = map(float, re.search(r"scaling_sigma_2: orders for η: (\S+) in h, (\S+) in L\.", run[1]).groups())
    assert (p, q) == approx((2, 3), abs=0.2)
    assert "the best box is L/ā = " in run[1]
    assert float(re.search(r"steps: orders for η: (\S+) in Δt", run[1])[1]) == approx(2, abs=0.15)
    assert "too_fine: 1 on grids too fine for the PCS as printed" in run[1]


@pytest.mark.parametrize("name", ["data_collapse", "optimal_hl"])
def test_each_of_sixty_cases_is_drawn_under_a_name_of_its_own(run, name):
    with_legends = [ax for ax in drawn(run[0], "sixty", name).axes if ax.get_legend()]
    names = {(ax.get_title(), text.get_text()) for ax in with_legends for text in ax.get_legend().get_texts()}
    assert len(names) == 60


def test_the_lines_of_an_overview_differ_in_one_setting_and_the_rest_are_counted(run):
    figure = drawn(run[0], "sixty", "overview")
    legends = [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    assert len(legends) == 5
    assert not any("," in text.get_text() for legend in legends for text in legend.get_texts())
    assert "of 72 lines" in figure.get_suptitle()


def test_a_borrowed_name_gets_nothing_of_the_papers(run):
    assert not (run[0] / "figures").exists()
    assert not (run[0] / "tables").exists()
    assert "no study here is the paper's" in run[1]
    assert "left out of its figures and tables: scaling_sigma_2." in run[1]


def test_the_papers_studies_are_known_by_their_points():
    config = load_file(ROOT / "config" / "config.yaml")
    assert of_the_paper(read_config(config).studies) == config["studies"].keys() == FINGERPRINTS.keys()
    config["studies"]["accuracy"] |= {"figures": True, "expect_failures": True}
    assert not remarks(read_config(config).studies)
    config["studies"]["accuracy"] |= {"order": 2}
    assert FINGERPRINTS.keys() - of_the_paper(read_config(config).studies) == {"accuracy"}


def test_the_report_holds_the_orders_and_their_figures(run):
    snakemake(run[0].parent, "--report", "report.html")
    report = (run[0].parent / "report.html").read_text(encoding="utf-8")
    assert "orders and best boxes of sixty" in report
    assert "The best box for each number of nodes" in report


def test_the_readme_shows_the_grid_that_init_writes(tmp_path):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (tmp_path / "grid.yaml").write_text(
        re.search(r"```yaml\n(.*?)```", readme, re.DOTALL)[1], encoding="utf-8"
    )
    starter = load_file(ROOT / "config" / "examples" / "starter.yaml")
    assert load_file(tmp_path / "grid.yaml")["studies"] == starter["studies"]


def test_the_tutorial_goes_from_a_grid_to_its_orders(tmp_path):
    printed = follow("docs/tutorial-grid.md", tmp_path, lambda code: re.sub(" --profile slurm.*", "", code))
    assert "optima are at the grid's edge" in " ".join(printed[0].split())
    assert "All 294 points converged" in printed[1]
    orders = pd.read_csv(tmp_path / "orders.csv")
    assert orders.order_in_h.to_numpy() == approx(orders.order, abs=0.15)
    assert orders.order_in_L.to_numpy() == approx(3, abs=0.25)
