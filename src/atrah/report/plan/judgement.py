"""Judge a plan with the passengers that came with it, and tell where those are from."""

from dataclasses import dataclass, field

from atrah.io.tables.passengers_file import GivenPassengers
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify import verify
from atrah.model.verify.verdict import Verdict


@dataclass(frozen=True)
class Judgement(Verdict):
    """A verdict that knows whether its passengers were given or found."""

    passengers_from: str | None = field(default=None, compare=False)
    """Where the passengers were read. None if the best were found, or if there are none."""

    def passengers_in_words(self) -> str:
        """Say which passengers the plan was judged with. The text is empty if there were none."""
        if self.passengers is None:
            return ""
        carried = f"{self.passengers.passengers.sum():,.0f} passengers"
        fares = f"who pay {0 - self.cost_parts['fares']:,.2f}"
        if self.passengers_from is None:
            return f"judged with the best {carried} that it can carry, {fares}"
        return f"judged with the {carried} of {self.passengers_from}, {fares}"


def judged(instance: Instance, plan: Plan, given: GivenPassengers | None) -> Judgement:
    """Judge a plan with the given passengers or, with None, with the best that it can carry."""
    if given is None:
        return Judgement(**vars(verify(instance, plan)))
    verdict = verify(instance, plan, given.passengers)
    return Judgement(**vars(verdict), passengers_from=given.place)
