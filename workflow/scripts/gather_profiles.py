from weertman.pipeline.gather_profiles import gather_profiles
from weertman.pipeline.logs import logged

with logged(snakemake.log[0]):
    gather_profiles(snakemake.input.grid, snakemake.input.solves, snakemake.output[0])
