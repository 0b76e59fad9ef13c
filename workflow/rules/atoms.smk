# A material with `atoms`. Its solves are planned only once its crystal is there.
rule relax_bulk:
    output:
        WORK / "atoms" / "{digest}.bulk.zip",
    log:
        WORK / "logs" / "bulk-of{digest}.log",
    benchmark:
        WORK / "benchmarks" / "bulk-of{digest}.tsv"
    wildcard_constraints:
        study=RUN.studies(plan.awaited),
    priority: 3
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=RUN.resource(plan.crystals.megabytes),
        runtime=RUN.resource(plan.crystals.minutes),
    params:
        job=job("pipeline.jobs.relax_bulk", plan.crystals.work),
    message:
        "Relaxing the crystal of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"


use rule relax_bulk as compute_faults with:
    input:
        WORK / "atoms" / "{digest}.bulk.zip",
    output:
        WORK / "atoms" / "{digest}.part{part}.zip",
    log:
        WORK / "logs" / "part{part}-of{digest}.log",
    benchmark:
        WORK / "benchmarks" / "part{part}-of{digest}.tsv"
    wildcard_constraints:
        study=RUN.studies(plan.awaited),
        part=r"\d+",
    params:
        job=job("pipeline.jobs.compute_faults", lambda w: (plan.crystals.work(w), int(w.part))),
    message:
        "Computing part {wildcards.part} of the γ-surface of {wildcards.study}"


use rule relax_bulk as relax_atoms with:
    input:
        WORK / "atoms" / "{digest}.crystal.zip",
    output:
        WORK / "atoms" / "{digest}.{core}.atomic",
    log:
        WORK / "logs" / "atoms{core}-of{digest}.log",
    benchmark:
        WORK / "benchmarks" / "atoms{core}-of{digest}.tsv"
    wildcard_constraints:
        study=RUN.studies(plan.awaited),
        core=r"[0-9a-f]+",
    resources:
        mem_mb=RUN.resource(plan.crystals.atomic_megabytes),
        runtime=RUN.resource(plan.crystals.atomic_minutes),
    params:
        job=job("pipeline.jobs.relax_atoms", plan.atomic_task),
    message:
        "Relaxing real atoms around a core of {wildcards.study}"


# A cluster job awaits nothing, and must have no checkpoint: Snakemake would then weigh every rule for it.
if plan.awaited:

    checkpoint gather_crystal:
        input:
            lambda w: plan.crystals.parts(w.study),
        output:
            WORK / "atoms" / "{digest}.crystal.zip",
        log:
            WORK / "logs" / "crystal-of{digest}.log",
        priority: 3
        localrule: True
        conda:
            CONDA
        resources:
            mem_mb=500,
            runtime=10,
        params:
            job=job("pipeline.jobs.gather_crystal", plan.crystals.work),
        message:
            "Gathering the crystal of {wildcards.study}"
        shell:
            "{params.job:q} {log:q}"


rule write_crystal:
    input:
        lambda w: plan.crystals.stored(w.study),
        lambda w: plan.grid(w.study),
    output:
        OUT / "{study}" / KEYS_FILE,
        OUT / "{study}" / TABLE_FILE,
    log:
        WORK / "logs" / "crystal.log",
    wildcard_constraints:
        study=any_of(plan.awaited),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        job=job("pipeline.jobs.write_crystal", plan.crystals.to_write),
    message:
        "Writing the keys and the γ-surface of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"
