"""The settings of the engines."""

from typing import Literal

from pydantic import Field

from atrah.section import Section

EngineName = Literal["branch_and_price", "arc_flow", "dive"]
Root = Literal["exact", "quick", "if_needed"]


class BranchAndPriceSettings(Section):
    """What users may set of column generation and branching, for every solve of a run."""

    routes_per_network: int = Field(6, ge=1)
    """The most routes that one round of pricing takes from each layer, which is a fleet's network
    for the routes that start on one day. They have no task in common.
    """
    box_width: float = Field(0.002, gt=0)
    """How far a task's dual may first move from its estimate, as a share of a flight's typical
    worth.
    """
    columns_per_row: float = Field(3, ge=1)
    """The master is cleaned up when it holds more routes than this for each of its rows."""
    column_threshold: float = Field(0.5, ge=0, le=1)
    """A plunge, which is a depth-first search for a plan, fixes a route whose fractional value is
    above this (the thesis's decision 1).
    """
    pair_threshold: float = Field(0.5, ge=0, le=1)
    """With no route to fix, a plunge imposes a pair of successive flights whose value is above
    this, and forbids it if that fails (decision 3).
    """
    batch_share: float = Field(0.4, ge=0, le=1)
    """A plunge decides this share of the routes, or pairs, with a value above a half at one node.
    With 0, it decides only one.
    """
    most_children: int = Field(3, ge=1)
    """With no route or pair above its threshold, a plunge fixes each of this many routes in a
    child of its own (decision 2).
    """
    most_backtracks: int = Field(10, ge=0)
    """The most dead ends from which a plunge backtracks before it gives up."""
    rounding: bool = True
    """Whether a dive looks for a first plan before the tree does. The thesis has none.

    Without it, a plunge that has begun is finished whatever the limit on nodes.
    """


class EngineSettings(Section):
    """The settings of one solve. The stages fill them in from the run's settings."""

    engine: EngineName = "branch_and_price"
    gap: float = 0.0
    """The solve stops once its plan is proven to be within this share of the optimum."""
    most_nodes: int | None = None
    """The nodes of the search tree after which the solve stops, or None for no limit."""
    early_layers: bool = False
    """Whether a dive gives small fleets their layers from the start, which is slower and comes
    closer to the optimum.
    """
    root: Root = "exact"
    """How far branch-and-price takes its root LP when the gap is closed already: to its optimum
    (`exact`), until it stalls (`quick`), or no further (`if_needed`).
    """
    branch_and_price: BranchAndPriceSettings = BranchAndPriceSettings()
