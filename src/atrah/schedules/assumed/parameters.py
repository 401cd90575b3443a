"""The figures that an import assumes where a schedule is silent. Its notes quote most of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FleetParameters:
    """A first guess at a fleet and its bases: a narrow-body jet with a weekly check."""

    turn_minutes: int = 30
    check_minutes: int = 300
    check_interval_days: int = 7
    seats: int = 150
    """For a type whose seats the schedule does not give, and for the cost of a freighter."""
    hourly_cost_of_aircraft: int = 1000
    hourly_cost_of_seat: int = 25
    range_factor: float = 1.1
    """Times the longest planned flight. A higher one opens more flights to the fleet."""
    spare_share: float = 0.1
    """Aircraft on top of those that the flights need. More of them make checks easier to fit."""
    busiest_bases: int = 3
    """This many of a fleet's busiest stations are bases."""
    base_share: float = 0.1
    """A station with this share of a fleet's departures is a base too."""
    long_wait_days: int = 5
    """A wait away from a base that leaves too few days to fly there and back between checks."""
    swapped_share: float = 0.02
    """The share of turns that are short only on paper, in a record with swapped tails."""


@dataclass(frozen=True)
class FerryParameters:
    """How the empty flights that an import offers are timed."""

    ground_minutes: int = 60
    """In a week, the time between a ferry and the flight that it serves."""
    taxi_minutes: int = 30
    """With `km_a_minute`, this times a ferry between stations that no flight joins."""
    km_a_minute: int = 13
    slack_for_two: int = 300
    """With this many minutes to spare, enough for a check, a ferry is offered early and late."""


FLEET = FleetParameters()
FERRY = FerryParameters()
