# PBS, SGE, LSF or SLURM, through cluster-generic. schedulers.py has the command lines.
executor: cluster-generic
cluster-generic-submit-cmd: submit.py
cluster-generic-status-cmd: status.py
cluster-generic-cancel-cmd: cancel.py
max-status-checks-per-second: 2
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
rerun-incomplete: true
config:
  - cluster=true
