"""The exit statuses and the arguments that several commands have."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

# Exit statuses.
INVALID_PLAN = 1
BAD_INPUT = 2
NO_PLAN = 3

InstancePath = Annotated[
    Path, Argument(metavar="INSTANCE", help="A folder of tables, or a workbook.")
]
PlanPath = Annotated[Path, Argument(metavar="PLAN", help="A plan, or the folder of one.")]
WhatIfs = Annotated[
    bool | None,
    Option(
        "--what-ifs/--no-what-ifs",
        help="Apply the what-ifs of a plan's summary, or not (default: if they belong to it).",
        show_default=False,
    ),
]
