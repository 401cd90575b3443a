"""Tables that make the shuttle week hard to fly."""

from tests.weeks import DATED, FLIGHTS

TOGETHER = f"""{FLIGHTS}
A,HUB,OUT,1,18:00,60
B,OUT,HUB,1,20:00,60
C,HUB,OUT,1,18:00,60
D,OUT,HUB,1,20:00,60
"""
ONLY_BIG = "flight,fleet,cost\n" + "".join(f"{flight},BIG,1\n" for flight in "ABCD")

KINDS = "fleet,check,check_minutes,check_interval_days"
# BIG has an A check at HUB and a B check at OUT, and SMALL an A check at HUB.
PROGRAMME = {
    "programme": f"{KINDS},max_cycles\nBIG,B,900,30,\nBIG,A,600,10,20\nSMALL,A,600,10,\n",
    "bases": "fleet,station,check,check_cost\n"
    "BIG,HUB,,1\nSMALL,HUB,,1\nBIG,HUB,A,10\nSMALL,HUB,A,10\nBIG,OUT,B,100\n",
    "hangars": "station,checks_per_night,check\nHUB,5,\nHUB,1,A\n",
}
# The only tail needs an A check before the second day, and its stay at the base for that is short.
DUE = DATED | {
    "tails": "tail,fleet,station\nN1,BIG,HUB\n",
    "programme": f"{KINDS}\nBIG,A,600,30\n",
    "bases": "fleet,station,check\nBIG,HUB,\nBIG,OUT,A\n",
    "due": "tail,check,check_due\nN1,A,2026-06-08\n",
}
