from pathlib import Path

from atrah.experiment.job_log import logged
from atrah.report.thesis import write_thesis

with logged(Path(snakemake.log[0])):
    write_thesis(Path(snakemake.output[0]).parent, snakemake.params.labels, Path(snakemake.params.cache))
