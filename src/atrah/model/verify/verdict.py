"""What the verifier says of a plan."""

from dataclasses import dataclass, field
from typing import NamedTuple

from atrah.model.passengers import Passengers


class Breach(NamedTuple):
    """One place at which a plan breaks a rule."""

    rule: int
    """The rule's number in the manual."""
    cause: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.cause}"


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks. Its cost and its aircraft are known once rule 1 holds."""

    breaches: list[Breach]
    cost: float | None = None
    """All costs less all revenue."""
    aircraft: dict[str, int] = field(default_factory=dict)
    """By the name of each fleet, the aircraft that the plan takes."""
    cost_parts: dict[str, float] = field(default_factory=dict)
    """The amounts that sum to the cost, by name."""
    passengers: Passengers | None = field(default=None, compare=False, repr=False)
    """Whom the plan carries, if the instance has itineraries."""

    @property
    def valid(self) -> bool:
        """Whether the plan keeps every rule."""
        return not self.breaches
