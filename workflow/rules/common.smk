# There is no `configfile:` directive, because Snakemake would merge a user's studies into the paper's.
# `read_config` falls back on config/config.yaml when the config names no study or material.
import sys
from pathlib import Path

from weertman.pipeline.code import fingerprint
from weertman.pipeline.config import load_file, read_config
from weertman.pipeline.ending import closing_words
from weertman.pipeline.plan import Plan, any_of
from weertman.pipeline.store import PipelineError


def cores():
    given = workflow.resource_settings.cores  # `workflow.cores` raises if there are none, as in a dry run
    return given if isinstance(given, int) else 1


def make_plan():
    files = [Path(file) for file in workflow.overwrite_configfiles or ()]
    try:
        for file in files:
            load_file(file)  # for a repeated key, which Snakemake's reader drops
        return Plan(read_config(config, files), cores())
    except PipelineError as error:
        sys.exit(str(error))


plan = make_plan()
STUDIES, MATERIALS = plan.config.studies, plan.config.materials
FIGURES, TABLES = plan.paper_items("figures"), plan.paper_items("tables")
OUT = plan.output
WORK = OUT / "{study}" / "work"

CONDA = "../envs/weertman.yaml"


wildcard_constraints:
    study=any_of(STUDIES),
    material=any_of(MATERIALS),
    job=r"\d+-[0-9a-f]+",
    digest=r"[0-9a-f]+",


def own_figure_inputs(wildcards):
    fit = [OUT / wildcards.owner / "fit.nc"] if wildcards.owner in MATERIALS else []
    return [*plan.datasets([wildcards.owner]), *fit]
