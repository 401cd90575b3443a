"""Made-up schedules."""

from atrah.schedules.convert import convert
from atrah.schedules.legs.settings import ImportSettings
from tests.weeks import CASES

TABLE_HEADER = "date,flight,origin,destination,departure,block_minutes\n"
SOUND_ROWS = "2026-06-08,ZZ1,CDG,NCE,08:00,90\n2026-06-08,ZZ2,NCE,CDG,11:00,90\n"
JUNE = {"week": "2026-06-08"}


def carrier(mode="L", code="9W"):
    return f"2{mode}{code:<3}{'':9}01JAN2631DEC26".ljust(200)


def leg(
    number,
    route,
    times,
    *,
    days="1",
    period="05JAN2631JAN26",
    sequence=1,
    variation="  ",
    rate=" ",
    code="9W",
    fleet="320",
):
    """`times` is such as `0800+0100 0930+0000`."""
    (origin, destination), (leaves, lands) = route.split("-"), times.split()
    pattern = "".join(day if day in days else " " for day in "1234567")
    head = f"3 {code:<3}{number:>4}01{sequence:02d}J{period}{pattern}{rate}"
    return (
        f"{head}{origin}{leaves[:4]}{leaves}  {destination}{lands[:4]}{lands}  {fleet}".ljust(172)
        + f"{'C12Y138':<20}{variation}000001"
    )


def ssim(*records):
    return "\n".join(["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, *records, "5 9W", ""])


ROUND_TRIP = ssim(
    carrier(),
    leg(1, "CDG-LHR", "0800+0100 0815+0000", days="135"),
    leg(2, "LHR-CDG", "0915+0000 1130+0100", days="135"),
)


def imported(folder, text, **settings):
    """The flights as (name, day, departure, block minutes), and the forced connections."""
    (file := folder / "schedule.txt").write_text(text)
    tables = convert(file, ImportSettings(**settings), {}).tables
    flights = zip(
        *(tables["flights"][column] for column in ("flight", "day", "departure", "block_minutes")),
        strict=True,
    )
    forced = tables.get("connections", {"from_flight": [], "to_flight": []})
    return list(flights), list(zip(forced["from_flight"], forced["to_flight"], strict=True))


def converted(folder, text, name="schedule.csv", **settings):
    (file := folder / name).write_text(text)
    return convert(file, ImportSettings(**settings), {})


def case(path, user_tables=None, **settings):
    return convert(CASES / path, ImportSettings(**settings), user_tables or {})


def rows(found, *columns, table="flights"):
    return list(zip(*(found.tables[table][column] for column in columns), strict=True))


def fleets_by_flight_number(found):
    pairs = {
        (flight.partition("-")[0], fleet)
        for flight, fleet in rows(found, "flight", "fleet", table="options")
    }
    return sorted(pairs)
