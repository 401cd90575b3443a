"""Records of flown flights as they are published: with cancelled twins, and in parts."""

import pytest

from atrah.schedules.convert import holds_tables
from tests.schedules.samples import case, converted, rows
from tests.weeks import CASES

(TWINS,) = (CASES / "bts-cancelled-twin").iterdir()


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3)])
def test_a_cancelled_twin_is_left_out(tmp_path, order):
    lines = TWINS.read_text().splitlines()
    found = converted(tmp_path, "\n".join(lines[line] for line in order), week="2008-03-17")
    assert rows(found, "origin", "destination") == [("SLC", "HLN"), ("HLN", "SLC")]
    assert "1 leg cancelled, beside a twin" in found.account.left_out_in_words()


def test_a_folder_of_parquet_parts_is_a_schedule():
    parts = CASES / "spark-folder/flights"
    assert len(rows(case(parts, week="2026-06-08"), "flight")) == 28
    assert holds_tables(parts.parent)
