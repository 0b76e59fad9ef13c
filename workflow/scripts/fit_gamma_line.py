from weertman.pipeline.logs import logged
from weertman.pipeline.material import fit_job

with logged(snakemake.log[0]):
    fit_job(snakemake.params.line, snakemake.output[0])
