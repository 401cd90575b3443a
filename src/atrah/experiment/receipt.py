"""How the Snakefile tells `atrah run` which comparison it is about to make."""

import json
import os
from pathlib import Path
from typing import NamedTuple

RECEIPT_VARIABLE = "ATRAH_RECEIPT"
"""The environment variable in which `atrah run` names a file for the receipt."""


class Receipt(NamedTuple):
    """The comparison that a workflow set out to make."""

    manifest: str
    """The absolute path of `comparison.json`."""
    key: str


def write_receipt(receipt: Receipt) -> None:
    """Leave the receipt where `atrah run` asked for it. Plain `snakemake` asks for none."""
    if file := os.environ.pop(RECEIPT_VARIABLE, None):
        Path(file).write_text(json.dumps(receipt._asdict()), encoding="utf-8")


def read_receipt(file: Path) -> Receipt | None:
    """Read the receipt, or return None if the workflow did not set out to make anything."""
    if not file.exists():
        return None
    return Receipt(**json.loads(file.read_bytes()))
