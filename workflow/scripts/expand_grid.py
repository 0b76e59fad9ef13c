from weertman.pipeline.grid import expand
from weertman.pipeline.logs import logged

with logged(snakemake.log[0]):
    expand(snakemake.params.settings, snakemake.output[0])
