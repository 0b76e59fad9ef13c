# The name of this empty file changes with the study, so that its datasets are gathered again.
rule expand_grid:
    output:
        touch(WORK / "grid-{digest}"),
    priority: 3
    localrule: True
    message:
        "Noting the grid of {wildcards.study}"


rule gather_profiles:
    input:
        lambda w: plan.grid(w.study),
        lambda w: plan.solves(w.study),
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
        runtime=lambda w: 10 + STUDIES[w.study].grid.size // 10_000,
    params:
        job=job("pipeline.jobs.gather_profiles", lambda w: STUDIES[w.study]),
    message:
        "Gathering the profiles of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"


use rule gather_profiles as gather_trajectories with:
    output:
        OUT / "{study}" / "trajectories.nc",
    log:
        WORK / "logs" / "trajectories.log",
    benchmark:
        WORK / "benchmarks" / "trajectories.tsv"
    localrule: True
    message:
        "Gathering the trajectories of {wildcards.study}"


use rule gather_profiles as steady_diagram with:
    input:
        lambda w: plan.grid(w.study),
    output:
        OUT / "{study}" / "diagram.nc",
    log:
        WORK / "logs" / "diagram.log",
    benchmark:
        WORK / "benchmarks" / "diagram.tsv"
    localrule: True
    params:
        job=job("pipeline.jobs.solve_diagram", lambda w: STUDIES[w.study]),
    message:
        "Solving the steady diagram of {wildcards.study}"


use rule gather_profiles as gather_fit with:
    input:
        lambda w: plan.grid(w.study),
    output:
        OUT / "{study}" / "fit.nc",
    log:
        WORK / "logs" / "fit.log",
    benchmark:
        WORK / "benchmarks" / "fit.tsv"
    localrule: True
    params:
        job=job("pipeline.jobs.gather_fit", lambda w: STUDIES[w.study]),
        code=fingerprint("materials.fit", "materials.surface"),
    message:
        "Storing the fit of {wildcards.study}"


use rule gather_profiles as gather_field with:
    output:
        OUT / "{study}" / "field.nc",
    log:
        WORK / "logs" / "field.log",
    benchmark:
        WORK / "benchmarks" / "field.tsv"
    localrule: True
    params:
        job=job("pipeline.jobs.gather_field", lambda w: STUDIES[w.study]),
        code=fingerprint("pipeline.jobs.gather_field"),
    message:
        "Summing the stress field of {wildcards.study}"


use rule gather_profiles as gather_partials with:
    input:
        lambda w: plan.grid(w.study),
        lambda w: plan.rows(w.study),
    output:
        OUT / "{study}" / "partials.nc",
    log:
        WORK / "logs" / "partials.log",
    benchmark:
        WORK / "benchmarks" / "partials.tsv"
    localrule: True
    params:
        job=job("pipeline.jobs.gather_partials", lambda w: STUDIES[w.study]),
    message:
        "Gathering the partials of {wildcards.study}"


use rule gather_profiles as gather_relaxed with:
    input:
        lambda w: plan.grid(w.study),
        lambda w: plan.atomic_files(w.study),
    output:
        OUT / "{study}" / "relaxed.nc",
    log:
        WORK / "logs" / "relaxed.log",
    benchmark:
        WORK / "benchmarks" / "relaxed.tsv"
    localrule: True
    params:
        job=job("pipeline.jobs.gather_relaxed", lambda w: STUDIES[w.study]),
    message:
        "Gathering the atoms' cores of {wildcards.study}"


# It reads the stored cores, so a change to `configuration` reruns this rule alone.
use rule gather_profiles as write_atoms with:
    output:
        OUT / "{study}" / CONFIGURATIONS,
    log:
        WORK / "logs" / "configurations.log",
    benchmark:
        WORK / "benchmarks" / "configurations.tsv"
    wildcard_constraints:
        study=any_of(name for name, study in STUDIES.items() if study.writes_atoms),
    localrule: True
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        job=job("pipeline.jobs.write_atoms", lambda w: STUDIES[w.study]),
        code=fingerprint("pipeline.jobs.write_atoms"),
        configuration=lambda w: list(STUDIES[w.study].configuration),
    message:
        "Writing the atoms of {wildcards.study}"


# The last step of a study, so it also deletes the study's stale intermediate files.
use rule gather_profiles as gather_summary with:
    input:
        lambda w: plan.grid(w.study),
        lambda w: plan.rows(w.study),
        lambda w: plan.atomic_files(w.study),
        lambda w: plan.beside_summary(w.study),
    output:
        OUT / "{study}" / "summary.nc",
        report(
            OUT / "{study}" / "summary.csv",
            caption="../report/summary.rst",
            category=lambda w: category(w.study),
            labels={"figure": "table"},
        ),
        WORK / "outcome.json",
    log:
        WORK / "logs" / "summary.log",
    benchmark:
        WORK / "benchmarks" / "summary.tsv"
    localrule: True
    resources:
        mem_mb=lambda w: 500 + STUDIES[w.study].grid.size // 1000,
        runtime=10,
    params:
        job=job("pipeline.jobs.gather_summary", lambda w: STUDIES[w.study]),
    message:
        "Gathering the summary of {wildcards.study}"
