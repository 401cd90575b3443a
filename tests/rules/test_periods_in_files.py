"""A dated period, from its tables to its reports."""

import datetime
import json

import pandas as pd
import pytest

import atrah as library
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from atrah.schedules.export.export import export
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import carrier, leg, ssim
from tests.weeks import DATED, SHUTTLE, WORK, atrah
from tests.workflow.sweeps import jobs

VALID = "flight,tail,check_before\nA,N1,false\nB,N1,false\nC,N1,true\nD,N1,false\n"


@pytest.fixture
def period(week):
    return lambda **tables: week(**DATED | tables)


def tails(columns, first, second=""):
    return {"tails": f"tail,fleet,station,{columns}\nN1,BIG,HUB,{first}\nN2,SMALL,OUT,{second}\n"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"bans": "tail,station\nN9,HUB\n"},
            r"bans.csv, row 2, column tail: 'N9' is an unknown tail",
        ),
        (
            {
                "work": f"{WORK}N1,HUB,2026-06-08 12:00,2026-06-08 18:00,\n"
                "N1,OUT,2026-06-08 17:00,2026-06-08 19:00,\n"
            },
            r"work.csv, row 3, column starts: the work overlaps that of N1 in row 2",
        ),
        (
            {"work": f"{WORK}N1,HUB,2026-06-08 12:00,2026-06-08 11:00,\n"},
            r"row 2, column ends: .* after it starts",
        ),
        (
            {"work": f"{WORK}N1,HUB,12:00,2026-06-08 13:00,\n"},
            r"row 2, column starts: '12:00' is not a moment",
        ),
        (
            tails("check_due", "", "2026-06-07"),
            r"tails.csv, row 3, column check_due: .* not at a base",
        ),
        (
            tails("check_due", "07/08/2026"),
            r"row 2, column check_due: .* may be 2026-08-07 or 2026-07-08",
        ),
        (
            tails("ready", "6/8/2026 7:00", "8/6/2026 7:00"),
            r"row 2, column ready: .* may be 2026-08-06 or 2026-06-08",
        ),
        (tails("ready", "13/6/2026", "6/14/2026"), r"column ready: .* (another order|not a date)"),
        (tails("ready", "1899-12-30 07:00"), r"row 2, column ready: .* is not a date"),
        (
            tails("check_due", "2026-08-05")
            | {"flights": DATED["flights"].replace("06-09,10", "08-30,10")},
            r"row 2, column check_due: .* 55 days off at most",
        ),
        (
            tails("cycles_used", "", "5"),
            r"tails.csv, row 3, column cycles_used: it is past its limit",
        ),
        (
            {"flights": DATED["flights"].replace(",date,", ",day,")},
            r"row 2, column day: .* a date and no day",
        ),
        ({"tails": None}, r"also needs a table tails"),
        (
            {"flights": DATED["flights"].replace("06-09,10", "09-09,10")},
            r"row 5, column date: .* 92 days at most",
        ),
        (
            {"fleets": "fleet,aircraft,turn_minutes\nBIG,0,30\nSMALL,1,30\n"},
            r"row 2, column aircraft: the tails table has 1",
        ),
        (
            {"connections": "from_flight,to_flight\nD,A\n"},
            r"connections.csv, row 2, .* leaves first",
        ),
    ],
)
def test_faults(period, tables, message):
    with pytest.raises(library.InputError, match=message):
        read_instance(period(**tables))


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        (
            {"work": f"{WORK}N2,HUB,2026-06-08 09:00,2026-06-08 12:00,\n"},
            "No flights that N2 may fly take it to its work at HUB from 2026-06-08 09:00 in time",
        ),
        (
            tails("end_station", "", "HUB") | {"bans": "tail,station\nN2,HUB\n"},
            "take it to its end station HUB",
        ),
        (
            tails("check_due", "", "2026-06-08")
            | {
                "work": f"{WORK}N2,OUT,2026-06-08 09:00,2026-06-08 12:00,\n"
                "N2,HUB,2026-06-09 12:00,2026-06-09 13:00,\n"
            },
            "N2 cannot meet both its work at HUB from 2026-06-09 12:00 "
            "and its checks, the first of which is due",
        ),
    ],
)
def test_with_no_plan_it_names_the_tail_and_its_commitment(period, tmp_path, tables, finding):
    result = library.solve(period(**tables), tmp_path / "out", settings={"remedies.seconds": 2})
    assert (result.status, list(result.summary["resisting"]["tails"])) == ("infeasible", ["N2"])
    assert finding in result.headline()
    assert finding in (tmp_path / "out/report.html").read_text()


def test_a_flight_that_no_tail_can_reach_may_be_left_out(period):
    folder = period(
        flights=DATED["flights"] + "E,FAR,HUB,2026-06-08,12:00,60\n",
        options=SHUTTLE["options"] + "E,BIG,1,1\n",
    )
    remedy = library.solve(folder).summary["remedies"][-1]
    assert remedy["text"] == "E left out"
    assert (
        library.solve(folder, settings={"what_if": remedy["what_if"]}).cost
        == remedy["cost"]
        == -800
    )


def test_what_cannot_plan_a_period_says_so(period):
    with pytest.raises(
        library.InputError, match="`compact` cannot keep the tails of a dated period; `guided` can"
    ):
        library.solve(period(), strategy="compact")
    with pytest.raises(library.InputError, match="only a week that repeats has it"):
        library.solve(period(), settings={"what_if.add.aircraft": 1})


