"""A stage's value as a folder: a Parquet file for each table in it, and its other fields in `value.json`."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import pyarrow as pa
import pyarrow.parquet as pq

from atrah.model.errors import Fault, InputError
from atrah.model.table import Table

FORMAT_VERSION = 1
_Value = TypeVar("_Value")


def write_value(folder: Path, value: Any) -> None:
    folder.mkdir()
    scalars = {}
    for field in fields(value):
        if isinstance(part := getattr(value, field.name), Table):
            columns = {name: _arrow(column) for name, column in part.columns().items()}
            pq.write_table(pa.table(columns), folder / f"{field.name}.parquet")
        else:
            scalars[field.name] = part
    (folder / "value.json").write_text(json.dumps({"format_version": FORMAT_VERSION, **scalars}))


def read_value(folder: Path, kind: type[_Value]) -> _Value:
    parts = json.loads((folder / "value.json").read_text())
    if (version := parts.pop("format_version")) > FORMAT_VERSION:
        raise InputError(Fault(str(folder), f"format version {version} needs a newer atrah"))
    for name, part in get_type_hints(kind).items():
        if name not in parts:
            table = pq.ParquetFile(folder / f"{name}.parquet").read(use_threads=False)
            # Copies are writable, and Numba would compile each kernel again for read-only arrays.
            parts[name] = part(**{column: table[column].to_numpy().copy() for column in table.column_names})
    return kind(**parts)


def _arrow(column: Any) -> Any:
    return pa.array(column, pa.string() if column.dtype == object else None)
