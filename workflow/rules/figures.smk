for shared, materials in plan.compared().items():

    rule:
        name:
            "compare_materials" if shared == "mobility_laws" else "compare_cores"
        input:
            plan.datasets(materials),
        output:
            OUT / "figures" / f"{shared}.pdf",
            report(
                OUT / "figures" / f"{shared}.png",
                caption=RUN.caption_file(registry.SHARED[shared].caption),
                category="Figures",
                labels={"figure": shared},
            ),
        log:
            OUT / "figures" / "work" / f"{shared}.log",
        benchmark:
            OUT / "figures" / "work" / f"{shared}.tsv"
        localrule: True
        conda:
            CONDA
        resources:
            mem_mb=500,
            runtime=10,
        params:
            job=job("pipeline.jobs.draw_figures", lambda w: None),
            code=fingerprint("pipeline.jobs.draw_figures"),
        message:
            "Comparing the materials"
        shell:
            "{params.job:q} {log:q}"


# A rule's outputs are fixed, so each set of figures has its own.
for number, (names, studies) in enumerate(plan.figure_sets().items(), 1):

    rule:
        name:
            "default_figure" if number == 1 else f"default_figure_{number}"
        input:
            lambda w: plan.datasets([w.study]),
        output:
            [OUT / "{study}" / f"{name}.pdf" for name in names],
            [
                report(
                    OUT / "{study}" / f"{name}.png",
                    caption=RUN.caption_file(registry.FIGURES[name].caption),
                    category=lambda w: category(w.study),
                    labels={"figure": name},
                )
                for name in names
            ],
        log:
            WORK / "logs" / f"{names[0]}-figure.log",
        benchmark:
            WORK / "benchmarks" / f"{names[0]}-figure.tsv"
        wildcard_constraints:
            study=any_of(studies),
        localrule: True
        conda:
            CONDA
        resources:
            mem_mb=500,
            runtime=10,
        params:
            job=job("pipeline.jobs.draw_figures", lambda w: None),
            code=fingerprint("pipeline.jobs.draw_figures"),
        message:
            f"Drawing {', '.join(names)} of {{wildcards.study}}"
        shell:
            "{params.job:q} {log:q}"


# One job draws all the paper's figures of a theme.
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
                        caption=RUN.caption_file(figures[name].caption),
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


if names := RUN.possible(TABLES):

    rule paper_table:
        input:
            plan.datasets(sorted({study for name in names for study in TABLES[name].studies})),
        output:
            [OUT / "tables" / f"{name}.md" for name in names],
            [
                report(
                    OUT / "tables" / f"{name}.csv",
                    caption=RUN.caption_file(TABLES[name].caption),
                    category="Tables",
                    labels={"table": name},
                )
                for name in names
            ],
        log:
            OUT / "tables" / "work" / "tables.log",
        benchmark:
            OUT / "tables" / "work" / "tables.tsv"
        localrule: True
        conda:
            CONDA
        resources:
            mem_mb=500,
            runtime=10,
        params:
            job=job("paper.tables", lambda w: None),
            code=fingerprint("paper.tables"),
        message:
            "Writing the paper's tables"
        shell:
            "{params.job:q} {log:q}"
