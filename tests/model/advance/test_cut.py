"""What `advance` writes for a period that is cut in the middle of a day."""

import datetime

import pytest

from atrah.api import solve
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.advance import advanced
from atrah.model.errors import InputError
from atrah.model.maintenance import free_slots
from atrah.model.verify import verify
from tests.weeks import DATED, DATED_FLIGHTS, atrah, saved

PLAN = "flight,tail,check_before,check_kind,shift_minutes\n"
PROGRAMME = {
    "programme": "fleet,check,check_minutes,check_interval_days\nBIG,A,300,30\n",
    "bases": "fleet,station,check\nBIG,HUB,\nSMALL,HUB,\nBIG,HUB,A\n",
}


def flights(columns, a="", b="", c="", d=""):
    """The two round trips of `DATED`, with further columns."""
    rows = DATED["flights"].splitlines()
    return "".join(
        f"{row},{cells}\n" for row, cells in zip(rows, (columns, a, b, c, d), strict=True)
    )


def shifted(a=0, b=0, c=0, d=0):
    return f"{PLAN}A,N1,,,{a}\nB,N1,,,{b}\nC,N1,,,{c}\nD,N1,,,{d}\n"


@pytest.fixture
def left_at(week, tmp_path):
    """Advance `DATED` with some other tables, and give the folder of what is left."""

    def advance(moment, plan, **tables):
        instance = read_instance(week(**DATED | tables))
        (tmp_path / "plan.csv").write_text(plan)
        to = datetime.datetime.fromisoformat(moment)
        return saved(advanced(instance, read_plan(tmp_path / "plan.csv"), to), tmp_path / "left")

    return advance


def windows(folder):
    flights = read_instance(folder).flights
    return dict(zip(flights.name, zip(-flights.earlier, flights.later, strict=True), strict=True))


def breaches(folder, rows):
    (folder / "plan.csv").write_text(PLAN + rows)
    verdict = verify(read_instance(folder), read_plan(folder / "plan.csv"))
    return [breach.cause for breach in verdict.breaches]


@pytest.mark.slow
@pytest.mark.parametrize("to", ["2026-06-08 08:30", "2026-06-08T08:30"])
def test_a_tail_in_the_air_is_ready_after_its_landing_and_its_extra_turn(week, tmp_path, to):
    folder = week(**DATED | {"flights": flights("extra_turn_minutes", a=20)})
    (tmp_path / "plan.csv").write_text(shifted())
    done = atrah("advance", folder, "plan.csv", "--to", to, "--out", "left", cwd=tmp_path)
    assert "3 flights and 2 tails from 2026-06-08 08:30" in done.stdout, done.stderr
    tails = (tmp_path / "left/tails.csv").read_text()
    assert "N1,BIG,OUT,2026-06-08 09:50,2026-06-09,1,1," in tails
    assert "N2,SMALL,OUT,2026-06-08 08:30," in tails


def test_a_window_is_cut_off_where_it_reaches_into_the_past(left_at):
    tables = {"flights": flights("earlier_minutes,later_minutes", ",", "60,60", "60,60", ",")}
    left = left_at("2026-06-08 09:42", shifted(), **tables)
    assert windows(left) == {"B": (-15, 60), "C": (-60, 60), "D": (0, 0)}


def test_a_flight_that_is_delayed_past_the_cut_can_no_longer_leave_on_time(left_at):
    left = left_at("2026-06-08 10:12", shifted(b=30), flights=flights("later_minutes", b=60))
    assert windows(left)["B"] == (15, 60)
    assert breaches(left, "B,N1,,,30\nC,N1,,,\nD,N1,,,\n") == []
    assert "B may not leave at its scheduled time" in breaches(left, "B,N1,,,\nC,N1,,,\nD,N1,,,\n")


def test_a_flight_that_left_early_is_gone(left_at):
    left = left_at("2026-06-08 09:50", shifted(b=-20), flights=flights("earlier_minutes", b=20))
    assert list(windows(left)) == ["C", "D"]


