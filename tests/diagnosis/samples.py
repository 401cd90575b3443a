"""Tables that make the shuttle week hard to fly."""

from tests.weeks import FLIGHTS

TOGETHER = f"""{FLIGHTS}
A,HUB,OUT,1,18:00,60
B,OUT,HUB,1,20:00,60
C,HUB,OUT,1,18:00,60
D,OUT,HUB,1,20:00,60
"""
ONLY_BIG = "flight,fleet,cost\n" + "".join(f"{flight},BIG,1\n" for flight in "ABCD")
