"""Put the passengers' fares into the costs of a network's options."""

from dataclasses import dataclass, replace

import numpy as np

from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, totals
from atrah.network.network import Network
from atrah.network.travel import Cabins, DemandPrices, Travel, net_fares


@dataclass(frozen=True)
class SplitParameters:
    """The subgradient method that makes the split fares overstate the revenue less."""

    first_steps: int = 20
    """While the network is built, and every fleet of a flight is as likely as any other."""
    first_step_size: float = 0.5
    demand_step: float = 0.3
    """The step of a demand's price, in fares, for each unit of step size."""
    least_share: float = 1e-3
    """A share of nothing could never grow again."""


PARAMETERS = SplitParameters()


def with_passengers(network: Network, instance: Instance) -> Network:
    """Give a finished network the instance's passengers, with a first split of their fares."""
    if not len(instance.itineraries):
        return network
    travel = Travel.split_by(instance.market, instance.flights.block)
    options = network.options
    is_first_copy = np.diff(options.task * len(network.fleets) + options.fleet, prepend=NONE) != 0
    evenly = is_first_copy / totals(options.task, is_first_copy, len(network.tasks))[options.task]
    network = replace(network, travel=travel)
    return with_better_split(network, evenly, PARAMETERS.first_steps, PARAMETERS.first_step_size)


def with_better_split(network: Network, values: Floats, steps: int, step_size: float) -> Network:
    """Move the split, so that it overstates less what options with these `values` earn.

    A fare goes towards the flights on which its passengers find no seat, where it earns nothing.
    A demand's price rises if its products carry more than all of it.
    """
    travel = network.travel
    assert travel, "the network has no passengers"
    market = travel.market
    products = market.products
    product = travel.parts.product
    cabins = Cabins(market, travel.parts, network.fleets.seats)
    fleet_shares = _by_flight_and_fleet(network, values)
    shared = market.shared_sources
    share = travel.parts.share
    price = travel.demand_prices.price.copy()
    for _ in range(steps):
        carried = cabins.filled(share * net_fares(market, price)[product], fleet_shares).carried
        sold = totals(product, share * carried, len(products))
        excess = totals(products.source, sold, len(price))[shared] - 1
        price_step = step_size * PARAMETERS.demand_step * market.itineraries.fare[shared]
        price[shared] = np.maximum(price[shared] + price_step * excess, 0)
        share = np.maximum(share * np.exp(-step_size * carried), PARAMETERS.least_share)
        share /= totals(product, share, len(products))[product]
    revenue = cabins.filled(share * net_fares(market, price)[product]).revenue
    parts = replace(travel.parts, share=share)
    travel = replace(travel, parts=parts, demand_prices=DemandPrices(price))
    return replace(with_fares(network, revenue), travel=travel)


def with_fares(network: Network, revenue: Floats) -> Network:
    """Let the options' `fares` be what their flights earn. `revenue` is by flight and fleet."""
    options = network.options
    task = network.members.task[: len(revenue)]
    by_task = np.zeros((len(network.tasks), len(network.fleets)))
    np.add.at(by_task, task[task != NONE], revenue[task != NONE])
    fares = by_task[options.task, options.fleet]
    cost = options.cost + options.fares - fares
    return replace(network, options=replace(options, cost=cost, fares=fares))


def _by_flight_and_fleet(network: Network, values: Floats) -> Floats:
    assert network.travel
    options = network.options
    by_task = np.zeros((len(network.tasks) + 1, len(network.fleets)))  # the last row is for NONE
    np.add.at(by_task, (options.task, options.fleet), values)
    return np.asarray(by_task[network.members.task[: network.travel.market.flight_count]])
