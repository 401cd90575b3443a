import pytest

import atrah
from tests.weeks import FLEETS

NO_AIRCRAFT = f"{FLEETS}\nBIG,0,30,240,2\nSMALL,0,30,240,2\n"


def test_a_file_of_what_ifs_comes_before_the_others(week, tmp_path):
    file = tmp_path / "changes.yaml"
    file.write_text("add:\n  aircraft: {BIG: 1}\n")
    assert atrah.solve(week(fleets=NO_AIRCRAFT), settings={"what_if_file": file}).cost == -800
    settings = {"what_if_file": file, "what_if.set.aircraft": {"BIG": 0, "SMALL": 1}}
    assert atrah.solve(week(fleets=NO_AIRCRAFT), settings=settings).cost == -400
    for text, cause in (('{"ad": {}}', "ad: unknown key"), ('{"add": {}, "add": {}}', "repeated")):
        file.write_text(text)
        with pytest.raises(atrah.InputError, match=f"changes.yaml.*{cause}"):
            atrah.solve(week(), settings={"what_if_file": file})
