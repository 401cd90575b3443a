"""What the verifier says of a plan."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Breach(NamedTuple):
    rule: int
    cause: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.cause}"


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks. Cost and aircraft are known once rule 1 holds."""

    breaches: list[Breach]
    cost: float | None = None
    aircraft: dict[str, int] = field(default_factory=dict)
    cost_parts: dict[str, float] = field(default_factory=dict)
    """They sum to the cost."""

    @property
    def valid(self) -> bool:
        return not self.breaches
