# Add what your cluster needs on the command line: --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 200
local-cores: 2
retries: 2  # each asks for more memory and time
latency-wait: 60
scheduler: greedy
keep-going: true
nolock: true  # the workflow locks the folder of results itself
slurm-init-seconds-before-status-checks: 10
