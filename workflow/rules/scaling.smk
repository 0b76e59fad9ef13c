rule fit_scaling:
    input:
        OUT / "{study}" / "summary.nc",
    output:
        OUT / "{study}" / "scaling.nc",
        report(
            OUT / "{study}" / "scaling.csv",
            caption="../report/scaling.rst",
            category=lambda w: category(w.study),
            labels={"figure": "orders and best boxes"},
        ),
        WORK / SCALING_WORDS,
    log:
        WORK / "logs" / "scaling.log",
    benchmark:
        WORK / "benchmarks" / "scaling.tsv"
    wildcard_constraints:
        study=any_of(plan.scaled),
    priority: 2
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=lambda w: 500 + STUDIES[w.study].grid.size // 500,
        runtime=lambda w: 10 + STUDIES[w.study].grid.size // 50_000,
    params:
        job=job("pipeline.jobs.fit_scaling", lambda w: STUDIES[w.study].stated),
        code=fingerprint("pipeline.jobs.fit_scaling"),
    message:
        "Fitting the orders and best boxes of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"
