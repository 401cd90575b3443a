"""Nodes and ground arcs, on a week of 100 minutes."""

import numpy as np

from atrah.model.table import NONE
from atrah.network.timelines import first_in_first_out, timelines

WEEK = 100


def one_timeline(arrivals, departures, *, cyclic):
    return timelines(
        np.zeros(len(arrivals), dtype=np.int64),
        np.array(arrivals),
        np.zeros(len(departures), dtype=np.int64),
        np.array(departures),
        lambda timeline: np.full(len(timeline), cyclic),
        WEEK,
    )


def ground_arcs(laid_out):
    columns = (laid_out.ground_source, laid_out.ground_target, laid_out.ground_weeks)
    return np.stack(columns, axis=1).tolist()


def test_a_run_of_arrivals_and_the_departures_after_it_share_a_node():
    laid_out = one_timeline(arrivals=[10, 20, 50], departures=[30, 40, 60], cyclic=False)
    assert laid_out.arrival_node.tolist() == [0, 0, 1]
    assert laid_out.departure_node.tolist() == [0, 0, 1]
    assert laid_out.node_time.tolist() == [20, 50]
    assert ground_arcs(laid_out) == [[0, 1, 0]]


def test_an_arrival_serves_a_departure_of_the_same_minute():
    laid_out = one_timeline(arrivals=[30], departures=[30], cyclic=False)
    assert laid_out.arrival_node.tolist() == laid_out.departure_node.tolist() == [0]


def test_events_that_nothing_can_serve_have_no_node():
    laid_out = one_timeline(arrivals=[10, 90], departures=[5, 20], cyclic=False)
    assert laid_out.arrival_node.tolist() == [0, NONE]
    assert laid_out.departure_node.tolist() == [NONE, 0]
    assert ground_arcs(laid_out) == []


def test_a_cyclic_timeline_counts_the_aircraft_that_wait_over_the_end_of_the_week():
    laid_out = one_timeline(arrivals=[90], departures=[5], cyclic=True)
    assert laid_out.departure_node.tolist() == [0]
    assert laid_out.arrival_node.tolist() == [1]
    assert ground_arcs(laid_out) == [[0, 1, 0], [1, 0, 1]]


def test_an_arrival_in_a_later_week_counts_the_ends_that_it_passes():
    laid_out = one_timeline(arrivals=[2 * WEEK + 3], departures=[5], cyclic=True)
    assert laid_out.arrival_node.tolist() == laid_out.departure_node.tolist()
    assert (laid_out.arrival_week - laid_out.departure_week).tolist() == [2]


def test_no_ground_arc_joins_two_timelines():
    timeline = np.array([7, 3])
    laid_out = timelines(
        timeline, np.array([10, 20]), timeline, np.array([30, 40]), lambda rows: rows == 7, WEEK
    )
    assert laid_out.node_timeline.tolist() == [3, 7]
    assert ground_arcs(laid_out) == [[1, 1, 1]]


def test_aircraft_leave_in_the_order_in_which_they_came():
    """On timeline 0 the aircraft of minute 90 waits for next week. On timeline 1 none does."""
    timeline = np.array([0, 0, 1, 1])
    arrival = np.array([90, 10, 20, 10])
    departure = np.array([5, 50, 30, 40])
    assert first_in_first_out(timeline, arrival, timeline, departure).tolist() == [0, 1, 3, 2]
