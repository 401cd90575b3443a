"""Imported once, by the process that the jobs are forked from."""

import gc
import warnings
from importlib import import_module

from atrah.stages.kernels import load_kernels

warnings.formatwarning = lambda message, *_, **__: f"note: {message}\n"
gc.disable()
for _module in (
    "experiment.jobs",
    "experiment.workers",
    "report.experiment.page",
    "report.plan.page",
    "report.plan.workbook",
):
    import_module(f"atrah.{_module}")
load_kernels()
gc.freeze()  # a collection in a job would copy every page that it looked at
gc.enable()
