"""Times with seconds, as records of flown flights have them. A plan counts in whole minutes."""

import re
from dataclasses import replace

from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, time_of_day

_DOTTED_TIME = re.compile(
    r"(?<![^\sT])([0-2]?\d)\.([0-5]\d)\.([0-5]\d)(?!\d|,? +\d|T\d)",  # a date has a time after it
    re.ASCII,
)
_SECONDS = re.compile(r"(?<=\d:\d\d):([0-5]\d)([.,]\d+)?(?!\d)", re.ASCII)
_DAY_FRACTION = re.compile(r"0[.,]\d{4,}", re.ASCII)
_WHOLE_MINUTE = 0.1
"""Minutes by which a spreadsheet's fraction of a day may miss the minute that it stands for."""


def with_colons(sheet: Sheet) -> Sheet:
    """The sheet with times such as 09.14.00 written as 09:14:00."""
    cells = dict(sheet.cells)
    for column in cells.keys() & {"departure", "arrival"}:
        dotted = filter(_DOTTED_TIME.search, set(cells[column]))
        rewritten = {text: _DOTTED_TIME.sub(r"\1:\2:\3", text) for text in dotted}
        if rewritten:
            cells[column] = [rewritten.get(text, text) for text in cells[column]]
    return replace(sheet, cells=cells)


def split_seconds(text: str) -> tuple[str, int]:
    """A time or a duration without its seconds, and those seconds."""
    if found := _SECONDS.search(text):
        return text[: found.start()] + text[found.end() :], int(found[1])
    if _DAY_FRACTION.fullmatch(text):
        minutes = float(text.replace(",", ".")) * DAY
        if abs(minutes - round(minutes)) >= _WHOLE_MINUTE:
            return time_of_day(int(minutes)), round(60 * (minutes % 1))
    return text, 0
