"""Find and read the passengers that come with a plan, whether atrah or another program wrote it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from atrah.io.formats.files import read_file
from atrah.io.formats.grids import Dialect, Grid, file_grid, sheet_grid
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.sheets.header import Layout, plain, read_sheet
from atrah.io.tables.plan import plan_file, respelled
from atrah.model.errors import InputError, note
from atrah.model.instance import Instance
from atrah.model.passengers import Passengers

SHEET = "passengers"
"""The name of their sheet in a plan's workbook."""
_LAYOUT = Layout(
    required=("itinerary", "passengers"), optional=("from_itinerary",), numeric=("passengers",)
)


class GivenPassengers(NamedTuple):
    """Passengers that were read, and where."""

    passengers: Passengers
    place: str


def passengers_beside(instance: Instance, plan: Path) -> GivenPassengers | None:
    """Read the passengers of the plan in a file or a result's folder, if it has any.

    A plan for an instance with no itineraries has none, whatever lies beside it.
    """
    if not len(instance.itineraries):
        return None
    plan = plan_file(plan)
    if grid := _own_sheet(plan):
        return passengers_in(instance, grid)
    file = _file_beside(plan)
    return read_passengers(instance, file) if file else None


def read_passengers(instance: Instance, path: Path) -> GivenPassengers:
    """Read the passengers in a file, or raise an InputError that lists its faults."""
    return passengers_in(instance, _own_sheet(path) or file_grid(path, Dialect()))


def passengers_in(instance: Instance, grid: Grid) -> GivenPassengers:
    """Parse a table of passengers. It is for the verifier to say whether they can be carried."""
    sheet = read_sheet(grid, _LAYOUT, Dialect(), faults=[])
    passengers = Passengers(
        itinerary=sheet.names("itinerary"),
        from_itinerary=sheet.names("from_itinerary", empty=""),
        passengers=sheet.amounts("passengers"),
    )
    if sheet.faults:
        raise InputError(*sheet.faults)
    known = instance.itineraries.name
    matched = replace(
        passengers,
        itinerary=respelled(passengers.itinerary, known),
        from_itinerary=respelled(passengers.from_itinerary, known),
    )
    return GivenPassengers(matched, grid.file)


def _own_sheet(path: Path) -> Grid | None:
    if path.suffix.lower() not in WORKBOOKS:
        return None
    book = Workbook(read_file(path))
    names = [name for name in book.sheets if plain(name) == SHEET]
    return sheet_grid(book, names[0]) if names else None


def _file_beside(plan: Path) -> Path | None:
    """A folder may hold several plans, and its `passengers.csv` belongs to only one of them."""
    named = plan.with_name(f"{plan.stem}-passengers.csv")
    if named.exists():
        return named
    unnamed = plan.with_name("passengers.csv")
    if not unnamed.exists():
        return None
    if plan.stem == "plan":
        return unnamed
    advice = f"If {plan.name} has passengers of its own, call them {named.name}."
    if plan.with_name("plan.csv").exists():
        note(f"{unnamed} is not used, since it belongs to plan.csv. {advice}")
        return None
    note(f"{unnamed} is taken to belong to {plan.name}. If it is another plan's, move it away.")
    return unnamed
