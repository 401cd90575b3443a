"""The order in which reports list the kinds of check, and how the page marks each."""

from typing import NamedTuple

import numpy as np

from atrah.model.check_kinds import called
from atrah.model.instance import Instance

# The two lengths have no common factor, so that 42 kinds have a mark of their own.
_SYMBOLS = "◆▲●■★▼✚"
_COLOURS = ("#00695c", "#1f4fb3", "#6d4c41", "#ad1457", "#5d6b00", "#b34700")
"""All are dark enough for white letters."""
_INK = "#1c2530"


class KindStyle(NamedTuple):
    """How a kind looks. Its symbol tells it from the others where colours do not."""

    name: str
    called: str
    """As in "A check"."""
    symbol: str
    colour: str


def kind_names(instance: Instance) -> list[str]:
    """List the names of all fleets' kinds, from the empty one of their own to the longest."""
    further = instance.further_checks
    by_interval = further.name[np.argsort(further.interval_days, kind="stable")]
    return ["", *dict.fromkeys(by_interval.tolist())]


def kind_styles(instance: Instance) -> dict[str, KindStyle]:
    """Give each kind its looks, by name. A fleet's own check is a plain dark bar."""
    styles = {"": KindStyle("", called(""), symbol="", colour=_INK)}
    for number, name in enumerate(kind_names(instance)[1:]):
        symbol = _SYMBOLS[number % len(_SYMBOLS)]
        styles[name] = KindStyle(name, called(name), symbol, _COLOURS[number % len(_COLOURS)])
    return styles
