"""The table `work`: the time on the ground that is booked for the tails of a dated period."""

import datetime
import warnings
from dataclasses import replace

import numpy as np

from atrah.io.formats import cells
from atrah.io.formats.write import Columns, without_defaults
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.moments import Moments
from atrah.io.tables.overlaps import joined_work
from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import DAY
from atrah.model.errors import AssumptionWarning
from atrah.model.instance import Instance, Stations
from atrah.model.period import LaterWork, Tails, Work

LAYOUT = Layout(required=("tail", "station", "starts", "ends"), optional=("is_check", "check_kind"))


def read(
    sheet: Sheet, period_days: range, tails: Tails, stations: Stations, further_checks: CheckKinds
) -> tuple[Work, LaterWork]:
    """Read the work that binds a plan, sorted by tail and time, and the work that is too late to.

    Work binds if it begins by the day after the period, whose dates' ordinals are `period_days`.
    Later work may be at a station that the period does not know. Binding pieces that overlap
    are joined.
    """
    moments = Moments(sheet, ("starts", "ends"), period_days)
    booked = LaterWork(
        tail=sheet.references("tail", tails.name, "tail"),
        station=sheet.names("station"),
        starts=moments.minutes("starts"),
        ends=moments.minutes("ends"),
        is_check=sheet.parse("is_check", cells.truth, bool, empty=False),
        kind=sheet.names("check_kind", empty=""),
    )
    is_no_check = sheet.muted().parse("is_check", cells.truth, np.int64, empty=0) == 0
    sheet.fault_where(
        is_no_check & (booked.kind != ""),
        "is_check",
        "work with a check_kind must count as a check; write true, or drop the kind",
    )
    binds = booked.starts // DAY <= len(period_days)
    binding_sheet = replace(sheet.take(binds), faults=sheet.faults)
    work = Work(
        tail=booked.tail[binds],
        station=binding_sheet.references("station", stations.name, "station"),
        starts=booked.starts[binds],
        ends=booked.ends[binds],
        is_check=booked.is_check[binds],
        kind=booked.kind[binds],
    )
    if not sheet.faults:
        sheet.fault_where(booked.ends <= booked.starts, "ends", "the work must end after it starts")
        work = joined_work(binding_sheet, work, tails, further_checks)
        _note_later_work(sheet.take(~binds), datetime.date.fromordinal(period_days.stop))
    return work, booked.take(~binds)


def write(instance: Instance) -> Columns:
    """Return all work of a dated period, with that for later periods at the end."""
    period = instance.dated
    work = period.work
    with_station_names = LaterWork(
        tail=work.tail,
        station=instance.stations.name[work.station],
        starts=work.starts,
        ends=work.ends,
        is_check=work.is_check,
        kind=work.kind,
    )
    booked = with_station_names.append(period.later_work)
    columns = {
        "tail": period.tails.name[booked.tail],
        "station": booked.station,
        "starts": list(map(period.moment, booked.starts.tolist())),
        "ends": list(map(period.moment, booked.ends.tolist())),
        "is_check": booked.is_check,
        "check_kind": booked.kind,
    }
    return without_defaults(columns, {"check_kind": ""})


def _note_later_work(later: Sheet, day_after: datetime.date) -> None:
    if not later.rows:
        return
    message = (
        f"{later.file}: passed over the work that begins after {day_after}, the day after the "
        f"period ({len(later.rows):,} of its rows, the first being row {later.rows[0]})"
    )
    warnings.warn(message, AssumptionWarning, stacklevel=1)
