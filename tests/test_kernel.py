"""A cached kernel is used again, but never once something that it holds has changed."""

import os
import subprocess
import sys

import pytest

FILES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "records": """
from typing import NamedTuple
class Pair(NamedTuple):
    low: int
    high: int
""",
    "inner": """
from atrah.kernel import kernel
from toy.constants import STEP
@kernel
def step():
    return STEP
""",
    "middle": """
from atrah.kernel import kernel
from toy import inner
@kernel
def tens():
    return 10 * inner.step()
""",
    "outer": """
from atrah.kernel import kernel
from toy.middle import tens
from toy.records import Pair
@kernel
def total():
    return tens() + Pair(100, 200).low
""",
}
REPORT = "from toy.outer import total; print(total(), total.stats.cache_hits.total())"
EDITS = [
    ("middle", "10 *", "20 *", 120),
    ("inner", "return STEP", "return 2 * STEP", 140),
    ("constants", "1", "2", 180),
    ("records", "low: int\n    high: int", "high: int\n    low: int", 280),
]


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, source in FILES.items():
        (tmp_path / f"toy/{name}.py").write_text(source)
    return tmp_path / "toy"


def result_and_cache_hits(toy, cache_folder=""):
    done = subprocess.run(
        [sys.executable, "-B", "-c", REPORT],
        cwd=toy.parent,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache_folder), "TMPDIR": str(toy.parent)},
        capture_output=True,
        text=True,
        check=True,
    )
    return tuple(int(word) for word in done.stdout.split())


def edit(toy, name, old, new):
    path = toy / f"{name}.py"
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.slow
def test_a_kernel_is_compiled_again_when_anything_that_it_holds_changes(toy):
    assert result_and_cache_hits(toy) == (110, 0)
    assert result_and_cache_hits(toy) == (110, 1)
    for name, old, new, expected in EDITS:
        edit(toy, name, old, new)
        assert result_and_cache_hits(toy) == (expected, 0), name


@pytest.mark.slow
def test_the_users_cache_folder_is_used_and_does_not_go_stale(toy, tmp_path):
    assert result_and_cache_hits(toy, tmp_path / "cache") == (110, 0)
    assert list((tmp_path / "cache").rglob("outer.total*.nbi"))
    assert not list(toy.rglob("*.nbi"))
    edit(toy, "constants", "1", "2")
    assert result_and_cache_hits(toy, tmp_path / "cache") == (120, 0)


@pytest.mark.slow
def test_a_digests_folder_that_cannot_be_written_gives_way_to_a_private_one(toy, tmp_path):
    result_and_cache_hits(toy)
    for number, folder in enumerate(list((toy / "__pycache__").iterdir())):
        folder.rename(tmp_path / f"moved-{number}")
        folder.touch()  # a file in its place bars even root
    assert result_and_cache_hits(toy) == (110, 0)
    assert not list(toy.rglob("*.nbi"))
    assert result_and_cache_hits(toy) == (110, 1)
