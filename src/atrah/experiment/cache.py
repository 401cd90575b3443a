"""The folders in which steps keep their values, and the record of each."""

import json
from contextlib import suppress
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, get_type_hints

from atrah.experiment.checksums import MANIFEST, matches_manifest, write_manifest
from atrah.experiment.keys import step_key
from atrah.io.formats.atomic import replacing
from atrah.io.formats.parquet import read_value, write_value
from atrah.model.errors import Fault, InputError
from atrah.report.summary import Point, StageRecord
from atrah.stages.step import Step

FORMAT_VERSION = 1
"""Of `record.json`. A field may be added to it without a new version, if it has a default."""


def cache_folder(root: Path, step: Step) -> Path:
    return root / step.name / step_key(step)


def is_whole(folder: Path) -> bool:
    """Whether this release can read the record, and each file has its size. It reads no table."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        stored = _stored(folder)
        _record(stored)
        sizes = stored.get("files", {"value.json": (folder / "value.json").stat().st_size})
        is_known = stored.get("format_version", 1) <= FORMAT_VERSION
        return is_known and all(
            (folder / name).stat().st_size == size for name, size in sizes.items()
        )
    return False


def is_intact(folder: Path) -> bool:
    """Whether every byte is as it was stored. A folder with no checksums is not trusted."""
    return is_whole(folder) and matches_manifest(folder / MANIFEST, folder.name)


class Cache:
    """The folders of a step and of all that it needs."""

    def __init__(self, root: Path, last: Step) -> None:
        self.folders = {step: cache_folder(root, step) for step in last.lineage()}
        self.last = last

    def value(self, step: Step) -> Any:
        folder = self.folders[step]
        if not is_intact(folder):
            cause = "was damaged or deleted while jobs were waiting; run again to have it remade"
            raise InputError(Fault(str(folder), cause))
        return read_value(folder, get_type_hints(step.stage)["return"])

    def store(self, value: Any, record: StageRecord) -> None:
        """Keep the last step's value, unless another job has stored it first."""
        folder = self.folders[self.last]
        try:
            with replacing(folder) as draft:
                write_value(draft, value)
                _write_record(draft, record)
                write_manifest(draft / MANIFEST, folder.name, sorted(draft.iterdir()))
        except InputError:
            # A cluster's job can outlive a killed workflow, and finish beside the next one's.
            if not is_intact(folder):
                raise

    def record(self, step: Step) -> StageRecord:
        return _record(_stored(self.folders[step]))

    def records(self) -> dict[Step, StageRecord]:
        """All records, timed as if each step had begun when its last input was ready."""
        records: dict[Step, StageRecord] = {}
        for step in self.folders:
            stored, began_at = self.record(step), ready_at(step, records)
            trace = [
                Point(seconds + began_at - stored.began_at, cost, bound)
                for seconds, cost, bound in stored.trace
            ]
            records[step] = replace(stored, name=step.label, began_at=began_at, trace=trace)
        return records


def ready_at(step: Step, records: dict[Step, StageRecord]) -> float:
    return max(
        (records[parent].began_at + records[parent].seconds for parent in step.parents()),
        default=0.0,
    )


def _write_record(folder: Path, record: StageRecord) -> None:
    sizes = {file.name: file.stat().st_size for file in sorted(folder.iterdir())}
    stored = {"format_version": FORMAT_VERSION, **asdict(record), "files": sizes}
    (folder / "record.json").write_text(json.dumps(stored), encoding="utf-8")


def _stored(folder: Path) -> dict[str, Any]:
    stored: dict[str, Any] = json.loads((folder / "record.json").read_bytes())
    return stored


def _record(stored: dict[str, Any]) -> StageRecord:
    return StageRecord(
        **{field.name: stored[field.name] for field in fields(StageRecord) if field.name in stored}
    )
