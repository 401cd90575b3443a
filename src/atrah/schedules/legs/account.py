"""What an import took for what, and what it left out."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

_MOST_SHOWN = 5


def some_of(examples: Sequence[str], most: int = _MOST_SHOWN) -> str:
    """The first few, and a count of the rest."""
    shown = ", ".join(examples[:most])
    if len(examples) > most:
        return f"{shown}, and {len(examples) - most:,} more"
    return shown


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass
class Account:
    week: str | None = None
    """Its Monday, if the schedule has dates."""
    period: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """The schedule's header for each column that was used."""
    unused_columns: list[str] = field(default_factory=list)
    times_in: str | None = None
    clock: str | None = None
    left_out: Counter[str] = field(default_factory=Counter)
    """Legs, by the reason."""
    unbalanced_flights: list[str] = field(default_factory=list)
    bad_rows: list[int] = field(default_factory=list)
    """The numbers of those that were skipped."""
    notes: list[str] = field(default_factory=list)

    def took(self, days: list[datetime.date], *, dated: bool) -> None:
        self.week, self.period = (
            (None, f"{days[0]} to {days[-1]}") if dated else (days[0].isoformat(), None)
        )

    def lines(self) -> list[str]:
        taken = ", ".join(f"{header!r} for {name}" for name, header in self.columns.items())
        facts = {
            "Took the week from Monday": self.week,
            "Took the period from": self.period,
            "Took the columns": taken,
            "Did not use the columns": ", ".join(map(repr, self.unused_columns)),
            "Took the times to be in": self.times_in,
            "Put them on the schedule clock": self.clock,
            "Left out": self.left_out_in_words() or ("no leg" if self.times_in else ""),
        }
        return [f"{words} {fact}." for words, fact in facts.items() if fact] + self.notes

    def left_out_in_words(self) -> str:
        reasons = (+self.left_out).items()
        return "; ".join(f"{counted(count, 'leg')} {reason}" for reason, count in reasons)
