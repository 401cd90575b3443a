import pytest

from atrah.io.formats import cells


@pytest.mark.parametrize("text", ["13:00 PM", "24:01", "7:60", "07:05:30", "0.3", "-1:00", "2460"])
def test_impossible_times(text):
    with pytest.raises(ValueError, match="is not a time"):
        cells.time_of_day(text)
