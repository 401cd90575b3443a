"""The workflow and the examples that come with the package."""

import shutil
from pathlib import Path

from atrah.io.formats.atomic import new_folder

_PACKAGE = Path(__file__).parent
_IN_WHEEL = _PACKAGE / "_bundled"
_IN_CHECKOUT = _PACKAGE.parent.parent
HOME = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
"""The folder of the Snakefile: inside an installed wheel, or at the top of a checkout."""


def lay_out_experiment(folder: Path) -> None:
    """Copy the examples' configurations and instances into a new or empty folder."""
    with new_folder(folder) as draft:
        for file in (HOME / "config").rglob("*.*"):
            copy = draft / file.relative_to(HOME)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)  # without the modes of a package that cannot be written
