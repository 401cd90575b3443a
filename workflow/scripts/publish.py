from pathlib import Path

from atrah.experiment.jobs import publish

publish(snakemake.params.run, snakemake.params.cache, Path(snakemake.output[0]).parent, Path(snakemake.log[0]))
