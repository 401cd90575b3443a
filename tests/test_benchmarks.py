import subprocess
import sys

import pytest

from tests.weeks import ROOT, SMALL


@pytest.mark.slow
def test_a_commit_is_run_beside_the_present_code():
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a clone")
    arguments = [SMALL[2], "--against", "HEAD", "--strategies", "compact", "--gap", "0"]
    table = subprocess.check_output(
        [sys.executable, ROOT / "benchmarks/compare.py", *arguments], text=True
    )
    rows = [row for row in table.splitlines() if "| optimal | -570,816 |" in row]
    assert ["at HEAD" in row for row in rows] == [True, False]
    assert "times as fast as HEAD" in table
