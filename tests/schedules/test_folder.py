import json

import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from atrah.schedules import folder as importing
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import ROUND_TRIP, leg
from tests.workflow.sweeps import jobs


@pytest.fixture
def run(tmp_path):
    def import_text(text=ROUND_TRIP, **settings):
        (tmp_path / "it.ssim").write_text(text)
        return import_into(
            tmp_path / "it.ssim", tmp_path / "week", ImportSettings(week="2026-01-12", **settings)
        )

    return import_text


def test_edited_tables_are_kept_and_used(run, tmp_path):
    run()
    fleets = tmp_path / "week/fleets.csv"
    fleets.write_text(edited := fleets.read_text().replace(",30,300,", ",35,300,"))
    assert read_instance(tmp_path / "week").fleets.turn.tolist() == [35]
    fleets.write_text(edited := edited.replace("4750", "6000"))
    with pytest.raises(
        InputError, match=r"options.csv: it was derived from .* since changed; import again"
    ):
        read_instance(tmp_path / "week")
    assert run()[-1].startswith("Kept your fleets.csv")
    assert fleets.read_text() == edited
    assert set(read_instance(tmp_path / "week").options.cost) == {7500}


def test_a_failed_import_changes_nothing(run, tmp_path):
    run()
    before = {file: file.read_bytes() for file in (tmp_path / "week").iterdir()}
    with pytest.raises(InputError):
        run(ROUND_TRIP.replace("0800", "0890"))
    with pytest.raises(InputError, match="holds the source itself"):
        import_into(tmp_path / "week", tmp_path / "week", ImportSettings())
    assert {file: file.read_bytes() for file in (tmp_path / "week").iterdir()} == before


def test_an_interrupted_import_is_not_read_and_can_be_repeated(run, tmp_path, monkeypatch):
    run()
    write = importing.write_text

    def interrupt(path, text):
        if path.name == "options.csv":
            raise KeyboardInterrupt
        write(path, text)

    monkeypatch.setattr(importing, "write_text", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(clock="UTC")
    with pytest.raises(InputError, match="interrupted"):
        read_instance(tmp_path / "week")
    monkeypatch.undo()
    assert not any("Kept" in note for note in run(clock="UTC"))
    assert read_instance(tmp_path / "week").flights.departure[0] == 7 * 60


def test_a_flight_with_no_return_is_named_or_dropped(run, tmp_path):
    extra = ROUND_TRIP.replace(
        "5 9W", leg(3, "CDG-LHR", "1800+0100 1815+0000", days="4") + "\n5 9W"
    )
    run(extra)
    with pytest.raises(
        InputError, match=r"'LHR' has 4 arrivals and 3 departures.* 9W3-CDG-4 \(row 6\)"
    ):
        read_instance(tmp_path / "week")
    assert "Left out so that stations balance: 9W3-CDG-4." in run(extra, drop_unbalanced=True)
    assert len(read_instance(tmp_path / "week").flights) == 6


@pytest.mark.slow
def test_the_workflow_imports_in_its_first_rule(tmp_path):
    (tmp_path / "it.ssim").write_text(ROUND_TRIP)
    entry = {"path": "it.ssim", "week": "2026-01-12"}
    assert jobs(tmp_path, {"instances": [entry], "strategy": "compact"})["instance"] == 1
    summary = json.loads((tmp_path / "results/default/it/compact/summary.json").read_text())
    assert (summary["status"], "Europe/Paris" in summary["stages"]["instance"]["assumed"]) == (
        "optimal",
        True,
    )
    assert (
        jobs(
            tmp_path, {"instances": [entry | {"week": "2026-01-19"}], "strategy": "compact"}, "-n"
        )["instance"]
        == 1
    )
