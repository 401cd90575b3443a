"""A stage's value as a folder: a Parquet file for each table in it, and its other fields in `value.json`."""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, cast, get_args, get_type_hints

import pyarrow as pa
import pyarrow.parquet as pq

from atrah.model.errors import Fault, InputError
from atrah.model.table import Table

FORMAT_VERSION = 1
_Value = TypeVar("_Value")


def write_value(folder: Path, value: Any) -> None:
    folder.mkdir()
    (folder / "value.json").write_text(
        json.dumps({"format_version": FORMAT_VERSION, **_write_tables(folder, "", value)})
    )


def _write_tables(folder: Path, prefix: str, value: Any) -> dict[str, Any]:
    """Gives the other fields. Those that are dataclasses again are told in the same way."""
    others = {}
    for field in fields(value):
        if isinstance(part := getattr(value, field.name), Table):
            columns = {name: _arrow(column) for name, column in part.columns().items()}
            pq.write_table(pa.table(columns), folder / f"{prefix}{field.name}.parquet")
        else:
            others[field.name] = (
                _write_tables(folder, f"{prefix}{field.name}.", part)
                if is_dataclass(part)
                else part
            )
    return others


def read_value(folder: Path, kind: type[_Value]) -> _Value:
    parts = json.loads((folder / "value.json").read_text())
    if (version := parts.pop("format_version")) > FORMAT_VERSION:
        raise InputError(Fault(str(folder), f"format version {version} needs a newer atrah"))
    return _with_tables(folder, "", kind, parts)


def _with_tables(folder: Path, prefix: str, kind: type[_Value], parts: dict[str, Any]) -> _Value:
    for name, part in get_type_hints(kind).items():
        if isinstance(part, type) and issubclass(part, Table):
            table = pq.ParquetFile(folder / f"{prefix}{name}.parquet").read(use_threads=False)
            # Copies are writable, and Numba would compile each kernel again for read-only arrays.
            parts[name] = part(
                **{column: table[column].to_numpy().copy() for column in table.column_names}
            )
        elif parts.get(name) is not None and (
            inner := next(filter(is_dataclass, get_args(part)), None)
        ):
            parts[name] = _with_tables(folder, f"{prefix}{name}.", cast(type, inner), parts[name])
    return kind(**parts)


def _arrow(column: Any) -> Any:
    return pa.array(column, pa.string() if column.dtype == object else None)
