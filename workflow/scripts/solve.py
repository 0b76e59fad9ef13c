from weertman.pipeline.logs import logged
from weertman.pipeline.solve_job import solve_job

with logged(snakemake.log[0]):
    solve_job(snakemake.params.work, snakemake.input, snakemake.output[0])
