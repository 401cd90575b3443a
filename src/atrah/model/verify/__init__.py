"""The verifier: the rules of a valid plan, read straight off the instance.

It is the last guard against a wrong plan, so it shares no logic with the networks and the solvers.
The rules have the numbers that they have in the manual.
"""

from atrah.model.instance import Instance
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.verify.period import verify_period
from atrah.model.verify.verdict import Verdict
from atrah.model.verify.week import verify_week


def verify(
    instance: Instance, plan: Plan, passengers: Passengers | None = None, *, partial: bool = False
) -> Verdict:
    """Judge a plan with its passengers or, given none, with the best that it can carry.

    A `partial` plan may leave flights out, and must keep every other rule.
    """
    if instance.period:
        return verify_period(instance, plan, passengers, partial=partial)
    return verify_week(instance, plan, passengers, partial=partial)
