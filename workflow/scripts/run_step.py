from pathlib import Path

from atrah.experiment.jobs import run_step

run_step(snakemake.params.cache, Path(snakemake.log[0]))
