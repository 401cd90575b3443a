"""The cache's keys see every module that a stage imports, however the import is written."""

import pytest

from atrah.runner.imports import modules_needed


def needed(root, source):
    files = {
        "atrah/__init__.py": "",
        "atrah/x.py": "from .deep import y",
        "atrah/deep/__init__.py": "from . import z",
        "atrah/deep/y.py": "import atrah.x",
        "atrah/deep/z.py": "",
        "atrah/stages/__init__.py": "",
        "atrah/stages/stage.py": source,
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    own = {"atrah", "atrah.stages", "atrah.stages.stage"}
    return modules_needed(root, "atrah.stages.stage").keys() - own


@pytest.mark.parametrize(
    "source",
    [
        "import atrah.x",
        "import os, atrah.x as other",
        "from atrah import x",
        "from atrah import (\n    missing,  # a comment\n    x as other,\n)",
        "from atrah.x import *",
        "from .. import x",
        "from ..x import name",
        "a = 1; import atrah.x",
        "def f():\n    try: pass\n    except OSError: import atrah.x\ndef g(): pass",
        "if TYPE_CHECKING:\n    pass\nelse:\n    import atrah.x",
        'import atrah.x\ntext = """\ndef in_a_string():\n"""',
    ],
)
def test_an_import_counts_with_all_that_follows_from_it(tmp_path, source):
    assert needed(tmp_path, source) == {"atrah.x", "atrah.deep", "atrah.deep.y", "atrah.deep.z"}


@pytest.mark.parametrize(
    "source",
    ['"""\nfrom atrah import x\n"""', "# import atrah.x", "if TYPE_CHECKING:\n    import atrah.x"],
)
def test_what_is_never_run_does_not_count(tmp_path, source):
    assert needed(tmp_path, source) == set()
