"""The default run, to its figures and its table of claims."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from running import ROOT, call, command, weertman

from weertman.paper.figures import FIGURES
from weertman.paper.tables import TABLES, claims
from weertman.results.reading import Results


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    with pytest.MonkeyPatch.context() as patch:  # a job's stray warning would go unseen in a quiet run
        patch.setenv("PYTHONWARNINGS", "error:invalid value,error:divide by zero,error:overflow")
        printed = call(weertman("run", "--cores", "2"), folder)
    (folder / "printed").write_text(printed)
    assert "Nothing to be done" in call(command(), folder)
    return folder / "results"


def test_we_differ_from_the_paper_only_where_the_manual_says(results):
    table = pd.read_csv(results / "tables" / "claims.csv")
    assert table.claim.str.match("Table I: error").sum() == 8
    assert table.erratum.notna().equals(table.verdict != "agrees")
    assert table.claim[table.verdict != "agrees"].tolist() == [
        "Rough initial data: h (a misprint: L/m is 80/2048)",
        "c(σ₁)",
        "Gain on η from refined tails at order 3, σ₂",
        "The PCS converges however fine the grid (σ = 0.1, L = 2.5a, 2m = 4096, Δt = 0.1)",
        "The PCS is stable for every Δt",
        "The semi-implicit scheme is stable at large Δt",
        "The splittings are stable at large Δt",
    ]


def test_the_run_is_brief_and_ends_with_the_verdict(results):
    lines = (results.parent / "printed").read_text().splitlines()
    assert len(lines) <= 25
    assert max(map(len, lines)) <= 120
    words = " ".join(lines)
    assert "The other 131 have no result, as their studies expect" in words
    assert "61 of the paper's 68 claims agree. 7 known errata differ" in words
    assert lines[-1] == "Open tables/claims.md there first."


def test_no_claim_agrees_on_a_missing_number_or_depends_on_a_timing(results):
    stored = Results(results)

    class Altered(Results):
        def __getitem__(self, study):
            rows = stored[study].assign(wall_time=np.nan)
            return rows.assign(converged=False) if study == "laplacian_variants" else rows

    ours, altered = (pd.DataFrame(claims(one)).set_index("claim") for one in (stored, Altered(results)))
    assert altered.verdict["The spectral Laplacian needs a small Δt"] == "differs"
    assert (ours.ours != altered.ours).sum() == 1


def test_the_camel_hump_figure_is_right_near_the_limit(results):
    velocities = pd.read_csv(results / "camel_sweep" / "summary.csv").pivot(
        index="sigma", columns="method", values="velocity"
    )
    for sigma, c in {0.1: 0.195892764831, 0.5274: 2.54637109572, 0.58: 7.62280267689, 0.59: 61.2244}.items():
        assert velocities.loc[sigma].tolist() == approx([c, c], rel=1e-3)


def test_the_manual_maps_every_figure_and_table():
    manual = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    section = manual.partition("## The paper's figures and tables")[2].partition("##")[0]
    for name, item in ({**FIGURES, **TABLES}).items():
        (row,) = (row for row in section.splitlines() if f"`{name}`" in "".join(row.split("|")[2:3]))
        assert name == "claims" or all(f"`{study}`" in row for study in item.studies)


def test_the_papers_own_study_has_its_orders(results):
    slow, fast = (
        pd.read_csv(results / study / "scaling.csv").query("indicator == 'eta'").iloc[0]
        for study in ("scaling_sigma_2", "scaling_sigma_3")
    )
    assert [slow.order_in_h, slow.order_in_L, fast.order_in_h] == approx([2.99, 2.99, 3.00], abs=0.15)
    # The paper too finds the fast front's collapse imperfect: its boxes are too small for the order to show.
    assert np.isnan(fast.order_in_L)
    assert "The slope, 2.2, has not yet settled on 3" in fast.order_in_L_message


def test_every_figure_is_drawn_in_both_formats(results):
    drawn = {path.name for path in (results / "figures").glob("*.p*")}
    assert drawn == {f"{name}.{suffix}" for name in FIGURES for suffix in ("pdf", "png")}
