"""What an import needs to be told."""

import datetime
from pathlib import Path
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from atrah.io.formats.grids import Dialect
from atrah.io.limits import MOST_DAYS
from atrah.model.errors import Fault, InputError
from atrah.section import Section, Text

_MOST_PERIOD_DAYS = MOST_DAYS - 2
"""The schedule clock may add a day at each end of a period."""
_FLAGS = {
    "columns": "column",
    "ignored_columns": "ignore-column",
    "zones": "zone",
    "carriers": "carrier",
    "from_date": "from",
    "to_date": "to",
}
"""The flags that are not called as their keys are."""


def _as_a_list(given: object) -> object:
    return given if isinstance(given, list | tuple) else [given]


Texts = Annotated[tuple[Text, ...], BeforeValidator(_as_a_list)]
"""Several texts, or a single one without its brackets."""


class ImportSettings(Section):
    """The flags of `atrah import`, which are also the keys of an instance in the workflow."""

    FOR_TABLES: ClassVar = ("times_in", "columns", "ignored_columns", "date_order", "skip_bad_rows")
    FOR_SCHEDULES: ClassVar = (
        "week",
        "from_date",
        "to_date",
        "clock",
        "carriers",
        "daily",
        "zones",
        "keep_partners",
        "keep_surface",
        "ferries",
        "through_value",
    )

    week: datetime.date | None = None
    """A day of the week to take, from Monday to Sunday. Needed if the schedule spans several."""
    from_date: datetime.date | None = None
    """The first day of a dated period to take, in place of a week."""
    to_date: datetime.date | None = Field(None, validate_default=True)
    """The last day of the dated period."""
    clock: str | None = None
    """The time zone of the schedule clock. By default, the busiest station's."""
    times_in: str | None = None
    """The zone of a table's times, such as `UTC`. By default `local`, unless headers say UTC."""
    carriers: Texts = ()
    """The airlines to take, which share the fleet. Needed if the schedule has several."""
    daily: bool = False
    """Whether to repeat a schedule of one day on every day."""
    columns: dict[str, Text] = Field({})
    """The schedule's own name for a column, such as `{departure: STD}`."""
    ignored_columns: Texts = ()
    """Columns not to use, though they look like dates, times or aircraft types."""
    zones: dict[str, Text] = Field({})
    """Time zones of stations that are not known airports."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether the day or the month comes first in dates such as 01/02/2026."""
    encoding: str | None = None
    """The code page of files that are not UTF-8 or UTF-16."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers do not show it."""
    connections: bool = True
    """Whether the legs of one SSIM flight become forced connections."""
    keep_partners: bool = False
    """Whether to keep the legs that another airline operates."""
    keep_surface: bool = False
    """Whether to keep the legs by road, rail or sea."""
    skip_bad_rows: bool = False
    """Whether to leave out, and count, a table's rows that are faulty or contradict another."""
    drop_unbalanced: bool = False
    """Whether to leave out the few flights that keep stations from balancing."""
    ferries: bool = False
    """Whether to offer empty flights where a flight has no return, or a tail would be stranded."""
    through_value: float | None = Field(None, ge=0)
    """What successive legs of a flight earn on one aircraft, in place of a forced connection."""
    fleets: Path | None = Field(None, exclude=True)
    """A fleets table, in place of an assumed one."""
    bases: Path | None = Field(None, exclude=True)
    """A bases table, in place of an assumed one."""
    itineraries: Path | None = Field(None, exclude=True)
    """A table of itineraries by flight number, with their fares and daily demand."""
    recapture: Path | None = Field(None, exclude=True)
    """A table of recapture rates between those itineraries."""

    @field_validator("to_date")
    @classmethod
    def _a_whole_period(
        cls, last: datetime.date | None, info: ValidationInfo
    ) -> datetime.date | None:
        if "from_date" not in info.data:  # it has a fault of its own
            return last
        first = info.data["from_date"]
        if bool(first) != bool(last):
            raise ValueError("a period needs both its first day (--from) and its last (--to)")
        if first and last and not 0 <= (last - first).days < _MOST_PERIOD_DAYS:
            raise ValueError(f"a period has from 1 to {_MOST_PERIOD_DAYS} days")
        return last

    @field_validator("ferries")
    @classmethod
    def _one_way_to_balance(cls, ferries: bool, info: ValidationInfo) -> bool:
        if ferries and info.data.get("drop_unbalanced"):
            raise ValueError(
                "ferries take the place of drop_unbalanced, so beside it this must be false"
            )
        return ferries

    @property
    def is_dated(self) -> bool:
        """Whether a dated period is taken, and not a week that repeats."""
        return self.from_date is not None

    @property
    def dialect(self) -> Dialect:
        """How the text and the numbers of the files are written."""
        return Dialect(self.encoding, self.decimal)

    def user_tables(self) -> dict[str, Path]:
        """Give the user's files that add tables or replace assumed ones, by the table's name."""
        files = {
            "fleets": self.fleets,
            "bases": self.bases,
            "itineraries": self.itineraries,
            "recapture": self.recapture,
        }
        return {table: file for table, file in files.items() if file}

    def refuse(self, source: Path, form: str, *keys: str) -> None:
        """Raise a fault for each of `keys` that was given: none has an effect on this `form`."""
        faults = [
            Fault(str(source), f"{_flag(key)} has no effect on {form}; leave it out")
            for key in keys
            if getattr(self, key)
        ]
        if faults:
            raise InputError(*faults)


def _flag(key: str) -> str:
    return "--" + _FLAGS.get(key, key.replace("_", "-"))
