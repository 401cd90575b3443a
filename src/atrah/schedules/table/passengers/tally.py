"""What could not be matched, counted by cause."""

from collections import Counter, defaultdict

from atrah.schedules.legs.account import some_of

_ROWS_NAMED = 3


class UnmatchedError(Exception):
    """A row has no match on some day. The text completes `3 where ...`."""


class Tally:
    """The misses of one table. A row counts once for each day on which it misses."""

    def __init__(self) -> None:
        self.counts = Counter[str]()
        self._rows = defaultdict[str, dict[int, None]](dict)

    def add(self, cause: str, row: int, count: int = 1) -> None:
        """Count the misses of a row, which is given by its number in the file."""
        self.counts[cause] += count
        self._rows[cause][row] = None

    def lines(self) -> list[str]:
        """Give a line for each cause, with its first rows. The commonest comes first."""
        lines = []
        for cause, count in self.counts.most_common():
            rows = [str(row) for row in self._rows[cause]]
            noun = "row" if len(rows) == 1 else "rows"
            lines.append(f"  {count:,} where {cause} ({noun} {some_of(rows, _ROWS_NAMED)})")
        return lines
