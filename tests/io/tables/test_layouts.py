import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from tests.weeks import SHUTTLE


@pytest.mark.parametrize(
    ("column", "renamed", "suggests_tails"), [("day", "date", True), ("origin", "from", False)]
)
def test_only_a_missing_day_suggests_a_table_of_tails(week, column, renamed, suggests_tails):
    with pytest.raises(InputError, match=f"row 1: the column '{column}' is missing") as raised:
        read_instance(week(flights=SHUTTLE["flights"].replace(column, renamed, 1)))
    assert ("also needs a table tails" in str(raised.value)) == suggests_tails
