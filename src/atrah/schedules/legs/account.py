"""The account that an import gives of how it read a schedule, and of what it left out."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field


def some_of(examples: Sequence[str], most: int = 5, before_rest: str = ", and") -> str:
    """List the first few examples, and count the rest."""
    shown = ", ".join(examples[:most])
    if len(examples) > most:
        return f"{shown}{before_rest} {len(examples) - most:,} more"
    return shown


def counted(count: int, noun: str) -> str:
    """Put a count before a noun, as in `1 leg` and `2 legs`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass
class Account:
    """What an import tells the user. Each step adds to it, and `import.json` keeps its fields."""

    week: str | None = None
    """The Monday of the week that was taken, if the schedule has dates."""
    period: str | None = None
    """The first and last date, if a dated period was taken."""
    columns: dict[str, str] = field(default_factory=dict)
    """The schedule's header for each column that was used."""
    unused_columns: list[str] = field(default_factory=list)
    times_in: str | None = None
    """The time zones in which the schedule's times were read, in words."""
    clock: str | None = None
    """The time zone of the schedule clock."""
    left_out: Counter[str] = field(default_factory=Counter)
    """The number of legs that were left out, by the reason."""
    unbalanced_flights: list[str] = field(default_factory=list)
    """The flights that were left out so that stations balance."""
    bad_rows: list[int] = field(default_factory=list)
    """The numbers of the rows that were skipped."""
    unmatched: dict[str, dict[str, int]] = field(default_factory=dict)
    """For the itineraries and the recapture rates, how many had no match, by the cause."""
    notes: list[str] = field(default_factory=list)

    def record_days(self, days: list[datetime.date], *, dated: bool) -> None:
        """Record the days that were taken, as a dated period or as a week."""
        if dated:
            self.period = f"{days[0]} to {days[-1]}"
        else:
            self.week = days[0].isoformat()

    def lines(self) -> list[str]:
        """Give the whole account as sentences to print."""
        columns = ", ".join(f"{header!r} for {name}" for name, header in self.columns.items())
        left_out = self.left_out_in_words()
        if self.times_in and not left_out:
            left_out = "no leg"
        facts = {
            "Took the week from Monday": self.week,
            "Took the period from": self.period,
            "Took the columns": columns,
            "Did not use the columns": ", ".join(map(repr, self.unused_columns)),
            "Took the times to be in": self.times_in,
            "Put them on the schedule clock": self.clock,
            "Left out": left_out,
        }
        return [f"{words} {fact}." for words, fact in facts.items() if fact] + self.notes

    def legs_left_out(self) -> dict[str, int]:
        """Count the legs that were left out, for each reason that has any."""
        return {reason: count for reason, count in self.left_out.items() if count > 0}

    def left_out_in_words(self) -> str:
        """Tell how many legs were left out for each reason. The text is empty if none was."""
        reasons = self.legs_left_out().items()
        return "; ".join(f"{counted(count, 'leg')} {reason}" for reason, count in reasons)
