from pathlib import Path

from weertman.pipeline.ending import tidy
from weertman.pipeline.logs import logged
from weertman.pipeline.material import MaterialSettings
from weertman.pipeline.mobility_job import mobility_job

with logged(snakemake.log[0]):
    mobility_job(
        MaterialSettings(**snakemake.params.settings), snakemake.input[0], dict(snakemake.output.items())
    )
    tidy(Path(snakemake.output.summary).parent, snakemake.input)
