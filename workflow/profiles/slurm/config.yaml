# SLURM, through Snakemake's executor plugin. Name your account and partition on the command line:
#     --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
rerun-incomplete: true
config:
  - cluster=true
