"""The tables and figures of the thesis that describe the instance, and need no solve."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from atrah.model.clock import DAY, DAYS
from atrah.model.instance import Instance
from atrah.model.table import Table
from atrah.report.page import Chart
from atrah.study.statistics import Statistics


class ThesisTable(NamedTuple):
    """A table with the number that it has in the thesis, such as "3.1"."""

    number: str
    title: str
    content: pd.DataFrame


def instance_tables(instance: Instance, statistics: Statistics) -> list[ThesisTable]:
    """Make tables 2.1, 2.2 and 3.1 to 3.4."""
    chances = _frame(statistics.check_chances)
    by_base = chances[["station", "station_probability"]].drop_duplicates()
    by_fleet = _frame(statistics.fleets)[["fleet", "check_probability"]]
    interactions = _interactions(statistics)
    return [
        ThesisTable("2.1", "fleets", _fleets(instance, statistics)),
        ThesisTable("2.2", "flights by day", _flights_by_day(instance)),
        ThesisTable("3.1", "flights shared with / not open to the column's fleet", interactions),
        ThesisTable("3.2", "chance of a check at each base", by_base),
        ThesisTable("3.3", "chance of each fleet at a base", _by_fleet_and_base(chances)),
        ThesisTable("3.4", "chance of a check for each fleet", by_fleet),
    ]


def instance_figures(statistics: Statistics) -> list[Chart]:
    """Make figures 3.1 and 3.2."""
    return [_interaction_figure(statistics), _priority_figure(statistics)]


def _frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame(table.columns())


def _fleets(instance: Instance, statistics: Statistics) -> pd.DataFrame:
    fleets = _frame(statistics.fleets)[["fleet", "aircraft", "candidate_flights"]].assign(
        check_interval_days=instance.fleets.interval_days,
        bases=np.bincount(instance.bases.fleet, minlength=len(instance.fleets)),
    )
    return fleets.sort_values("aircraft", kind="stable")


def _flights_by_day(instance: Instance) -> pd.DataFrame:
    day = instance.flights.departure // DAY
    columns = {
        "day": np.arange(1, DAYS + 1),
        "flights": np.bincount(day, minlength=DAYS),
        "options": np.bincount(day[instance.options.flight], minlength=DAYS),
    }
    return pd.DataFrame(columns)


def _interactions(statistics: Statistics) -> pd.DataFrame:
    fleets = statistics.fleets.fleet
    pairs = _frame(statistics.interactions)
    texts = pairs["shared"].astype(str) + " / " + pairs["not_shared"].astype(str)
    cells = texts.to_numpy().reshape(len(fleets), len(fleets))
    return pd.DataFrame(cells, index=pd.Index(fleets, name=""), columns=fleets).reset_index()


def _by_fleet_and_base(chances: pd.DataFrame) -> pd.DataFrame:
    matrix = chances.pivot_table(
        values="fleet_probability", index="fleet", columns="station", fill_value=0
    )
    return matrix.rename_axis("").reset_index()


def _interaction_figure(statistics: Statistics) -> Chart:
    fleets = statistics.fleets.fleet.tolist()
    shared = statistics.shared_flights()
    candidate_flights = np.maximum(shared.diagonal(), 1)
    heat_map = {
        "type": "heatmap",
        "x": fleets,
        "y": fleets,
        "z": (shared / candidate_flights[:, np.newaxis]).round(3).tolist(),
        "texttemplate": "%{z:.0%}",
        "showscale": False,
        "colorscale": [[0, "#ffffff"], [1, "#3b7dc4"]],
    }
    return Chart(
        title="Figure 3.1: interaction between fleets",
        traces=[heat_map],
        note=(
            "The share of the row's flights that the column's fleet may fly too. "
            "At 100% the row is nested in the column."
        ),
        x_axis={"type": "category"},
        y_axis={"type": "category"},
    )


def _priority_figure(statistics: Statistics) -> Chart:
    bars = [
        {
            "type": "bar",
            "name": f"{option_count} options",
            "x": rows["fleet"].tolist(),
            "y": rows["flights"].tolist(),
        }
        for option_count, rows in _frame(statistics.priority).groupby("options")
    ]
    return Chart(
        title="Figure 3.2: priority flights",
        traces=bars,
        x_title="fleet",
        y_title="flights",
        x_axis={"type": "category"},
    )
