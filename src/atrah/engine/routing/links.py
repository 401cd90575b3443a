"""Which task follows which: what a router can start from, and what it ends with."""

from typing import NamedTuple

from atrah.model.table import Flags, Ints


class Links(NamedTuple):
    """Successive tasks of the same aircraft, by task. Unlike a routing, they need not be valid."""

    following: Ints
    """The next task, also across a check. NONE for a task that has none, or is not flown."""
    check: Flags
    """Whether a check lies between the two."""
    are_firm: bool = False
    """Whether a router that starts from them should rather keep them than save on checks."""
