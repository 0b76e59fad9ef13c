from pathlib import Path

from weertman.pipeline.logs import logged
from weertman.tables.paper import write_paper_table

results, output = Path(snakemake.input[0]).parent.parent, snakemake.output
with logged(snakemake.log[0]):
    write_paper_table(snakemake.wildcards.table, results, output.csv, output.markdown)
