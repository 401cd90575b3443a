"""The costs and limits that span flights, each in a file of its own.

The flow model, the dive and the searches loop over `terms_of(network)`, and know no term by name.
To add one, subclass `Term` and put it into `TERMS`.
"""

from atrah.engine.terms.aircraft import Aircraft
from atrah.engine.terms.booked_work import BookedWork
from atrah.engine.terms.check_costs import CheckCosts
from atrah.engine.terms.hangars import Hangars
from atrah.engine.terms.lonely_flights import LonelyFlights
from atrah.engine.terms.long_checks import LongChecks
from atrah.engine.terms.main_fleets import MainFleets
from atrah.engine.terms.passengers import Passengers
from atrah.engine.terms.series_shifts import SeriesShifts
from atrah.engine.terms.spacing import Spacing
from atrah.engine.terms.term import Term
from atrah.engine.terms.weekly_hours import WeeklyHours
from atrah.network.network import Network

AIRCRAFT = Aircraft()
TERMS: tuple[Term, ...] = (
    CheckCosts(),
    AIRCRAFT,
    Hangars(),
    WeeklyHours(),
    SeriesShifts(),
    MainFleets(),
    LonelyFlights(),
    Spacing(),
    Passengers(),
    BookedWork(),
    LongChecks(),
)
"""In the order of their rows and columns in the flow model."""


def terms_of(network: Network) -> list[Term]:
    """List the terms that a network has any use for."""
    return [term for term in TERMS if term.applies_to(network)]


def has_relaxed_term(network: Network) -> bool:
    """Tell whether an LP understates some cost of the network even for a whole solution."""
    return any(term.is_relaxed_in_lp for term in terms_of(network))
