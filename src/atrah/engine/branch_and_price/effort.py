"""The counts and times that branch-and-price reports."""

from dataclasses import dataclass
from typing import Literal

BranchingRule = Literal["fixed_column", "several_columns", "flight_pair", "fleet_choice"]
"""The first three are the thesis's decisions. The last requires or bars one option."""


@dataclass
class Effort:
    """The work of one solve, in the figures of the thesis's tables 2.3 and 2.4."""

    iterations: int = 0
    columns: int = 0
    nodes: int = 0
    depth: int = 0
    backtracks: int = 0
    fixed_column: int = 0
    several_columns: int = 0
    flight_pair: int = 0
    fleet_choice: int = 0
    master_seconds: float = 0.0
    pricing_seconds: float = 0.0
    root_lp: float | None = None

    def count_node(self, depth: int) -> None:
        """Count a node that is solved at this depth of the tree."""
        self.nodes += 1
        self.depth = max(self.depth, depth)

    def count_branching(self, rule: BranchingRule) -> None:
        """Count one use of a branching rule, in the field of its name."""
        setattr(self, rule, getattr(self, rule) + 1)
