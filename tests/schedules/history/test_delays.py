"""Tables of delays from an on-time record."""

import datetime

from atrah.io.tables.instance import read_instance
from atrah.schedules.folder import import_into
from atrah.schedules.history import delays
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import SOUND_ROWS, TABLE_HEADER


def test_the_delays_of_a_long_record_stay_within_the_limit_on_rows(tmp_path, monkeypatch):
    (tmp_path / "it.csv").write_text(TABLE_HEADER + SOUND_ROWS)
    import_into(tmp_path / "it.csv", tmp_path / "in", ImportSettings())
    record = "date,flight,tail,origin,destination,departure,block_minutes,arr_delay\n"
    for day in range(9):
        date = datetime.date(2026, 5, 1 + day)
        record += f"{date},ZZ1,T1,CDG,NCE,08:00,90,{day}\n{date},ZZ2,T1,NCE,CDG,11:00,90,0\n"
    (tmp_path / "record.csv").write_text(record)
    monkeypatch.setattr(delays, "MOST_ROWS", 7)
    told = delays.write_delays(tmp_path / "record.csv", tmp_path / "in", ImportSettings(), 0)
    assert "only 3 of the 9 days begin a scenario" in told[-1]
    assert read_instance(tmp_path / "in").delays.minutes.tolist() == [0, 0, 4, 0, 8, 0]
