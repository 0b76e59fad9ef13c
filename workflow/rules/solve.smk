# A job gets its points in its task. With the whole grid as its input, any edit of the study would rerun it.
rule solve:
    output:
        WORK / "solves" / "{job}.zip",
    log:
        WORK / "logs" / "solve-{job}.log",
    benchmark:
        WORK / "benchmarks" / "solve-{job}.tsv"
    wildcard_constraints:
        study=RUN.studies(set(STUDIES) - plan.summary_only),
    priority: RUN.resource(lambda w: 1 + plan.urgency(w))
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=RUN.resource(plan.megabytes),
        runtime=RUN.resource(plan.minutes),
    params:
        job=job(lambda w: STUDIES[w.study].solver, plan.work),
    message:
        "Solving job {wildcards.job} of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"


# With `profiles: false`, the profiles last only until their errors are measured.
use rule solve as solve_for_summary with:
    output:
        temp(WORK / "solves" / "{job}.zip"),
    wildcard_constraints:
        study=RUN.studies(plan.summary_only),
    priority: RUN.resource(lambda w: plan.urgency(w) - 1)


rule error_indicators:
    input:
        WORK / "solves" / "{job}.zip",
    output:
        WORK / "indicators" / f"{{job}}.{plan.indicator_code}.zip",
    log:
        WORK / "logs" / "indicators-{job}.log",
    benchmark:
        WORK / "benchmarks" / "indicators-{job}.tsv"
    wildcard_constraints:
        study=RUN.studies(STUDIES),
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=RUN.resource(plan.megabytes),
        runtime=RUN.resource(plan.minutes),
    params:
        job=job("pipeline.jobs.measure_errors", plan.work),
    message:
        "Measuring the errors of job {wildcards.job} of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"
