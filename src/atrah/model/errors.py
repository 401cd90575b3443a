"""Faults in what the user gave us."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_FAULTS_SHOWN = 30


@dataclass(frozen=True)
class Fault:
    file: str
    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return f"{', '.join(part for part in place if part)}: {self.cause}"


class InputError(ValueError):
    """Input that cannot be used. The message gives the place and the cause of each fault."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return capped(map(str, self.faults))


def capped(lines: Iterable[str]) -> str:
    """The first lines of a long list of faults, and a count of the rest."""
    shown = list(lines)
    if len(shown) > MOST_FAULTS_SHOWN:
        shown[MOST_FAULTS_SHOWN:] = [f"... and {len(shown) - MOST_FAULTS_SHOWN:,} more ({len(shown):,} in all)"]
    return "\n".join(shown)
