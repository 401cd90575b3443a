"""The dive: steer the flow model's LP to whole fleet choices, then route each fleet by swaps.

Where flights find no place on a route, their fleets get layers or their options a surcharge, and another pass follows.
Surcharges are in flights' worth.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.dive.endgame import best_among
from atrah.engine.dive.layering import cheap_to_layer, fly_little, with_layers
from atrah.engine.dive.objective_diving import BRISK, GENTLE, HASTY, Steering
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import flat_model, flow_model
from atrah.engine.lp.side_rows import capped_fleets, priced_fleets
from atrah.engine.lp.starts import carried_over
from atrah.engine.pricing.priced_relaxation import PricedRelaxation, relaxation_of
from atrah.engine.problem import Figures, Incumbent
from atrah.engine.routing.links import Links
from atrah.engine.routing.period.annealer import links_of
from atrah.engine.routing.period.flow_decomposition import traced_links
from atrah.engine.routing.router import Attempt, aircraft_needed, moving_alike, try_routing
from atrah.engine.routing.week.salvage import salvage
from atrah.engine.settings import EngineSettings
from atrah.model.table import NONE, Flags, Floats, Ints, totals
from atrah.network.costs import cost_of_checks, cost_of_choices
from atrah.network.network import Network
from atrah.network.routing import Routing

_LOYALTY = 0.05
"""On leaving the fleet of an earlier plan."""
_FIRST_INERTIA, _MOST_INERTIA = 0.004, 0.05
"""On leaving the fleet of the last pass. Each change may bring a new fault, so it doubles with each pass."""
_SHUNNING = 0.5
"""On an option that found no place. It grows each time."""
_HANDFUL, _SMALL_SHARE = 30, 0.005
"""Surcharges can steer round this many tasks with no place, or this share of all."""
_LARGE_LAYERS_AFTER, _SETBACKS = 4, 8
"""Passes in a row that place no more tasks, after which even large fleets get layers, and after which it ends."""
_MOST_ITERATIONS = 8000
_FEW_TASKS = 500
"""Up to here, many brisk dives and an exact search do better than a gentle dive."""
_FURTHER_AIRCRAFT = 3
"""Times their cost, once the dive has settled for a number. Part of one must not pay."""
_HOURS_IN_HAND = 0.1
"""Of a flight, under each fleet's cap, since the LP is not solved exactly."""
_SMALL_LOSS = 0.4
"""Optional flights that found no place are worth no further pass if they cost less than this share of the gap."""
_HOPE_FOR_CHECKS = 0.9
"""The share of the incumbent's cost of checks that another choice of fleets might do with."""


def dive(
    incumbent: Incumbent,
    settings: EngineSettings,
    budget: Budget,
    rng: np.random.Generator,
    *,
    flat_optimum: Iterate | None = None,
    listed: Flags | None = None,
    favoured: Routing | None = None,
) -> Figures:
    """The first pass keeps to the `listed` options, and leans to the fleets of `favoured`, which need not be valid."""
    search = _Dive(incumbent, settings, budget, rng, flat_optimum)
    if (flat_optimum and not settings.early_layers) or favoured or search.leaves_gap():
        search.run(listed, favoured)
    layered = int(search.relaxation.model.layered.sum())
    return {"passes": search.passes, "rounds": search.rounds, "layered_fleets": layered}


