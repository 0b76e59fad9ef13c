"""An edit reruns what it touches, and nothing else. Each test edits its own copy of one finished run."""

import copy
import os
import re
import shutil
from collections import Counter

import pandas as pd
import pytest
from running import ROOT, environment, snakemake, solved

from weertman.pipeline.config.file import load_file

GRID = {"L": 10, "m": 256, "dt": 0.1}
CONFIG = {
    "job_seconds": 0.3,
    "studies": {
        "large": {"sigma": [i / 100 for i in range(60)], **GRID, "figures": False},
        "small": {"sigma": [0.1, 0.2], **GRID, "profiles": False},
        "boxes": {"sigma": 0.1, "L": [5, 10], "m": [128, 256], "profiles": False},
    },
    "materials": {
        "iron": load_file(ROOT / "config/examples/iron.yaml")["materials"]["iron"] | {"stress": "1 GPa"}
    },
}


class Project:
    """A run, with its own copy of the source."""

    def __init__(self, folder):
        self.folder, self.config = folder, copy.deepcopy(CONFIG)

    def run(self, *options):
        env = environment(PYTHONPATH=str(self.folder / "src"))
        return snakemake(self.folder, *options, config=self.config, root=self.folder, env=env)

    def touch_up(self, name):
        with (self.folder / name).open("a") as file:
            file.write("\n# edited\n")

    def pending(self):
        """The rules that would run. Those of the sets of figures count as one."""
        listed = re.findall(r"^(\w+?)(?:_\d+)? +\d+$", self.run("--dry-run"), re.MULTILINE)
        return set(listed) - {"all", "total"}

    def summary(self, study):
        return pd.read_csv(self.folder / "results" / study / "summary.csv")


def points_to_solve(project):
    counts = Counter()
    for study, count in solved(project.run("--dry-run")):
        counts[study] += count
    return counts


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    for name in "src", "workflow":
        shutil.copytree(ROOT / name, folder / name)
    for name in "Snakefile", "config/examples/iron_110.csv":
        shutil.copy(ROOT / name, folder)
    return folder, solved(Project(folder).run())


@pytest.fixture
def project(finished, tmp_path):
    return Project(shutil.copytree(finished[0], tmp_path / "copy"))


def test_rewording_the_config_or_repacking_runs_nothing(project):
    project.config["job_seconds"] = 0
    project.config["studies"]["small"] |= {"order": 3, "dt": "1e-1"}
    assert "Nothing to be done" in project.run()


def test_the_same_code_and_data_with_new_times_run_nothing(project):
    for path in (
        *project.folder.glob("src/**/*"),
        *project.folder.glob("workflow/**/*"),
        project.folder / "iron_110.csv",
    ):
        os.utime(path)
    assert "Nothing to be done" in project.run()


def test_a_new_date_on_a_result_reruns_its_later_stages_only_if_it_is_large(project):
    project.config["job_seconds"] = 100
    project.config["studies"]["large"] |= {"m": 1024, "figures": True}
    project.run()
    (archive,) = project.folder.glob("results/large/work/solves/*")
    results = [path for path in project.folder.glob("results/**/*") if path.is_file()]
    for path in results:
        if path.stat().st_size < 10**6:
            os.utime(path)
    assert not project.pending()
    os.utime(archive)
    assert project.pending() == {"error_indicators", "gather_profiles", "gather_summary", "default_figure"}


def test_touching_does_not_pass_off_an_edited_study_as_solved(project):
    project.config["studies"]["small"]["m"] = 512
    output = project.run("--touch")
    assert "Nothing was solved" in output
    assert "converged" not in output
    assert solved(project.run()) == [("small", 2)]
    assert project.summary("small").m.tolist() == [512, 512]


def test_editing_one_study_solves_nothing_in_the_others(project):
    project.config["studies"]["small"]["m"] = 512
    output = project.run()
    assert solved(output) == [("small", 2)]
    assert not re.search("of (large|iron)", output)
    assert project.summary("small").m.tolist() == [512, 512]


def test_adding_a_sigma_solves_at_most_one_jobs_worth_of_old_points(project, finished):
    jobs = [count for study, count in finished[1] if study == "large"]
    project.config["studies"]["large"]["sigma"].insert(3, 0.025)
    assert len(jobs) > 2
    assert 1 <= sum(count for _, count in solved(project.run())) <= max(jobs) + 1
    rows = project.summary("large")
    assert rows.sigma[3] == 0.025
    assert rows.velocity.is_monotonic_increasing


@pytest.mark.parametrize("metadata", [True, False])
def test_a_removed_point_leaves_the_summary(project, metadata):
    if not metadata:
        shutil.rmtree(project.folder / ".snakemake")
    project.config["studies"]["large"]["sigma"].remove(0.3)
    project.run()
    assert project.summary("large").sigma.tolist() == project.config["studies"]["large"]["sigma"]
    stored = (project.folder / "results/large/work/solves").iterdir()
    assert sum(int(path.name.split("-")[0]) for path in stored) == 59


def test_editing_a_figure_solves_nothing(project):
    project.touch_up("src/weertman/figures/study.py")
    assert project.pending() == {"default_figure"}


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        ("figures/collapse.py", {"default_figure"}),
        ("figures/registry.py", {"default_figure"}),
        ("scaling/orders.py", {"fit_scaling", "default_figure"}),
    ],
)
def test_editing_the_collapse_or_the_orders_solves_nothing(project, module, rules):
    project.touch_up(f"src/weertman/{module}")
    assert project.pending() == rules


def test_editing_the_solver_reruns_the_solves(project):
    project.touch_up("src/weertman/methods/box/schemes.py")
    assert points_to_solve(project) == {"large": 60, "small": 2, "boxes": 4}


def test_a_material_is_solved_again_for_its_corrector_and_not_for_code_that_it_does_not_run(project):
    for module in "inputs/workbook.py", "methods/time/stepper.py", "materials/faults/smoothing.py":
        project.touch_up(f"src/weertman/{module}")
    assert points_to_solve(project) == {}
    project.touch_up("src/weertman/materials/steady/corrector.py")
    assert points_to_solve(project) == {"iron": 1}


def test_a_material_is_solved_again_if_new_code_gives_it_another_fit(project):
    with (project.folder / "src/weertman/materials/tables/even_steps.py").open("a") as file:
        file.write("\nunround = lambda slip: slip ** 1.001\n")
    assert points_to_solve(project) == {"iron": 1}


def test_editing_the_indicators_keeps_the_stored_solves(project):
    project.touch_up("src/weertman/indicators.py")
    assert {"error_indicators", "solve"} & project.pending() == {"error_indicators"}


def test_editing_a_gamma_line_reruns_that_material_alone(project):
    table = project.folder / "iron_110.csv"
    table.write_text(table.read_text().replace("1.000,0.00000", "1.000,0.00001"))
    assert project.pending() == {
        "expand_grid",
        "solve",
        "gather_fit",
        "gather_field",
        "gather_profiles",
        "gather_summary",
        "default_figure",
    }
    assert not re.search("of (large|small)", project.run("--dry-run"))


def test_dropping_the_profiles_removes_the_old_file(project):
    project.config["studies"]["large"]["profiles"] = False
    assert not solved(project.run())
    assert not (project.folder / "results/large/profiles.nc").exists()
