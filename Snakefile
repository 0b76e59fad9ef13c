from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    input:
        plan.targets(RUN.possible(FIGURES), RUN.possible(TABLES)),
        lambda w: [plan.grid(study) for study in plan.awaited],
    localrule: True
    message:
        "All results are made"


include: "workflow/rules/atoms.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/gather.smk"
include: "workflow/rules/scaling.smk"
include: "workflow/rules/figures.smk"


onstart:
    RUN.start()


onsuccess:
    RUN.finish()
