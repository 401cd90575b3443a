"""`import.json`: what an import wrote into a folder, so that a user's edits can be told from it."""

import json
from pathlib import Path
from typing import Any

from atrah.io.formats.files import file_digest, read_bytes
from atrah.model.errors import Fault, InputError

FORMAT_VERSION = 1
NAME = "import.json"


def read_manifest(folder: Path) -> dict[str, Any]:
    """`written` has the digests that each table may have as written; `derived_from` those behind derived options."""
    empty: dict[str, Any] = {"format_version": FORMAT_VERSION, "written": {}, "derived_from": {}}
    if not (folder / NAME).is_file():
        return empty
    try:
        manifest: dict[str, Any] = empty | json.loads(read_bytes(folder / NAME))
        if manifest["format_version"] > FORMAT_VERSION:
            raise ValueError("it needs a newer atrah")
        return manifest | {key: dict(manifest[key]) for key in ("written", "derived_from")}
    except (ValueError, TypeError) as error:
        raise InputError(
            Fault(str(folder / NAME), f"cannot be read: {error}; delete it if it is damaged")
        ) from None


def is_as_written(manifest: dict[str, Any], file: Path) -> bool:
    return file.is_file() and file_digest(file) in manifest["written"].get(file.name, ())


def require_finished_import(folder: Path) -> None:
    if read_manifest(folder).get("unfinished"):
        raise InputError(
            Fault(str(folder), "an import into this folder was interrupted; run it again")
        )


def options_may_be_stale(folder: Path) -> bool:
    manifest = read_manifest(folder)
    behind = ((folder / name, digest) for name, digest in manifest["derived_from"].items())
    return any(
        file.is_file() and file_digest(file) != digest for file, digest in behind
    ) and is_as_written(manifest, folder / "options.csv")
