from pathlib import Path

from atrah.experiment.job_log import logged
from atrah.experiment.jobs import run_step

with logged(Path(snakemake.log[0])):
    run_step(snakemake.params.cache, snakemake.threads)
