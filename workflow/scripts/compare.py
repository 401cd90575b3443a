from pathlib import Path

from atrah.experiment.job_log import logged
from atrah.report.comparison_page import compare

with logged(Path(snakemake.log[0])):
    compare(Path(snakemake.output[0]).parent, snakemake.params.labels)
