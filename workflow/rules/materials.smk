MATERIAL = OUT / "{material}"


rule fit_gamma_line:
    input:
        lambda w: MATERIALS[w.material].line["file"],
    output:
        MATERIAL / "work" / "fit-{digest}.zip",
    log:
        MATERIAL / "work" / "logs" / "fit-{digest}.log",
    benchmark:
        MATERIAL / "work" / "benchmarks" / "fit-{digest}.tsv"
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        line=lambda w: MATERIALS[w.material].line,
    message:
        "Fitting the γ-line of {wildcards.material}"
    script:
        "../scripts/fit_gamma_line.py"


rule mobility:
    input:
        lambda w: plan.config.fits[w.material],
    output:
        summary=MATERIAL / "summary.nc",
        csv=MATERIAL / "summary.csv",
        profiles=MATERIAL / "profiles.nc",
        fit=MATERIAL / "fit.nc",
        outcome=MATERIAL / "work" / "outcome.json",
    log:
        MATERIAL / "work" / "logs" / "mobility.log",
    benchmark:
        MATERIAL / "work" / "benchmarks" / "mobility.tsv"
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=30,
    params:
        settings=lambda w: vars(MATERIALS[w.material]),
        code=fingerprint("mobility", "gather"),
    message:
        "Computing the mobility law of {wildcards.material}"
    script:
        "../scripts/mobility.py"
