rule default_figure:
    input:
        lambda w: plan.datasets([w.study]),
    output:
        OUT / "{study}" / "{figure}.pdf",
        report(
            OUT / "{study}" / "{figure}.png",
            caption="../report/default_figure.rst",
            category=lambda w: category(w.study),
            labels={"figure": "{figure}"},
        ),
    log:
        WORK / "logs" / "{figure}-figure.log",
    benchmark:
        WORK / "benchmarks" / "{figure}-figure.tsv"
    wildcard_constraints:
        figure=r"\w+",
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=10,
    params:
        job=job("pipeline.jobs.draw_figure", lambda w: w.figure),
        code=fingerprint("pipeline.jobs.draw_figure"),
    message:
        "Drawing the {wildcards.figure} figure of {wildcards.study}"
    shell:
        "{params.job:q} {log:q}"


use rule default_figure as compare_materials with:
    input:
        plan.datasets(plan.compared()),
    output:
        OUT / "figures" / "{figure}.pdf",
        report(
            OUT / "figures" / "{figure}.png",
            caption="../report/default_figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        OUT / "figures" / "work" / "{figure}.log",
    benchmark:
        OUT / "figures" / "work" / "{figure}.tsv"
    wildcard_constraints:
        figure=COMPARISON,
    localrule: True
    message:
        "Comparing the materials"


# Loading the libraries costs as much as drawing a figure, so one job draws all those of a theme.
for theme, figures in THEMES.items():
    if names := RUN.possible(figures):

        rule:
            name:
                f"paper_figures_{theme}"
            input:
                plan.datasets(sorted({study for name in names for study in figures[name].studies})),
            output:
                [OUT / "figures" / f"{name}.pdf" for name in names],
                [
                    report(
                        OUT / "figures" / f"{name}.png",
                        caption=caption_file(figures[name].caption),
                        category="Figures",
                        labels={"figure": name},
                    )
                    for name in names
                ],
            log:
                OUT / "figures" / "work" / f"{theme}.log",
            benchmark:
                OUT / "figures" / "work" / f"{theme}.tsv"
            priority: 2
            localrule: True
            conda:
                CONDA
            resources:
                mem_mb=500,
                runtime=10,
            params:
                job=job("paper.figures", lambda w: None),
                code=fingerprint("paper.figures"),
            message:
                f"Drawing the paper's figures of {theme}"
            shell:
                "{params.job:q} {log:q}"


use rule default_figure as paper_table with:
    input:
        lambda w: plan.datasets(TABLES[w.table].studies),
    output:
        OUT / "tables" / "{table}.md",
        report(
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
        table=any_of(RUN.possible(TABLES)),
    localrule: True
    params:
        job=job("paper.tables", lambda w: w.table),
        caption=lambda w: TABLES[w.table].caption,
        code=fingerprint("paper.tables"),
    message:
        "Writing the table {wildcards.table}"
