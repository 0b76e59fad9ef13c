from pathlib import Path

from weertman.pipeline.ending import tidy
from weertman.pipeline.logs import logged
from weertman.pipeline.summary import gather_summary, write_summary

files, output = snakemake.input, snakemake.output
with logged(snakemake.log[0]):
    write_summary(gather_summary(files.grid, files.jobs), output.summary, output.csv, output.outcome)
    tidy(Path(output.summary).parent, files, profiles=bool(files.profiles))
