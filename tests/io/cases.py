"""Saved forms of single tables, laid over a small instance."""

import shutil

from tests.weeks import CASES, SMALL


def with_case(folder, name):
    shutil.copytree(SMALL[3], folder, dirs_exist_ok=True)
    for file in (CASES / name).iterdir():
        (folder / f"{file.stem}.csv").unlink(missing_ok=True)
    return shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
