"""A week with itineraries whose best passengers can be worked out by hand."""

from tests.weeks import DATED, FLEETS

# A and B are Monday's round trip, and C and D Tuesday's. No itinerary takes D.
MARKET = {
    "fleets": f"{FLEETS},seats\nBIG,1,30,240,2,100\nSMALL,1,30,240,2,50\n",
    "options": "flight,fleet,cost\n" + "".join(f"{f},BIG,1000\n{f},SMALL,600\n" for f in "ABCD"),
    "itineraries": "itinerary,flight_1,flight_2,fare,demand\n"
    "=a,A,,100,60\nab,A,B,300,30\nc,C,,80,10\n",
    "recapture": "from_itinerary,to_itinerary,rate\n=a,c,0.5\n",
}
# SMALL carries the 30 of `ab` and 20 of `=a`. Of the 40 turned away, 20 fly `c`, with its own 10.
SMALL_PLAN = """flight,fleet,next_flight,ground_minutes,check_after
A,SMALL,B,60,false
B,SMALL,C,1260,true
C,SMALL,D,60,false
D,SMALL,A,8460,true
"""
SMALL_FARES = 30 * 300 + 20 * 100 + 30 * 80
SMALL_COST = 4 * 600 - SMALL_FARES
# BIG carries all who want to fly.
BIG_PLAN = SMALL_PLAN.replace("SMALL", "BIG")
BIG_FARES = 30 * 300 + 60 * 100 + 10 * 80
BIG_COST = 4 * 1000 - BIG_FARES

DATED_MARKET = MARKET | {
    "flights": DATED["flights"],
    "fleets": "fleet,turn_minutes,check_minutes,check_interval_days,seats\n"
    "BIG,30,240,3,100\nSMALL,30,240,3,50\n",
    "tails": "tail,fleet,station\nN1,SMALL,HUB\n",
}
DATED_PLAN = "flight,tail,check_before\n" + "".join(f"{f},N1,false\n" for f in "ABCD")
