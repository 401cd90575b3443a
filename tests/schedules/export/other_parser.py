"""The dated legs of an SSIM file, as another parser than atrah's reads them."""

import datetime
from collections import defaultdict

import rustyssim

HORIZON = datetime.date(2025, 11, 1), datetime.date(2027, 2, 1)
"""Stands for the ends of open periods."""
_OF_THE_RECORD = {
    *("flight_designator", "record_serial_number", "frequency_rate", "days_of_operation"),
    *("period_of_operation_from", "period_of_operation_to"),
    *("itinerary_variation_identifier", "itinerary_variation_identifier_overflow"),
}


def dated_legs(path):
    """By flight, origin and date: all fields of the leg, and of its segment records."""
    _, legs, segments = rustyssim.split_ssim_to_dataframes(str(path))
    segments_of = defaultdict(list)
    for row in segments.to_dicts():
        segments_of[_leg_key(row)].append(tuple(_fields(row).values()))
    found = {}
    for row in legs.to_dicts():
        fields = _fields(row) | {"segments": segments_of[_leg_key(row)]}
        flight = fields["airline_designator"] + fields["flight_number"].lstrip("0")
        flight += fields["operational_suffix"]
        for date in _dates(row):
            key = flight, fields["departure_station"], date
            assert key not in found, f"{key} is given twice"
            found[key] = fields
    return found


def assert_well_formed(path):
    """Full blocks, serial numbers and trailers are right, and each variation has legs 1 to n."""
    lines = path.read_text().splitlines()
    assert {len(line) for line in lines} == {200}
    assert len(lines) % 5 == 0
    records = [line for line in lines if line[0] != "0"]
    assert [int(line[194:]) for line in records] == list(range(1, len(records) + 1))
    sequences = defaultdict(list)
    carrier = None
    for line in records:
        if line[0] == "2":
            carrier = line
        elif line[0] == "3":
            sequences[carrier, line[1:11], line[127]].append(int(line[11:13]))
        elif line[0] == "5":
            assert int(line[187:193]) == int(line[194:]) - 1
            assert line[193] == ("E" if line == records[-1] else "C")
    for numbers in sequences.values():
        assert numbers == list(range(1, len(numbers) + 1))


def _leg_key(row):
    return row["flight_designator"], row["leg_sequence_number"]


def _fields(row):
    return {name: (text or "").strip() for name, text in row.items() if name not in _OF_THE_RECORD}


def _dates(row):
    first = _date(row["period_of_operation_from"], HORIZON[0])
    last = _date(row["period_of_operation_to"], HORIZON[1])
    for day in range((last - first).days + 1):
        date = first + datetime.timedelta(day)
        is_off_week = row["frequency_rate"] == "2" and day // 7 % 2 == 1
        if str(date.isoweekday()) in row["days_of_operation"] and not is_off_week:
            yield date


def _date(text, open_end):
    return open_end if text == "00XXX00" else datetime.datetime.strptime(text, "%d%b%y").date()
