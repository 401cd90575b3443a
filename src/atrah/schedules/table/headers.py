"""The headers by which published schedules call each column. Earlier names are preferred."""

from atrah.io.formats.cells import DAY_WORDS
from atrah.model.clock import DAY_NAMES

WEEKDAY_COLUMNS = tuple(name.lower() for name in DAY_NAMES)
DATE_PARTS = ("year", "month", "day_of_month")
_PORTUGUESE_DAYS = ("segunda", "terça", "quarta", "quinta", "sexta", "sábado", "domingo")

_OTHER_HEADERS = {
    "flight": (
        "flight_number flight_no flight_num flt flt_no flt_num fl_num mkt_carrier_fl_num"
        " op_carrier_fl_num flight_number_reporting_airline flight_number_marketing_airline"
        " flight_number_operating_airline"
    ),
    "origin": "from orig origin_airport origin_code departure_airport dep_airport adep",
    "destination": "dest to destination_airport destination_code arrival_airport arr_airport ades",
    "block_minutes": "block block_time block_mins blk_time crs_elapsed crs_elapsed_time",
    "arrival_days": "arr_flag arrival_day_offset day_change",
    "date": "flight_date fl_date departure_date dep_date",
    "arrival_date": "arr_date",
    "year": "",
    "month": "",
    "day_of_month": "",
    "days": (
        "op_days days_of_operation operating_days days_of_week day_of_week weekday dow day"
        " frequency"
    ),
    "valid_from": "effective effective_from effective_date eff_date eff start_date period_from",
    "valid_to": (
        "discontinued effective_to discontinued_date discontinue_date disc_date disc end_date"
        " period_to"
    ),
    "carrier": (
        "unique_carrier reporting_airline mkt_al mkt_unique_carrier marketing_airline_network"
        " marketing_carrier mkt_airline_code airline_code carrier_code airline"
    ),
    "operator": (
        "op_al op_unique_carrier op_carrier operating_airline operating_carrier op_airline_code"
        " operated_by"
    ),
    "planned_fleet": "fleet aircraft_type equipment equip ac_type acft_type type model",
    "service_type": "svc_type",
    "tail": "tail_num tail_number tail_no registration reg",
    "cancelled": "canceled",
    "stops": "",
    "seats": "",
    "demand": "",
    "fare": "",
    "distance_km": "",
    "extra_turn_minutes": "",
}


def _time_headers(word: str, short: str, acronym: str) -> list[str]:
    """Names that say `scheduled` come first: beside one, a plain name is the actual time's."""
    plain_names = [word, f"{word}_time", short, f"{short}_time"]
    scheduled_names = [
        f"{mark}_{name}"
        for mark in ("crs", "sched", "scheduled", "planned")
        for name in plain_names
    ]
    return [
        f"{name}{zone}"
        for zone in ("", "_local", "_lt", "_utc", "_gmt")
        for name in (acronym, *scheduled_names, *plain_names)
    ]


def _weekday_headers(day: int) -> list[str]:
    """List a day's names in several languages, each in full and in three letters."""
    column = WEEKDAY_COLUMNS[day]
    headers = [column, column[:2]]
    for word in [*DAY_WORDS[day].split(), _PORTUGUESE_DAYS[day]]:
        headers += [word, word[:3]]
    return headers


KNOWN_HEADERS: dict[str, list[str]] = {
    **{column: [column, *others.split()] for column, others in _OTHER_HEADERS.items()},
    "departure": _time_headers("departure", short="dep", acronym="std"),
    "arrival": _time_headers("arrival", short="arr", acronym="sta"),
    **{column: _weekday_headers(day) for day, column in enumerate(WEEKDAY_COLUMNS)},
}
"""For each column that an import can use, the headers that it may have."""
