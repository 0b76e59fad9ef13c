from weertman.pipeline.indicators_job import indicators_job
from weertman.pipeline.logs import logged

with logged(snakemake.log[0]):
    indicators_job(snakemake.input.solves, snakemake.input[1:], snakemake.output[0])