class _Dive:
    def __init__(
        self,
        incumbent: Incumbent,
        settings: EngineSettings,
        budget: Budget,
        rng: np.random.Generator,
        flat_optimum: Iterate | None,
    ) -> None:
        self.incumbent, self.settings, self.budget, self.rng = incumbent, settings, budget, rng
        self.problem, self.network = incumbent.problem, incumbent.problem.network
        model = flow_model(
            self.network,
            cheap_to_layer(self.network) & settings.early_layers,
            self.problem.soft_penalty,
        )
        if flat_optimum and model.layered.any():
            flat_optimum = carried_over(flat_model(self.network, None), flat_optimum, model)
        self.relaxation = relaxation_of(model, budget, flat_optimum)
        self.passes = self.rounds = self._setbacks = 0
        self._paid = np.zeros(0)
        """The whole number of aircraft that it settles for, in each fleet where they cost."""
        self._shunned, self._fewest_unplaced = np.zeros(len(self.network.options)), math.inf

    def leaves_gap(self) -> bool:
        """Solve the LP. Leaving tasks uncovered at any price is a relaxation of flying them, so its bound holds."""
        gap = self.settings.gap
        self.relaxation.converge(
            self.incumbent, 2e-4, _MOST_ITERATIONS, enough=self.incumbent.bound_within(gap)
        )
        return not self.incumbent.within(gap)

    def run(self, listed: Flags | None, favoured: Routing | None) -> None:
        network, attempt = self.network, None
        leaning = loyalty = (
            _LOYALTY * ~favoured.choices(network) if favoured else np.zeros(len(network.options))
        )
        while True:
            chosen = moving_alike(network, self._settle(leaning + self._shunned, listed))
            fleets = Routing.of(network, chosen, np.full(len(chosen), NONE))
            allowed = self._with_aircraft_in_use(chosen)
            value = self._promise(fleets, allowed)
            if math.inf > self.incumbent.value <= value:
                return  # not worth routing
            if not attempt or not np.array_equal(chosen, attempt.chosen):
                attempt = try_routing(
                    allowed, chosen, self.budget, self.rng, self._like(attempt, favoured)
                )
                self.incumbent.offer(routing := salvage(attempt, self.budget, self.rng))
            unplaced = chosen[~routing.choices(network)[chosen]]
            loss = cost_of_choices(network, routing) - cost_of_choices(network, fleets)
            if not routing.uncovered and 0 < loss < _SMALL_LOSS * self.settings.gap * abs(value):
                return
            list_to_blame = value == math.inf and listed is not None
            if not (self._learn(attempt, unplaced) if len(unplaced) else list_to_blame):
                return
            inertia = min(_FIRST_INERTIA * 2 ** (self.passes - 1), _MOST_INERTIA) * (
                value < math.inf
            )
            # Maintenance needs options that a ranking without it does not show, so the list goes.
            leaning, listed = loyalty + inertia * ~fleets.choices(network), None

    def _like(self, attempt: Attempt | None, favoured: Routing | None) -> Links | None:
        """The links that the router starts from."""
        if favoured and (not attempt or not self.network.repeats):
            return links_of(self.network, favoured, firm=True)
        if not self.network.repeats:
            return traced_links(self.relaxation.model, self.relaxation.point.values)
        return attempt.links if attempt else None

    def _with_aircraft_in_use(self, chosen: Ints) -> Network:
        """The router may not take aircraft that cost, beyond those that the LP has paid for or the options need."""
        network, priced = self.network, priced_fleets(self.network)
        if not len(priced):
            return network
        relaxation, aircraft = self.relaxation, network.fleets.aircraft.copy()
        used = self._paid + np.ceil(
            relaxation.point.values[relaxation.model.aircraft_columns] - 0.2
        )
        aircraft[priced] = np.minimum(
            np.maximum(used, aircraft_needed(network, chosen)[priced]), aircraft[priced]
        )
        return replace(network, fleets=replace(network.fleets, aircraft=aircraft))

    def _promise(self, fleets: Routing, allowed: Network) -> float:
        """What a choice of fleets may cost once it is routed."""
        network, checks = (
            self.network,
            _HOPE_FOR_CHECKS * cost_of_checks(self.network, self.incumbent.routing),
        )
        cost = (
            cost_of_choices(network, fleets)
            + checks
            + float(network.fleets.aircraft_cost @ allowed.fleets.aircraft)
        )
        return cost + self.problem.penalties(fleets.missing_tasks(network))

    def _learn(self, attempt: Attempt, unplaced: Ints) -> bool:
        """Change the LP so that the next pass may do better, and tell whether there is hope of that."""
        network, earlier = self.network, self.relaxation
        self._setbacks = 0 if len(unplaced) < 0.9 * self._fewest_unplaced else self._setbacks + 1
        self._fewest_unplaced = min(len(unplaced), self._fewest_unplaced)
        overdue = unplaced[~attempt.unfit[network.options.fleet[unplaced]]]
        needy = (
            np.isin(np.arange(len(network.fleets)), network.options.fleet[overdue])
            & ~earlier.model.layered
        )
        needy &= fly_little(network, attempt.chosen) | (self._setbacks >= _LARGE_LAYERS_AFTER)
        if needy.any():
            model = with_layers(earlier, needy, attempt.chosen, self.problem.soft_penalty)
            self.relaxation, self._setbacks = (
                relaxation_of(model, self.budget, earlier.start_for(model)),
                0,
            )
            return True
        self._shunned[overdue] = 2 * self._shunned[overdue] + _SHUNNING
        return self._setbacks < _SETBACKS and len(overdue) <= max(
            _HANDFUL, _SMALL_SHARE * len(network.tasks)
        )

    def _settle(self, leaning: Floats, listed: Flags | None) -> Ints:
        is_delicate = len(priced_fleets(self.network)) and len(self.network.tasks) > _FEW_TASKS
        manner = (
            HASTY
            if isinstance(self.relaxation, PricedRelaxation)
            else GENTLE
            if is_delicate
            else BRISK
        )
        self._round_aircraft()
        steering = Steering(self.problem, leaning, manner, self.rng)
        chosen = steering.settle(partial(self._solve, listed))
        if manner.left_open and len(
            found := best_among(self.problem, steering.lately_used, leaning, self.budget)
        ):
            chosen = found
        self.passes, self.rounds = self.passes + 1, self.rounds + steering.rounds
        return chosen

    def _round_aircraft(self) -> None:
        """Half an aircraft would leave every flight of a rotation in doubt."""
        relaxation, model = self.relaxation, self.relaxation.model
        if len(model.aircraft_columns) and not self.passes:
            relaxation.approach(model.program, 10 * relaxation.step)
            used = relaxation.point.values[model.aircraft_columns]
            self._paid = np.floor(used + self.rng.uniform(0.3, 0.8, len(used)))

    def _solve(self, listed: Flags | None, surcharge: Floats, careful: bool) -> Floats:
        model = self.relaxation.model
        cost, upper, arcs = (
            model.program.cost.copy(),
            model.program.upper.copy(),
            slice(len(model.arcs)),
        )
        cost[arcs] += surcharge[(choice := self.network.choice[model.arcs.option])]
        cost[model.uncovered_columns] += surcharge[len(self.network.options) :]
        if listed is not None:
            upper[arcs] *= listed[model.arcs.option]
        limit = model.program.limit.copy()
        limit[len(self.network.tasks) + priced_fleets(self.network)] = self._paid
        limit[model.first_side_row :][: len(capped_fleets(self.network))] -= _HOURS_IN_HAND
        upper[model.aircraft_columns] -= self._paid
        cost[model.aircraft_columns] *= _FURTHER_AIRCRAFT
        program = replace(model.program, cost=cost, upper=upper, limit=np.maximum(limit, 0))
        self.relaxation.approach(program, (10 if careful else 1) * self.relaxation.step)
        values = self.relaxation.point.values
        return np.append(
            totals(choice, values[arcs], len(self.network.options)), values[model.uncovered_columns]
        )
