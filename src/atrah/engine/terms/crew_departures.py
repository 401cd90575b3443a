"""The departures that a crew could fly on with, after it has landed away from its bases."""

from dataclasses import dataclass

import numpy as np

from atrah.engine.terms.legs import Legs
from atrah.model.clock import DAY, WEEK
from atrah.model.crews import CREW_WAITS
from atrah.model.table import NONE, Flags, Ints, Table
from atrah.network.crews import Crews
from atrah.network.network import Network

_LONGER_THAN_ANY_CLOCK = 2**24
"""Minutes. It makes one sorted number of a place and a time."""
_LAST_DAY_TO_LAST_DUE = 2 * DAY
"""`Commitments.last_due` is the end of the day after a period's last."""


@dataclass(frozen=True, eq=False)
class Landings(Table):
    """The legs that are lonely unless a departure of their fleet follows."""

    away: Ints
    """The row of `Crews.away`."""
    minute: Ints
    """When it lands. In a week, that may be before its start or after its end."""
    option: Ints
    """As in `Legs`."""


@dataclass(frozen=True, eq=False)
class Onward(Table):
    """By landing, the two ranges of `Departures` that keep it from being lonely."""

    soon_start: Ints
    soon_stop: Ints
    rested_start: Ints
    rested_stop: Ints

    @property
    def is_empty(self) -> Flags:
        has_none_soon = self.soon_start == self.soon_stop
        return np.asarray(has_none_soon & (self.rested_start == self.rested_stop))

    def differs_from(self, other: "Onward") -> Flags:
        """Tell, row by row, whether another table has other ranges."""
        differs = [column != getattr(other, name) for name, column in self.columns().items()]
        return np.asarray(np.any(differs, axis=0))


def away_landings(network: Network, crews: Crews, legs: Legs) -> Landings:
    """Pick the legs that may be lonely."""
    away = crews.away_rows(legs.flight, legs.fleet)
    minute = crews.timetable.departure[legs.flight] + legs.shift + crews.away.block[away]
    may_be_lonely = away != NONE
    if not network.repeats:
        # The flights after the period are not known, so a landing on its last day is not judged.
        may_be_lonely &= minute < network.dated.last_due - _LAST_DAY_TO_LAST_DUE
    return Landings(away, minute, legs.option).take(may_be_lonely)


class Departures:
    """Some legs in the order of their fleets, their origins and the minutes at which they leave.

    Those of a week are there for two weeks, so that a wait may run into Monday.
    """

    def __init__(self, network: Network, crews: Crews, legs: Legs) -> None:
        self._crews = crews
        self._repeats = network.repeats
        timetable = crews.timetable
        minute = timetable.departure[legs.flight] + legs.shift
        moment = self._moments(legs.fleet, timetable.origin[legs.flight], minute)
        option = legs.option
        if self._repeats:
            moment = np.append(moment, moment + WEEK)
            option = np.tile(option, 2)
        order = np.argsort(moment, kind="stable")
        self._moment = moment[order]
        self.option = option[order]
        """By departure, as in `Legs`."""

    def after(self, away: Ints, earliest: Ints, latest: Ints) -> Onward:
        """Find the departures that suit a landing at any minute from `earliest` to `latest`."""
        crews = self._crews
        fleet = crews.away.fleet[away]
        station = crews.timetable.destination[crews.away.flight[away]]
        first = self._moments(fleet, station, earliest)
        last = first + latest - earliest
        soon_stop = np.searchsorted(self._moment, last + CREW_WAITS, side="right")
        rested_start = np.searchsorted(self._moment, first + crews.rules.rest[fleet])
        rested_stop = np.searchsorted(self._moment, last + DAY, side="right")
        return Onward(
            soon_start=np.searchsorted(self._moment, first),
            soon_stop=soon_stop,
            # A rest may be shorter than the longest wait, or longer than a day.
            rested_start=np.clip(rested_start, soon_stop, rested_stop),
            rested_stop=rested_stop,
        )

    def any_certain(self, onward: Onward) -> Flags:
        """Tell which landings have a departure that is flown whatever the problem's options are."""
        before = np.append(0, np.cumsum(self.option == NONE))
        soon = before[onward.soon_stop] - before[onward.soon_start]
        rested = before[onward.rested_stop] - before[onward.rested_start]
        return np.asarray(soon + rested > 0)

    def _moments(self, fleet: Ints, station: Ints, minute: Ints) -> Ints:
        place = station * len(self._crews.rules) + fleet
        if self._repeats:
            minute = minute % WEEK
        return np.asarray(place * _LONGER_THAN_ANY_CLOCK + minute)
