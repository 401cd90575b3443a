"""What an import needs to be told."""

import datetime
from pathlib import Path
from typing import Literal

from pydantic import Field

from atrah.io.grids import Dialect
from atrah.section import Section


class ImportSettings(Section):
    week: datetime.date | None = None
    """A day of the week to take, which runs from Monday to Sunday. Needed if the schedule spans several."""
    clock: str | None = None
    """The time zone of the schedule clock. By default, the busiest station's."""
    columns: dict[str, str] = Field({})
    """The schedule's own name for a column, such as `{departure: STD}`."""
    zones: dict[str, str] = Field({})
    """Time zones of stations that are not known airports."""
    date_order: Literal["dmy", "mdy"] | None = None
    """For dates such as 01/02/2026."""
    encoding: str | None = None
    """The code page of files that are not UTF-8 or UTF-16."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers do not show it."""
    connections: bool = True
    """Whether the legs of one SSIM flight become forced connections."""
    drop_unbalanced: bool = False
    """Whether to leave out the few flights that keep stations from balancing."""
    fleets: Path | None = Field(None, exclude=True)
    """A fleets table, in place of an assumed one."""
    bases: Path | None = Field(None, exclude=True)
    """A bases table, in place of an assumed one."""

    @property
    def dialect(self) -> Dialect:
        return Dialect(self.encoding, self.decimal)

    def own_tables(self) -> dict[str, Path]:
        return {table: path for table, path in (("fleets", self.fleets), ("bases", self.bases)) if path}
