"""Apply what-ifs to the bases and the hangars, whose rows each have a kind of check."""

from dataclasses import replace

import numpy as np

from atrah.diagnosis.reviser import BadChangeError, Reviser
from atrah.diagnosis.what_if import EVERY, OF_KIND, WhatIf
from atrah.io.formats.cells import time_of_day
from atrah.model.check_kinds import called
from atrah.model.instance import Bases, Hangars, Instance
from atrah.model.table import NONE, Flags, Names


def changed_hangars(instance: Instance, changes: WhatIf) -> Hangars:
    """Any base can be given a limit, so each takes part, with infinity if it has none so far."""
    bases = instance.bases
    hangars = instance.hangars
    # Every base has a row for all kinds together, and one for each further kind that it makes.
    places = [("", station) for station in bases.station.tolist()]
    places += zip(bases.kind, bases.station.tolist(), strict=True)
    limits = dict.fromkeys(places, np.inf)
    limited = zip(hangars.kind, hangars.station.tolist(), strict=True)
    limits.update(zip(limited, hangars.checks_per_night.tolist(), strict=True))
    places = sorted(limits)

    kinds = np.array([kind for kind, _ in places], dtype=object)
    stations = np.array([station for _, station in places], dtype=np.int64)
    capacity = np.array([limits[place] for place in places], dtype=np.float64)
    reviser = Reviser.by_kind(changes, instance.stations.name[stations], kinds)
    capacity = reviser.revised("checks_per_night", capacity)
    is_limited = capacity < np.inf
    return Hangars(
        station=stations[is_limited],
        checks_per_night=capacity[is_limited].astype(np.int64),
        kind=kinds[is_limited],
    )


def changed_bases(instance: Instance, changes: WhatIf) -> Bases:
    """Open bases, set their hours, close bases, and then price the checks at those that remain."""
    bases = instance.bases.append(_new_bases(instance, changes.opened_bases))
    bases = _with_opening_hours(instance, bases, changes.opening_hours)
    is_closed = np.zeros(len(bases), dtype=bool)
    for name in changes.closed_bases:
        is_closed |= _bases_named(instance, bases, name, "what_if.closed_bases")
    bases = bases.take(~is_closed)
    _require_a_base_for_each_kind(instance, bases)
    reviser = Reviser.by_kind(changes, instance.stations.name[bases.station], bases.kind)
    return replace(bases, check_cost=reviser.revised("check_cost", bases.check_cost))


def _new_bases(instance: Instance, names: tuple[str, ...]) -> Bases:
    """Return the bases that are named and do not exist yet. They are always open."""
    if not names:
        return Bases.without_rows()
    possible, exists = _possible_bases(instance)
    station, fleet_at_station = _places(instance, possible)
    of_kind = np.where(possible.kind == "", "", OF_KIND + possible.kind)
    spellings = np.stack([station + of_kind, fleet_at_station + of_kind])
    is_wanted = np.zeros(len(possible), dtype=bool)
    for name in names:
        is_named = (spellings == name).any(axis=0)
        if not is_named.any():
            cause = f"{name!r} is neither a station nor FLEET@STATION"
            if OF_KIND in name:
                cause += ", with or without /KIND for a further kind of check of that fleet"
            raise BadChangeError("what_if.opened_bases", cause)
        is_wanted |= is_named
    return possible.take(is_wanted & ~exists)


def _possible_bases(instance: Instance) -> tuple[Bases, Flags]:
    """List every kind of every fleet at every station, and flag the bases that exist."""
    programme = instance.programme
    base_rows = np.stack([instance.base_rows(level) for level in range(programme.levels)])
    level, fleet, station = np.indices(base_rows.shape).reshape(3, -1)
    midnight = np.zeros_like(fleet)
    kind = programme.kinds(fleet, level).name
    bases = Bases(fleet=fleet, station=station, opens=midnight, closes=midnight, kind=kind)
    has_kind = level < programme.kind_counts[fleet]
    return bases.take(has_kind), base_rows.ravel()[has_kind] != NONE


def _with_opening_hours(instance: Instance, bases: Bases, hours: dict[str, str]) -> Bases:
    opens = bases.opens.copy()
    closes = bases.closes.copy()
    for name in sorted(hours, key=_specificity):
        rows = _bases_named(instance, bases, name, "what_if.opening_hours")
        span = "00:00-00:00" if hours[name] == "always" else hours[name]
        opening, closing = span.split("-")
        opens[rows] = time_of_day(opening)
        closes[rows] = time_of_day(closing)
    return replace(bases, opens=opens, closes=closes)


def _specificity(name: str) -> tuple[bool, bool, bool]:
    """All bases yield to a station, that to one fleet there, and each of these to its one kind."""
    is_everywhere = name.partition(OF_KIND)[0] == EVERY
    return not is_everywhere, "@" in name, OF_KIND in name


def _bases_named(instance: Instance, bases: Bases, name: str, dotted_key: str) -> Flags:
    """Flag the bases that `*`, `STATION` or `FLEET@STATION` stands for. There must be some.

    Each stands for every kind of check, unless `/KIND` follows, or `/` for the fleet's own.
    """
    rows = np.zeros(len(bases), dtype=bool)
    for place in (EVERY, *_places(instance, bases)):
        rows |= (place == name) | (place + OF_KIND + bases.kind == name)
    if not rows.any():
        raise BadChangeError(dotted_key, f"{name!r} is not a base")
    return rows


def _places(instance: Instance, bases: Bases) -> tuple[Names, Names]:
    """Name each base as `STATION`, and as `FLEET@STATION`."""
    station = instance.stations.name[bases.station]
    return station, instance.fleets.name[bases.fleet] + "@" + station


def _require_a_base_for_each_kind(instance: Instance, bases: Bases) -> None:
    """The tables may not leave a further kind without a base, and so a what-if may not."""
    kinds = instance.further_checks
    with_base = set(zip(bases.fleet.tolist(), bases.kind, strict=True))
    for fleet, kind in zip(kinds.fleet.tolist(), kinds.name, strict=True):
        if (fleet, kind) not in with_base:
            cause = (
                f"{instance.fleets.name[fleet]} would have no base for its {called(kind)}; "
                f"open one as STATION{OF_KIND}{kind}, "
                f"or close a station for the own check alone as STATION{OF_KIND}"
            )
            raise BadChangeError("what_if.closed_bases", cause)
