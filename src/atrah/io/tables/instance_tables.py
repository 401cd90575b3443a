"""An instance as the tables that its reader takes."""

from atrah.io.formats.write import Columns
from atrah.io.tables.definitions import (
    bans,
    bases,
    connections,
    crew_bases,
    delays,
    due,
    fleets,
    flights,
    hangars,
    itineraries,
    options,
    programme,
    recapture,
    slots_used,
    spacing,
    tails,
    throughs,
    turns,
    work,
)
from atrah.model.instance import Instance


def instance_tables(instance: Instance) -> dict[str, Columns]:
    """Return the columns of each table, by its name. Some rare ones are left out if empty."""
    tables = {
        "flights": flights.write(instance),
        "fleets": fleets.write(instance),
        "options": options.write(instance),
        "bases": bases.write(instance),
        "hangars": hangars.write(instance),
        "turns": turns.write(instance),
        "connections": connections.write(instance),
        "throughs": throughs.write(instance),
    }
    if len(instance.further_checks):
        tables["programme"] = programme.write(instance)
    if len(instance.itineraries):
        tables["itineraries"] = itineraries.write(instance)
    if len(instance.recapture):
        tables["recapture"] = recapture.write(instance)
    if len(instance.crew_bases):
        tables["crew_bases"] = crew_bases.write(instance)
    if len(instance.spacing):
        tables["spacing"] = spacing.write(instance)
    if len(instance.delays):
        tables["delays"] = delays.write(instance.delays, instance.flights)
    if len(instance.later_delays):
        tables["later_delays"] = delays.write(instance.later_delays, instance.flights)
    if instance.period:
        tables["tails"] = tails.write(instance)
        tables["work"] = work.write(instance)
        tables["bans"] = bans.write(instance)
        if len(instance.period.due):
            tables["due"] = due.write(instance)
        if len(instance.period.slots_used):
            tables["slots_used"] = slots_used.write(instance)
    return tables
