rule gather_profiles:
    input:
        grid=lambda w: plan.grid(w.study),
        solves=lambda w: plan.solves(w.study),
    output:
        OUT / "{study}" / "profiles.nc",
    log:
        WORK / "logs" / "profiles.log",
    benchmark:
        WORK / "benchmarks" / "profiles.tsv"
    priority: 2
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=lambda w: 10 + STUDIES[w.study].size // 10_000,
    message:
        "Gathering the profiles of {wildcards.study}"
    script:
        "../scripts/gather_profiles.py"


# The last step of a study, so it also deletes the study's stale intermediate files.
rule gather_summary:
    input:
        grid=lambda w: plan.grid(w.study),
        jobs=lambda w: plan.indicators(w.study),
        profiles=lambda w: plan.profiles(w.study),
    output:
        summary=OUT / "{study}" / "summary.nc",
        csv=OUT / "{study}" / "summary.csv",
        outcome=WORK / "outcome.json",
    log:
        WORK / "logs" / "summary.log",
    benchmark:
        WORK / "benchmarks" / "summary.tsv"
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=lambda w: 500 + STUDIES[w.study].size // 1000,
        runtime=10,
    message:
        "Gathering the summary of {wildcards.study}"
    script:
        "../scripts/gather_summary.py"
