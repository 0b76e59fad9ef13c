from pathlib import Path

from weertman.figures.default import draw_default
from weertman.pipeline.logs import logged

with logged(snakemake.log[0]):
    draw_default(snakemake.wildcards.figure, Path(snakemake.input[0]).parent, snakemake.output)
