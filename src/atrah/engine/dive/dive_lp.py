"""The LP that a dive solves again and again, under changing surcharges."""

from dataclasses import replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.dive.layering import with_layers
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel, flat_model, flow_model
from atrah.engine.lp.program import Program
from atrah.engine.lp.starts import carried_over
from atrah.engine.pricing.priced_relaxation import PricedRelaxation, relaxation_of
from atrah.engine.problem import Problem
from atrah.engine.terms.side_constraints import Block
from atrah.model.table import Flags, Floats, Ints
from atrah.network.network import Network

_CAREFUL_STEPS = 10
"""A careful solve may take this many times the iterations of a usual one."""


class DiveLp:
    """A relaxation of a problem, with the columns that its terms have rounded.

    Surcharges and values are *by choice*: an entry for each option, and then one for each task,
    which stands for leaving it uncovered. The arc copies that are left to the router count under
    their `Network.choice`.
    """

    def __init__(
        self, problem: Problem, layered: Flags, budget: Budget, flat_optimum: Iterate | None
    ) -> None:
        self._problem = problem
        self._network = problem.network
        self._budget = budget
        model = flow_model(self._network, layered, problem.soft_penalty)
        start = flat_optimum
        if flat_optimum and layered.any():
            start = carried_over(flat_model(self._network, None), flat_optimum, model)
        self.relaxation = relaxation_of(model, budget, start)
        self.solves = 0
        self._open_options: Flags | None = None
        self._rounded = {term: np.zeros(0) for term in model.spans}

    @property
    def model(self) -> FlowModel:
        return self.relaxation.model

    @property
    def prices_routes(self) -> bool:
        """Whether its columns are generated, so that it is never quite solved."""
        return isinstance(self.relaxation, PricedRelaxation)

    @property
    def has_rounded_terms(self) -> bool:
        return any(len(rounded) for rounded in self._rounded.values())

    def round_terms(self, rng: np.random.Generator) -> None:
        """Let the terms round the columns that must be whole before any task is settled."""
        model = self.model
        for term, span in model.spans.items():
            if term.rounds_first(self._network):
                self.relaxation.approach(model.program, _CAREFUL_STEPS * self.relaxation.step)
                self._rounded[term] = term.rounded(self.relaxation.point.values[span.columns], rng)

    def keep_to(self, options: Flags | None) -> None:
        """Close all but some options in the solves that follow. None opens all."""
        self._open_options = options

    def solve(self, surcharge: Floats, *, careful: bool) -> Floats:
        """Go on from the last point under a surcharge in money, and return the values."""
        steps = _CAREFUL_STEPS if careful else 1
        self.solves += 1
        self.relaxation.approach(self._program(surcharge), steps * self.relaxation.step)
        model = self.model
        values = self.relaxation.point.values
        return np.append(model.choice_values(values), values[model.uncovered_columns])

    def add_layers(self, fleets: Flags, chosen: Ints) -> None:
        """Give more fleets layers, which hold at least their chosen options."""
        model = with_layers(self.relaxation, fleets, chosen, self._problem.soft_penalty)
        self.relaxation = relaxation_of(model, self._budget, self.relaxation.start_for(model))

    def leave_more_room(self, fleets: Flags) -> None:
        """Let the terms make the LP stricter for some fleets that the router has failed."""
        network = self.model.network
        for term in self.model.spans:
            network = term.with_more_room(network, fleets)
        if network is not self.model.network:
            model = flow_model(network, self.model.layered, self._problem.soft_penalty)
            self.relaxation = relaxation_of(model, self._budget, self.relaxation.start_for(model))

    def network_for_router(self, chosen: Ints) -> Network:
        """Return the network in which a router may use no more than the LP has paid for."""
        network = self._network
        values = self.relaxation.point.values
        for term, span in self.model.spans.items():
            network = term.for_router(network, chosen, values[span.columns], self._rounded[term])
        return network

    def _program(self, surcharge: Floats) -> Program:
        model = self.model
        cost = model.program.cost.copy()
        upper = model.program.upper.copy()
        limit = model.program.limit.copy()
        cost[model.flight_columns] += surcharge[self._network.choice[model.arcs.option]]
        cost[model.uncovered_columns] += surcharge[len(self._network.options) :]
        if self._open_options is not None:
            upper[np.flatnonzero(~self._open_options[model.arcs.option])] = 0
        for term, (rows, columns) in model.spans.items():
            block = Block(limit[rows], cost[columns], upper[columns])
            term.adjust_for_dive(self._network, block, self._rounded[term])
        return replace(model.program, cost=cost, upper=upper, limit=limit)
