"""What it takes to call a stage by itself, or to read its figures after a run."""

import numpy as np

import atrah
from atrah.engine.budget import Budget
from atrah.network.routing import Routing
from atrah.stages.step import Context

ENGINES = ["branch_and_price", "arc_flow", "dive"]


def new_context():
    return Context(Budget(), np.random.default_rng(0))


def routing_of(fleet, successor):
    """Make a routing from each flight's fleet and successor, with every flight needed."""
    return Routing(
        fleet=np.array(fleet),
        successor=np.array(successor),
        copy_id=np.zeros(len(fleet), dtype=np.int64),
        needed=np.ones(len(fleet), dtype=bool),
    )


def stage_figures(instance, **settings):
    """Solve with no rounds of LNS, and return the figures of each step by its label."""
    return atrah.solve(instance, settings={"lns.rounds": 0, **settings}).summary["stages"]
