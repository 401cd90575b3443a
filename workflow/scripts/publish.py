from pathlib import Path

from atrah.experiment.job_log import logged
from atrah.experiment.jobs import publish

with logged(Path(snakemake.log[0])):
    publish(snakemake.params.run, snakemake.params.cache, Path(snakemake.output[0]).parent)
