import pytest

import atrah
from tests.weeks import FLEETS, FLIGHTS

TWO_ROUND_TRIPS_AT_ONCE = f"""{FLIGHTS}
A,HUB,OUT,1,18:00,60
B,OUT,HUB,1,20:00,60
C,HUB,OUT,1,18:00,60
D,OUT,HUB,1,20:00,60
"""


def test_one_more_aircraft_is_worth_what_it_would_gain(week):
    fleets = f"{FLEETS}\nBIG,1,30,240,2\nSMALL,2,30,240,2\n"
    result = atrah.solve(week(flights=TWO_ROUND_TRIPS_AT_ONCE, fleets=fleets), strategy="compact")
    assert result.summary["aircraft_worth"] == pytest.approx({"BIG": 200, "SMALL": 0}, abs=0.1)
