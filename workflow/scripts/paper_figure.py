from pathlib import Path

from weertman.figures.paper import draw_paper
from weertman.pipeline.logs import logged

with logged(snakemake.log[0]):
    draw_paper(snakemake.wildcards.figure, Path(snakemake.input[0]).parent.parent, snakemake.output)
