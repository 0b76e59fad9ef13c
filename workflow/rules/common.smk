# There is no `configfile:` directive, because Snakemake would merge a user's studies into the paper's.
# `read_config` falls back on config/config.yaml when the config names no study or material.
from weertman.cli.report import category
from weertman.cli.workflow import WorkflowRun
from weertman.figures import registry
from weertman.paper.figures import FIGURES, THEMES
from weertman.paper.tables import TABLES
from weertman.pipeline.planning.code import fingerprint
from weertman.pipeline.planning.plan import any_of
from weertman.pipeline.studies.crystal_store import KEYS_FILE, TABLE_FILE
from weertman.results.outcome import CONFIGURATIONS, SCALING_WORDS

RUN = WorkflowRun(workflow, config, checkpoints)
plan = RUN.plan
job = RUN.job
STUDIES = plan.studies
OUT = plan.output
WORK = OUT / "{study}" / "work"
CRYSTALS = plan.crystals.folder
MARKS = plan.crystals.marks

CONDA = RUN.conda("../envs/weertman.yaml")


wildcard_constraints:
    study=any_of(STUDIES),
    job=r"\d+-[0-9a-f]+",
    digest=r"[0-9a-f]+",
