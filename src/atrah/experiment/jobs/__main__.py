"""Do one job in a new process, as a script does where there is no warm one."""

import os
import sys
import threading
import time
from contextlib import suppress

from atrah.experiment.config.overrides import merged_settings
from atrah.experiment.experiment import Experiment
from atrah.experiment.jobs.environment import read_job_context
from atrah.experiment.jobs.job import logged, parse_job
from atrah.experiment.jobs.preload import preload
from atrah.experiment.jobs.work import do_job
from atrah.experiment.outdated import backdate_marker

_POLL_SECONDS = 0.1


def main() -> None:
    """Read the configuration again, and do the job that the command line names."""
    job = parse_job(sys.argv[1:])
    context = read_job_context()
    threading.Thread(target=_end_with, args=(context.snakemake_process,), daemon=True).start()
    with logged(job):
        backdate_marker(context.outdated_marker)  # with `--no-hooks`, nothing else has
        given = merged_settings(context.config_files, context.overrides)
        experiment = Experiment(given, context.config_files, read_instances=False)
        preload()
        do_job(experiment, job)


def _end_with(process: int) -> None:
    """End this process once another is gone. A killed workflow's jobs must not go on writing."""
    with suppress(ProcessLookupError):
        while True:
            os.kill(process, 0)
            time.sleep(_POLL_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