def test_a_series_that_has_begun_keeps_its_shift(left_at):
    table = flights("series,earlier_minutes,later_minutes", "S,30,30", ",,", "S,30,30", ",,")
    left = left_at("2026-06-09", shifted(a=-10, c=-10), flights=table)
    assert windows(left)["C"] == (-10, -10)


def test_nothing_comes_between_the_flights_of_a_forced_connection_that_has_begun(left_at):
    left = left_at("2026-06-08 12:00", shifted(), connections="from_flight,to_flight\nB,C\n")
    assert breaches(left, "C,N1,,,\nD,N1,,,\n") == []
    assert "too short for its check" in breaches(left, "C,N1,true,,\nD,N1,,,\n")[0]


def test_each_kind_keeps_its_own_counters_though_the_first_day_moves(left_at):
    plan = shifted().replace("C,N1,,", "C,N1,true,")
    left = left_at("2026-06-09 09:00", plan, **PROGRAMME)
    assert "N1,BIG,OUT,2026-06-09 09:30,2026-06-10,1,1," in (left / "tails.csv").read_text()
    assert (left / "due.csv").read_text().splitlines()[1:] == ["N1,A,2026-07-07,3,3"]


def test_a_booked_check_keeps_its_kind(left_at):
    booked = "N1,HUB,2026-06-08 12:00,2026-06-08 20:00,true,A\n"
    work = f"tail,station,starts,ends,is_check,check_kind\n{booked}"
    left = left_at("2026-06-09", shifted(), work=work, **PROGRAMME)
    assert (left / "work.csv").read_text() == work


def test_a_slot_that_was_used_earlier_in_the_night_stays_used(left_at):
    """N1 is checked in the afternoon and leaves again. N2 lands in the same night."""
    legs = (
        "A,OUT,HUB,2026-06-08,11:30,60\nB,HUB,OUT,2026-06-08,19:00,60\n"
        "C,OUT,HUB,2026-06-08,22:00,60\nD,HUB,OUT,2026-06-09,08:00,60\n"
    )
    left = left_at(
        "2026-06-08 20:00",
        f"{PLAN}A,N1,,,\nB,N1,true,A,\nC,N2,,,\nD,N2,,,\n",
        flights=f"{DATED_FLIGHTS}\n{legs}",
        fleets=DATED["fleets"].replace(",2,4", ",3,4"),
        tails="tail,fleet,station\nN1,BIG,OUT\nN2,BIG,OUT\n",
        hangars="station,checks_per_night,check\nHUB,1,\nHUB,2,A\n",
        **PROGRAMME,
    )
    assert (left / "slots_used.csv").read_text().splitlines()[1:] == ["HUB,2026-06-08,A,1"]
    assert breaches(left, "C,N2,,,\nD,N2,true,,\n") == [
        "1 checks at HUB in the night from 2026-06-08, and room for 0"
    ]
    must_be_checked = {"what_if.set.max_cycles": 1, "what_if.set.drop_cost": 0}
    assert solve(left, gap=0, settings=must_be_checked).plan.flight.tolist() == ["C"]
    assert free_slots(read_instance(left), days=3).tolist() == [0, 1, 1, 1, 2, 2]
    assert free_slots(read_instance(left), days=3, first_night=1).tolist() == [1, 1, 1, 2, 2, 2]


def test_a_what_if_may_name_another_flight_than_one_that_must_move(left_at):
    left = left_at("2026-06-08 10:12", shifted(b=30), flights=flights("later_minutes", b=60))
    plan = solve(left, gap=0, settings={"what_if.set.window_minutes.C": 10}).plan
    assert plan.shift_minutes[plan.flight == "B"].item() >= 15


def test_a_time_after_the_last_departure_is_refused(left_at):
    with pytest.raises(InputError, match=r"no flight of 2026-06-09, .* at 2026-06-09 10:01"):
        left_at("2026-06-09 10:01", shifted())