def test_fleets_that_differ_only_in_name_are_one(period):
    names = [f"T{number}" for number in range(300)]
    folder = period(
        fleets="fleet,turn_minutes\n" + "".join(f"{name},30\n" for name in names),
        tails="tail,fleet,station\n"
        + "".join(f"N{name},{name},{'HUB' if name > 'T2' else 'OUT'}\n" for name in names),
        options="flight,fleet,cost\n"
        + "".join(
            f"{flight},{name},{1 + int(name[1:]) % 2}\n" for flight in "ABCD" for name in names
        ),
        bases=None,
    )
    assert build_network(read_instance(folder)).fleets.aircraft.tolist() == [150, 150]
    assert library.solve(folder, gap=0).cost == 4


@pytest.mark.slow
def test_the_workflow_gives_the_plan_that_solve_does(period, tmp_path):
    folder = period(work=f"{WORK}N1,HUB,2026-06-08 11:00,2026-06-09 08:00,true\n")
    assert jobs(tmp_path, {"instances": [str(folder)]})["publish"] == 1
    library.solve(folder, tmp_path / "out")
    assert (tmp_path / "results/default/week/guided/plan.csv").read_text() == (
        tmp_path / "out/plan.csv"
    ).read_text()
    assert list(pd.read_excel(tmp_path / "out/plan.xlsx", None, engine="calamine"))[:3] == [
        "flights",
        "tails",
        "checks",
    ]
    (tmp_path / "other.csv").write_text(VALID.replace("D,N1", "D,N2"))
    assert (
        "1 flights changed tail: D"
        in atrah("diff", "out", "other.csv", "--instance", folder, cwd=tmp_path).stdout
    )


@pytest.mark.slow
def test_advance_writes_positions_and_counters(period, tmp_path):
    (tmp_path / "plan.csv").write_text(VALID.replace("true", "false"))
    done = atrah(
        "advance", period(), "plan.csv", "--to", "2026-06-09", "--out", "left", cwd=tmp_path
    )
    assert "2 flights and 2 tails from 2026-06-09" in done.stdout, done.stderr
    assert (
        "\nN1,BIG,HUB,2026-06-09 00:00,2026-06-09,2,2,\n"
        in (tmp_path / "left/tails.csv").read_text()
    )
    late = atrah(
        "advance", period(), "plan.csv", "--to", "2026-06-10", "--out", "none", cwd=tmp_path
    )
    assert (late.returncode, "is not in the period" in late.stderr) == (2, True)


def test_a_table_that_names_tails_gives_their_first_positions(tmp_path):
    source = tmp_path / "flown.csv"
    source.write_text(
        "date,flight,tail,origin,dest,departure,block_minutes\n2026-03-27,1,X0,CDG,NCE,08:00,90\n"
        "2026-03-28,1,X1,CDG,NCE,08:00,90\n2026-03-28,2,X2,NCE,CDG,08:00,90\n"
        "2026-03-29,2,NA,NCE,CDG,08:00,90\n"
    )
    printed = import_into(
        source, tmp_path / "in", ImportSettings(from_date="2026-03-28", to_date="2026-03-29")
    )
    assert "Took the first positions of 2 tails from their first flights." in printed
    assert pd.read_csv(tmp_path / "in/tails.csv")[["tail", "station"]].to_numpy().tolist() == [
        ["X1", "CDG"],
        ["X2", "NCE"],
    ]
    # Summer time begins in between.
    assert pd.read_csv(tmp_path / "in/flights.csv").departure.tolist() == [
        "08:00",
        "08:00",
        "07:00",
    ]


def test_from_ssim_and_back(tmp_path):
    legs = (
        leg(1, "CDG-LHR", "0800+0100 0815+0000", days="135"),
        leg(2, "LHR-CDG", "0915+0000 1130+0100", days="135"),
    )
    (tmp_path / "it.ssim").write_text(ssim(carrier(), *legs))
    (tmp_path / "own.csv").write_text(
        "fleet,aircraft,turn_minutes,seats,hourly_cost\n320,1,30,150,5000\n321,1,30,200,4000\n"
    )
    dates = "--from", "2026-01-09", "--to", "2026-01-21"
    printed = atrah("import", "it.ssim", *dates, "--fleets", "own.csv", "--out", "in", cwd=tmp_path)
    assert "Assumed the tails" in printed.stdout, printed.stderr
    plan = library.solve(tmp_path / "in", tmp_path / "plan", gap=0).plan
    assert (len(plan), set(plan["tail"])) == (12, {"321-1"})
    assert (
        "12 of them on a new type"
        in export(tmp_path / "plan", tmp_path / "it.ssim", tmp_path / "new.ssim", None, {})[0]
    )
    whole = ImportSettings(from_date=datetime.date(2026, 1, 1), to_date=datetime.date(2026, 1, 31))
    import_into(tmp_path / "new.ssim", tmp_path / "again", whole)
    again = pd.read_csv(tmp_path / "again/flights.csv")
    assert (list(again.flight), set(again.planned_fleet)) == (list(plan.flight), {321})
    assert (
        json.loads((tmp_path / "in/import.json").read_text())["period"]
        == "2026-01-09 to 2026-01-21"
    )
