"""A user's table as columns of text, which remembers the file and row of each fault."""

import difflib
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from atrah.io.formats import cells
from atrah.io.formats.text import require_western
from atrah.io.limits import MOST_MINUTES
from atrah.model.errors import Fault
from atrah.model.table import NONE, Flags, Floats, Ints, Names

REQUIRED: Any = object()
_MOST_SUGGESTIONS = 30


@dataclass
class Sheet:
    file: str
    faults: list[Fault]
    rows: list[int] = field(default_factory=list)
    """The number in the file of each row."""
    cells: Mapping[str, Sequence[str]] = field(default_factory=dict)
    numeric: Sequence[str] = ()
    """The columns that can show which decimal mark the table has."""
    decimal: str | None = None
    """The decimal mark, if the user has named it."""
    delimiter: str = ""
    guessed_encoding: bool = False
    headers: Mapping[str, str] = field(default_factory=dict)
    """What the file calls the columns, where it may have its own names for them."""
    unused: Sequence[str] = ()
    """The headers of its other columns."""
    unnamed: Sequence[str] = ()
    """A name for each column that has cells and no header, such as `unnamed 7` for the seventh."""
    titles: Sequence[str] = ()
    """The rows above its header."""

    def fault(self, row: int, column: str | None, cause: str) -> None:
        self.faults.append(
            Fault(self.file, cause, self.rows[row], column and self.headers.get(column, column))
        )

    def take(self, kept: Flags) -> "Sheet":
        """Some of the rows. The faults of the others are forgotten."""
        if kept.all():
            return self
        rows, gone = (
            np.flatnonzero(kept).tolist(),
            set(np.array(self.rows)[~kept].tolist()) if self.faults else (),
        )
        faults = [fault for fault in self.faults if fault.row not in gone]
        cells = {column: [texts[row] for row in rows] for column, texts in self.cells.items()}
        return replace(self, faults=faults, rows=[self.rows[row] for row in rows], cells=cells)

    def texts(self, column: str) -> Sequence[str]:
        return self.cells.get(column) or [""] * len(self.rows)

    def parse(
        self, column: str, parser: Callable[[str], Any], dtype: DTypeLike, empty: Any = REQUIRED
    ) -> NDArray[Any]:
        """A column's values. Empty cells are faults, unless `empty` says what they stand for."""
        texts = self.texts(column)
        values, causes = {}, {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = parser(text) if text else empty
            except ValueError as error:
                causes[text] = (
                    f"the cell {cells.BROKEN_CAUSE}"
                    if text == cells.BROKEN_CELL
                    else f"{text[:80]!r} {error}"
                )
        if values.get("") is REQUIRED:
            causes[""] = "a value is needed"
        if causes:
            values |= dict.fromkeys(causes, "" if dtype is object else NONE)
            for row, text in enumerate(texts):
                if text in causes:
                    self.fault(row, column, causes[text])
        return np.fromiter(map(values.__getitem__, texts), dtype, len(texts))

    def names(self, column: str, empty: Any = REQUIRED) -> Names:
        return self.parse(column, self._name, object, empty)

    def _name(self, text: str) -> str:
        if isinstance(text, cells.Scientific) or text == cells.BROKEN_CELL:
            raise ValueError(
                "is what Excel made of the cell; format the column as text and type the name again"
            )
        if self.guessed_encoding:
            require_western(text, self.file)
        return unicodedata.normalize("NFC", str(text))

    def references(
        self, column: str, known: Iterable[str], kind: str, empty: Any = REQUIRED
    ) -> Ints:
        """The index of each cell among the `known` names."""
        index = {name: position for position, name in enumerate(known)}
        suggestions = iter(range(_MOST_SUGGESTIONS))

        def look_up(text: str) -> int:
            if (name := self._name(text)) in index:
                return index[name]
            affordable = len(index) <= 5000 and next(suggestions, None) is not None
            near = difflib.get_close_matches(name[:80], index, n=1) if affordable else []
            raise ValueError(
                f"is an unknown {kind}; "
                + (f"did you mean {near[0]!r}?" if near else "add it, or drop this row")
            )

        return self.parse(column, look_up, np.int64, empty)

    def amounts(self, column: str, empty: Any = REQUIRED, low: float = -np.inf) -> Floats:
        def parse(text: str) -> float:
            if (value := cells.amount(text, self._decimal_mark)) < low:
                raise ValueError(f"is below {low:g}")
            return value

        return self.parse(column, parse, np.float64, empty)

    def wholes(
        self, column: str, low: int, high: int, empty: Any = REQUIRED, dtype: DTypeLike = np.int64
    ) -> NDArray[Any]:
        return self.parse(column, partial(self._whole, low, high), dtype, empty)

    def _whole(self, low: int, high: int, text: str) -> int:
        found = set(cells.readings(text).values())
        wholes = [value for value in found if value % 1 == 0]
        # 1,440 can only be whole in one way, unless the table is known to have a decimal comma.
        if len(wholes) == 1 and not self._decimal_mark:
            value = wholes[0]
        else:
            value = cells.amount(text, self._decimal_mark) if found else np.nan
        if value % 1 != 0 or not low <= value <= high:
            raise ValueError(f"is not a whole number from {low:,} to {high:,}")
        return int(value)

    def block_times(self, column: str, empty: Any = REQUIRED) -> Ints:
        """Minutes, or hours and minutes."""

        def parse(text: str) -> int:
            return self._whole(1, MOST_MINUTES, str(cells.hours_and_minutes(text) or text))

        return self.parse(column, parse, np.int64, empty)

    def times(self, column: str, empty: Any = REQUIRED) -> Ints:
        compact = any(map(cells.is_compact_time, self.texts(column)))
        return self.parse(column, partial(cells.time_of_day, compact=compact), np.int64, empty)

    @cached_property
    def _decimal_mark(self) -> str | None:
        """What the user said, or what a number that fits only one mark shows, or the point if commas part the cells."""
        if self.decimal:
            return self.decimal
        for column in self.numeric:
            for text in dict.fromkeys(self.texts(column)):
                if (
                    not text.isdigit()
                    and not isinstance(text, cells.Number)
                    and len(found := cells.readings(text)) == 1
                ):
                    return next(iter(found))
        return "." if self.delimiter == "," else None

    def require_unique(self, *columns: str) -> None:
        keys = list(
            zip(
                *(
                    [unicodedata.normalize("NFC", text) for text in self.texts(name)]
                    for name in columns
                ),
                strict=True,
            )
        )
        if len(set(keys)) == len(keys):
            return
        first_row: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            if (first := first_row.setdefault(key, row)) != row and all(key):
                what = " with ".join(
                    f"{column} {text!r}" for column, text in zip(columns, key, strict=True)
                )
                self.fault(
                    row,
                    columns[0],
                    f"{what} is repeated from row {self.rows[first]}; keep one of the two",
                )
