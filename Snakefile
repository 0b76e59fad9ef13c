from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    input:
        plan.targets(),
    localrule: True
    message:
        "All results are made"


include: "workflow/rules/solve.smk"
include: "workflow/rules/gather.smk"
include: "workflow/rules/materials.smk"
include: "workflow/rules/figures.smk"


onsuccess:
    print(closing_words(plan.output, [*STUDIES, *MATERIALS]), file=sys.stderr)
