"""Where each field stands in a record of SSIM chapter 7, as a slice of the record's text."""

from typing import NamedTuple

LENGTH = 200
"""The characters of a record."""


def positions(first: int, last: int | None = None) -> slice:
    """Make the slice of a field from its positions, which count from 1 as in the standard."""
    return slice(first - 1, last or first)


class End(NamedTuple):
    """The fields of a leg's departure, or of its arrival."""

    station: slice
    aircraft_time: slice
    passenger_time: slice
    utc_offset: slice
    date_variation: slice


# Every record. Type 1 is the header, 2 a carrier, 3 a leg, 4 segment data and 5 a trailer.
RECORD_TYPE = positions(1)
CARRIER = positions(3, 5)
SERIAL_NUMBER = positions(195, 200)

# A carrier record.
TIME_MODE = positions(2)
VALIDITY = positions(15, 28)

# A leg record. Its segment records begin with the same LEG_KEY.
LEG_KEY = positions(2, 13)
SUFFIX = positions(2)
FLIGHT_NUMBER = positions(6, 9)
VARIATION = positions(10, 11)
LEG_SEQUENCE = positions(12, 13)
SERVICE_TYPE = positions(14)
PERIOD = positions(15, 36)
PERIOD_FROM = positions(15, 21)
PERIOD_TO = positions(22, 28)
DAYS_OF_OPERATION = positions(29, 35)
FREQUENCY_RATE = positions(36)
DEPARTURE = End(
    station=positions(37, 39),
    passenger_time=positions(40, 43),
    aircraft_time=positions(44, 47),
    utc_offset=positions(48, 52),
    date_variation=positions(193),
)
ARRIVAL = End(
    station=positions(55, 57),
    aircraft_time=positions(58, 61),
    passenger_time=positions(62, 65),
    utc_offset=positions(66, 70),
    date_variation=positions(194),
)
AIRCRAFT_TYPE = positions(73, 75)
VARIATION_HUNDREDS = positions(128)
AIRCRAFT_OWNER = positions(129, 131)
ONWARD_FLIGHT = positions(138, 146)
OPERATOR_DISCLOSURE = positions(149)
TRAFFIC_RESTRICTIONS = positions(150, 160)
"""One code for the off point of each leg of the flight."""
CONFIGURATION = positions(173, 192)

# A segment record.
SEGMENT_VARIATION_HUNDREDS = positions(28)
SEGMENT_POINTS = positions(29, 30)
"""A letter each for the board point and the off point. A is the flight's origin."""
DATA_ELEMENT = positions(31, 33)

# A trailer record.
SERIAL_CHECK = positions(188, 193)
CONTINUATION = positions(194)


def width(field: slice) -> int:
    """Count the characters of a field."""
    return int(field.stop - field.start)


def put(record: str, field: slice, value: str) -> str:
    """Give the record at its full length, with a new value in a field. Blanks fill the field."""
    record = record.ljust(LENGTH)[:LENGTH]
    return record[: field.start] + value.ljust(width(field)) + record[field.stop :]
