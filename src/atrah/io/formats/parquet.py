"""A stage's value, which is a dataclass, stored as a folder.

Each `Table` in it is a Parquet file that is named after its field, such as `flights.parquet` or
`period.tails.parquet`. All other fields are in `value.json`.
"""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args, get_type_hints

import pyarrow as pa
import pyarrow.parquet as pq

from atrah.model.errors import Fault, InputError
from atrah.model.table import Table

FORMAT_VERSION = 1
_Value = TypeVar("_Value")


def write_value(folder: Path, value: Any) -> None:
    """Store a dataclass of tables and JSON values in a new folder."""
    folder.mkdir()
    other_fields = _write_tables(folder, "", value)
    stored = {"format_version": FORMAT_VERSION, **other_fields}
    (folder / "value.json").write_text(json.dumps(stored))


def read_value(folder: Path, value_type: type[_Value]) -> _Value:
    """Load the dataclass that `write_value` stored in a folder."""
    other_fields = json.loads((folder / "value.json").read_text())
    version = other_fields.pop("format_version")
    if version > FORMAT_VERSION:
        raise InputError(Fault(str(folder), f"format version {version} needs a newer atrah"))
    return _read_dataclass(folder, "", value_type, other_fields)


def _write_tables(folder: Path, prefix: str, value: Any) -> dict[str, Any]:
    """Write the tables of a dataclass and of those nested in it, and return all other fields."""
    other_fields = {}
    for field in fields(value):
        content = getattr(value, field.name)
        if isinstance(content, Table):
            _write_table(folder / f"{prefix}{field.name}.parquet", content)
        elif is_dataclass(content):
            other_fields[field.name] = _write_tables(folder, f"{prefix}{field.name}.", content)
        else:
            other_fields[field.name] = content
    return other_fields


def _write_table(file: Path, table: Table) -> None:
    columns = {}
    for name, column in table.columns().items():
        # Arrow cannot tell that a column of objects holds text if it has no rows.
        arrow_type = pa.string() if column.dtype == object else None
        columns[name] = pa.array(column, arrow_type)
    pq.write_table(pa.table(columns), file)


def _read_dataclass(
    folder: Path, prefix: str, value_type: type[_Value], other_fields: dict[str, Any]
) -> _Value:
    arguments = dict(other_fields)
    for name, field_type in get_type_hints(value_type).items():
        nested_type = _dataclass_in(field_type)
        if isinstance(field_type, type) and issubclass(field_type, Table):
            arguments[name] = _read_table(folder / f"{prefix}{name}.parquet", field_type)
        elif nested_type and other_fields.get(name) is not None:
            nested_prefix = f"{prefix}{name}."
            arguments[name] = _read_dataclass(folder, nested_prefix, nested_type, arguments[name])
    return value_type(**arguments)


def _dataclass_in(field_type: Any) -> Any:
    """Return the dataclass in a type such as `Period` or `Period | None`, or else None."""
    return next(filter(is_dataclass, (field_type, *get_args(field_type))), None)


def _read_table(file: Path, table_type: type[Table]) -> Table:
    stored = pq.ParquetFile(file).read(use_threads=False)
    # Copies are writable, and Numba would compile each kernel again for read-only arrays.
    columns = {name: stored[name].to_numpy().copy() for name in stored.column_names}
    return table_type(**columns)
