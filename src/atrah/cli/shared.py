"""What the commands have in common."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

INVALID_PLAN, BAD_INPUT, NO_PLAN = 1, 2, 3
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
