# Add what your cluster needs on the command line:
#   --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 200
local-cores: 2
retries: 2  # each asks for more memory and time
latency-wait: 60
scheduler: greedy
keep-going: true
slurm-init-seconds-before-status-checks: 10
# As in profiles/default, which this profile replaces:
rerun-triggers: mtime
ignore-incomplete: true
nolock: true
