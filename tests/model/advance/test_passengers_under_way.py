"""What `advance` makes of itineraries, recapture, crew bases and spacing."""

import datetime

import pytest

from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.advance import advanced
from atrah.model.verify import verify
from tests.weeks import DATED, DATED_FLIGHTS, saved

ITINERARIES = "itinerary,flight_1,flight_2,fare,demand\n"
RECAPTURE = "from_itinerary,to_itinerary,rate\n"
TABLES = DATED | {
    "flights": f"{DATED_FLIGHTS},drop_cost\nA,FAR,OUT,2026-06-08,08:00,60,\n"
    "B,OUT,HUB,2026-06-08,10:00,60,9\nC,HUB,OUT,2026-06-09,08:00,60,9\n"
    "D,OUT,HUB,2026-06-09,10:00,60,9\n",
    "fleets": "fleet,turn_minutes,seats,lonely_cost\nBIG,30,100,1\nSMALL,30,50,1\n",
    "bases": None,
    "tails": "tail,fleet,station\nN1,BIG,FAR\nN2,SMALL,OUT\n",
}


@pytest.fixture
def left(week, tmp_path):
    """Advance until A has left, on a plan that flies all with BIG. Gives the folder of the rest."""

    def advance(**tables):
        instance = read_instance(week(**TABLES | tables))
        (tmp_path / "plan.csv").write_text("flight,tail,check_before\nA,N1,\nB,N1,\nC,N1,\nD,N1,\n")
        to = datetime.datetime.fromisoformat("2026-06-08 08:30")
        return saved(advanced(instance, read_plan(tmp_path / "plan.csv"), to), tmp_path / "left")

    return advance


def test_those_who_have_boarded_keep_a_flight_with_seats_for_them(left):
    folder = left(itineraries=f"{ITINERARIES}P,A,,300,30\nQ,A,B,200,90\nR,A,B,1,5\nS,C,D,50,7\n")
    assert (folder / "itineraries.csv").read_text() == f"{ITINERARIES}Q,B,,200,70\nS,C,D,50,7\n"
    rest = read_instance(folder)
    assert rest.fleets.name[rest.options.fleet[rest.options.flight == 0]].tolist() == ["BIG"]
    assert rest.flights.drop_cost.tolist() == [float("inf"), 9, 9]
    (folder / "plan.csv").write_text("flight,tail,check_before\nB,N1,\nC,N1,\nD,N1,\n")
    verdict = verify(rest, read_plan(folder / "plan.csv"))
    assert verdict.valid
    assert verdict.passengers.passengers.tolist() == [70, 7]


def test_recapture_across_the_cut_is_settled_as_the_plan_has_it(left):
    """P spills 40, of whom 20 take R. S spills onto P's flight in vain."""
    folder = left(
        itineraries=f"{ITINERARIES}P,A,,300,140\nR,C,,100,10\nS,D,,100,10\n",
        recapture=f"{RECAPTURE}P,R,0.5\nS,P,0.1\nS,R,0.2\n",
    )
    assert read_instance(folder).itineraries.demand.tolist() == [30, 10]
    assert (folder / "recapture.csv").read_text() == f"{RECAPTURE}S,R,0.2\n"


def test_those_who_took_an_earlier_flight_do_not_fly_again(left):
    """S spills 60, and P has room for 20 of them, which takes 40 of S's demand."""
    folder = left(
        itineraries=f"{ITINERARIES}P,A,,100,80\nS,D,,100,160\n", recapture=f"{RECAPTURE}S,P,0.5\n"
    )
    assert read_instance(folder).itineraries.demand.tolist() == [120]


def test_a_period_whose_itineraries_are_all_past_has_none(left):
    assert len(read_instance(left(itineraries=f"{ITINERARIES}P,A,,100,80\n")).itineraries) == 0


def test_spacing_and_crew_bases_keep_to_the_flights_and_stations_that_are_left(left):
    spacing = "from_flight,to_flight,minutes,cost\n"
    folder = left(
        spacing=f"{spacing}A,B,200,1\nB,D,60,2\n", crew_bases="fleet,station\nBIG,FAR\nBIG,HUB\n"
    )
    assert (folder / "spacing.csv").read_text() == f"{spacing}B,D,60,2\n"
    assert read_instance(folder).crew_bases.station.tolist() == [0]
