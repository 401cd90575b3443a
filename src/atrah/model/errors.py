"""Faults in what the user gave us."""

import warnings
from collections.abc import Sequence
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
        self.faults = tuple(
            dict.fromkeys(faults)
        )  # a row that stands for several flights is at fault once
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return capped(self.faults)


class TooLargeError(InputError):
    """Input past a stated limit. Nothing more is read."""


class AssumptionWarning(UserWarning):
    """Input was read in the likelier of several ways."""


def note(*lines: str) -> None:
    """Warn of how input was taken. Unlike `warnings.warn`, it repeats a text each time."""
    for line in lines:
        warnings.warn_explicit(line, AssumptionWarning, "atrah", 0, module="atrah")


def capped(lines: Sequence[object]) -> str:
    """The first lines of a long list of faults, and a count of the rest."""
    shown = [str(line) for line in lines[:MOST_FAULTS_SHOWN]]
    if len(lines) > len(shown):
        shown.append(f"... and {len(lines) - len(shown):,} more ({len(lines):,} in all)")
    return "\n".join(shown)
