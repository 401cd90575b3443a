"""The table `recapture`: how many of those who are turned away take another itinerary."""

from dataclasses import replace

import numpy as np

from atrah.io.formats.write import Columns
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Instance
from atrah.model.passengers import Itineraries, Recapture
from atrah.model.table import NONE, Floats

LAYOUT = Layout(required=("from_itinerary", "to_itinerary", "rate"), numeric=("rate",))


def read(sheet: Sheet, itineraries: Itineraries) -> Recapture:
    """Read the rates."""
    sheet.require_unique("from_itinerary", "to_itinerary")
    known = itineraries.name if sheet.rows else ()
    recapture = Recapture(
        source=sheet.references("from_itinerary", known, "itinerary"),
        target=sheet.references("to_itinerary", known, "itinerary"),
        rate=rates(sheet),
    )
    is_same = (recapture.source == recapture.target) & (recapture.source != NONE)
    sheet.fault_where(is_same, "to_itinerary", "it is the same itinerary; drop this row")
    return recapture


def rates(sheet: Sheet) -> Floats:
    """Parse the column `rate`, whose cells are such as 0.35 or 35%."""
    texts = sheet.texts("rate")
    is_percent = np.array([text.endswith("%") for text in texts], dtype=bool)
    numbers = [text[:-1].strip() if text.endswith("%") else text for text in texts]
    rate = replace(sheet, cells={"rate": numbers}).amounts("rate", low=0)
    rate[is_percent] /= 100
    sheet.fault_where(rate > 1, "rate", "a rate is a share from 0 to 1, such as 0.35 or 35%")
    return rate


def write(instance: Instance) -> Columns:
    """Return the rates."""
    names = instance.itineraries.name
    recapture = instance.recapture
    return {
        "from_itinerary": names[recapture.source],
        "to_itinerary": names[recapture.target],
        "rate": recapture.rate,
    }
