rule default_figure:
    input:
        own_figure_inputs,
    output:
        pdf=OUT / "{owner}" / "{figure}.pdf",
        png=report(
            OUT / "{owner}" / "{figure}.png",
            caption="../report/default_figure.rst",
            category="{owner}",
            labels={"figure": "{figure}"},
        ),
    log:
        OUT / "{owner}" / "work" / "logs" / "{figure}-figure.log",
    benchmark:
        OUT / "{owner}" / "work" / "benchmarks" / "{figure}-figure.tsv"
    wildcard_constraints:
        owner=any_of([*STUDIES, *MATERIALS]),
        figure=r"\w+",
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=fingerprint("figures"),
    message:
        "Drawing the {wildcards.figure} figure of {wildcards.owner}"
    script:
        "../scripts/default_figure.py"


rule paper_figure:
    input:
        lambda w: plan.datasets(FIGURES[w.figure].studies),
    output:
        pdf=OUT / "figures" / "{figure}.pdf",
        png=report(
            OUT / "figures" / "{figure}.png",
            caption="../report/caption.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        OUT / "figures" / "work" / "{figure}.log",
    benchmark:
        OUT / "figures" / "work" / "{figure}.tsv"
    wildcard_constraints:
        figure=any_of(FIGURES),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        caption=lambda w: FIGURES[w.figure].caption,
        code=fingerprint("figures", "tables"),
    message:
        "Drawing the figure {wildcards.figure}"
    script:
        "../scripts/paper_figure.py"


rule paper_table:
    input:
        lambda w: plan.datasets(TABLES[w.table].studies),
    output:
        markdown=OUT / "tables" / "{table}.md",
        csv=report(
            OUT / "tables" / "{table}.csv",
            caption="../report/caption.rst",
            category="Tables",
            labels={"table": "{table}"},
        ),
    log:
        OUT / "tables" / "work" / "{table}.log",
    benchmark:
        OUT / "tables" / "work" / "{table}.tsv"
    wildcard_constraints:
        table=any_of(TABLES),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        caption=lambda w: TABLES[w.table].caption,
        code=fingerprint("tables"),
    message:
        "Writing the table {wildcards.table}"
    script:
        "../scripts/paper_table.py"
