"""Text that a spreadsheet would run as a formula.

Our CSV files put an apostrophe before it and quotation marks round both: `"'=1+1"`. Reading takes
the apostrophe off again. Without the quotation marks the apostrophe is part of the name, as it is
in files from earlier releases and other programs.
"""

import re

_LIKE_A_FORMULA = re.compile(r"'*[-+=@\t\r]")
_GUARD = re.compile(rb"""(?<![^,\n])"'(?='*[-+=@\t\r])""")
"""A quotation mark and an apostrophe that start a cell, before text like a formula."""


def guarded(text: str) -> str:
    """Put an apostrophe before a text that looks like a formula."""
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def unguarded(csv: bytes) -> bytes:
    """Remove the guarding apostrophes from the quoted cells of a CSV file."""
    if b"\"'" not in csv:  # much quicker than the pattern
        return csv
    return _GUARD.sub(b'"', csv)
