rule expand_grid:
    output:
        WORK / "grid-{digest}.zip",
    log:
        WORK / "logs" / "grid-{digest}.log",
    benchmark:
        WORK / "benchmarks" / "grid-{digest}.tsv"
    priority: 2
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        settings=lambda w: STUDIES[w.study].to_json(),
    message:
        "Expanding the grid of {wildcards.study}"
    script:
        "../scripts/expand_grid.py"


# A job gets its points as params. With the grid as its input, any edit of the study would rerun it.
rule solve:
    input:
        plan.fits,
    output:
        WORK / "solves" / "{job}.zip",
    log:
        WORK / "logs" / "solve-{job}.log",
    benchmark:
        WORK / "benchmarks" / "solve-{job}.tsv"
    wildcard_constraints:
        study=any_of(name for name, study in STUDIES.items() if study.profiles),
    priority: 1
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=plan.megabytes,
        runtime=plan.minutes,
    params:
        work=plan.work,
    message:
        "Solving job {wildcards.job} of {wildcards.study}"
    script:
        "../scripts/solve.py"


# With `profiles: false`, the profiles last only until their errors are measured.
use rule solve as solve_for_summary with:
    output:
        temp(WORK / "solves" / "{job}.zip"),
    wildcard_constraints:
        study=any_of(name for name, study in STUDIES.items() if not study.profiles),
    priority: 0


rule error_indicators:
    input:
        solves=WORK / "solves" / "{job}.zip",
        fits=plan.fits,
    output:
        WORK / "indicators" / f"{{job}}.{plan.indicator_code}.zip",
    log:
        WORK / "logs" / "indicators-{job}.log",
    benchmark:
        WORK / "benchmarks" / "indicators-{job}.tsv"
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=plan.megabytes,
        runtime=plan.minutes,
    message:
        "Measuring the errors of job {wildcards.job} of {wildcards.study}"
    script:
        "../scripts/error_indicators.py"
