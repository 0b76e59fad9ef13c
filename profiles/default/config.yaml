# Snakemake reads this profile unasked.
# The report opens on the results, not on the rule graph.
report-metadata: landing_page.yaml
# Every job takes one core, so there is nothing for a solver to pack, which would start at each turn.
scheduler: greedy
