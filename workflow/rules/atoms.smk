# A material with `atoms`. Its solves are planned only once its crystals are there.
rule compute_crystals:
    output:
        MARKS / "batch{batch}",
    log:
        CRYSTALS / "logs" / "batch{batch}.log",
    benchmark:
        CRYSTALS / "benchmarks" / "batch{batch}.tsv"
    wildcard_constraints:
        batch=r"\d+",
    priority: 3
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=RUN.resource(plan.crystals.batch_megabytes),
        runtime=RUN.resource(plan.crystals.batch_minutes),
    params:
        job=job("pipeline.jobs.compute_crystals", plan.crystals.batch),
    message:
        "Computing batch {wildcards.batch} of the crystals"
    shell:
        "{params.job:q} {log:q}"


# A costly crystal has jobs of its own.
use rule compute_crystals as relax_bulk with:
    output:
        CRYSTALS / "{digest}.bulk",
    log:
        CRYSTALS / "logs" / "bulk-of{digest}.log",
    benchmark:
        CRYSTALS / "benchmarks" / "bulk-of{digest}.tsv"
    resources:
        mem_mb=RUN.resource(plan.crystals.megabytes),
        runtime=RUN.resource(plan.crystals.minutes),
    params:
        job=job("pipeline.jobs.crystal_steps", lambda w: (plan.crystals.work(w), None)),
    message:
        "Relaxing the crystal {wildcards.digest}"


use rule compute_crystals as compute_faults with:
    input:
        CRYSTALS / "{digest}.bulk",
    output:
        CRYSTALS / "{digest}.part{part}",
    log:
        CRYSTALS / "logs" / "part{part}-of{digest}.log",
    benchmark:
        CRYSTALS / "benchmarks" / "part{part}-of{digest}.tsv"
    wildcard_constraints:
        part=r"\d+",
    resources:
        mem_mb=RUN.resource(plan.crystals.megabytes),
        runtime=RUN.resource(plan.crystals.minutes),
    params:
        job=job("pipeline.jobs.crystal_steps", lambda w: (plan.crystals.work(w), int(w.part))),
    message:
        "Computing part {wildcards.part} of the γ-surface of the crystal {wildcards.digest}"


use rule compute_crystals as relax_wells with:
    input:
        plan.crystals.parts,
    output:
        CRYSTALS / "{digest}.crystal",
    log:
        CRYSTALS / "logs" / "wells-of{digest}.log",
    benchmark:
        CRYSTALS / "benchmarks" / "wells-of{digest}.tsv"
    resources:
        mem_mb=RUN.resource(plan.crystals.megabytes),
        runtime=RUN.resource(plan.crystals.minutes),
    params:
        job=job("pipeline.jobs.crystal_steps", lambda w: (plan.crystals.work(w), None)),
    message:
        "Relaxing the stable faults of the crystal {wildcards.digest}"


use rule compute_crystals as relax_atoms with:
    output:
        WORK / "atoms" / "{core}.atomic",
    log:
        WORK / "logs" / "atoms{core}.log",
    benchmark:
        WORK / "benchmarks" / "atoms{core}.tsv"
    wildcard_constraints:
        study=RUN.studies(plan.awaited),
        core=r"[0-9a-f]+",
    resources:
        mem_mb=RUN.resource(plan.atomic_megabytes),
        runtime=RUN.resource(plan.atomic_minutes),
    params:
        job=job("pipeline.jobs.relax_atoms", plan.atomic_task),
    message:
        "Relaxing real atoms around a core of {wildcards.study}"


# A cluster job awaits nothing, and must have no checkpoint: Snakemake would then weigh every rule for it.
if plan.awaited:

    checkpoint gather_crystal:
        input:
            lambda w: plan.crystals.awaited_files(w.study),
        output:
            plan.crystals.mark("{study}"),
        log:
            WORK / "logs" / "gather-crystals.log",
        priority: 3
        localrule: True
        conda:
            CONDA
        resources:
            mem_mb=500,
            runtime=10,
        params:
            job=job(
                "pipeline.jobs.gather_crystals", lambda w: (w.study, plan.crystals.indispensable(w.study))
            ),
        message:
            "Gathering the crystals of {wildcards.study}"
        shell:
            "{params.job:q} {log:q}"


rule write_crystal:
    input:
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
        job=job("pipeline.jobs.write_crystal", lambda w: plan.to_write(w.study)),
    message:
        "Writing the keys and the γ-surface of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"
