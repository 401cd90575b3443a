"""Read a plan from anywhere."""

from pathlib import Path

from atrah.io import cells
from atrah.io.sheet import read_sheet
from atrah.model.errors import Fault, InputError
from atrah.model.plan import Plan

_MOST_GROUND_MINUTES = 10**9


def read_plan(path: Path) -> Plan:
    faults: list[Fault] = []
    sheet = read_sheet(path, ("flight", "fleet", "next_flight", "ground_minutes", "check_after"), faults)
    plan = Plan(
        sheet.names("flight"),
        sheet.names("fleet"),
        sheet.names("next_flight"),
        sheet.wholes("ground_minutes", -_MOST_GROUND_MINUTES, _MOST_GROUND_MINUTES),
        sheet.parse("check_after", cells.truth, bool),
    )
    if faults:
        raise InputError(*faults)
    return plan
