"""Text that a spreadsheet would run as a formula.

Our CSV files put an apostrophe before it and quotation marks round both: `"'=1+1"`. Reading takes the apostrophe off
again. Without the quotation marks it is part of the name, as in files that were written before or elsewhere.
"""

import re

_LIKE_A_FORMULA = re.compile(r"'*[-+=@\t\r]")
_GUARDED = re.compile(rb"""(?<![^,\n])"'(?='*[-+=@\t\r])""")


def guarded(text: str) -> str:
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def unguarded(csv: bytes) -> bytes:
    return _GUARDED.sub(b'"', csv) if b"\"'" in csv else csv
