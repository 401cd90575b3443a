"""`import.json`: what an import wrote into a folder, so that a user's edits can be told from it."""

import json
from pathlib import Path
from typing import Any

from atrah.io.formats.files import file_digest, read_bytes
from atrah.model.errors import Fault, InputError

FORMAT_VERSION = 1
NAME = "import.json"


def read_manifest(folder: Path) -> dict[str, Any]:
    """Read a folder's manifest. A folder with none is one into which nothing was imported.

    Two keys are always there, each by file name: `written` has the digests that a file may have as
    an import wrote it, and `derived_from` the digest of each table behind derived options.
    """
    file = folder / NAME
    empty = {"format_version": FORMAT_VERSION, "written": {}, "derived_from": {}}
    if not file.is_file():
        return empty
    try:
        manifest: dict[str, Any] = empty | json.loads(read_bytes(file))
        if manifest["format_version"] > FORMAT_VERSION:
            raise ValueError("it needs a newer atrah")
        for key in ("written", "derived_from"):
            manifest[key] = dict(manifest[key])  # a damaged one fails here, and not in later use
    except (ValueError, TypeError) as error:
        cause = f"cannot be read: {error}; delete it if it is damaged"
        raise InputError(Fault(str(file), cause)) from None
    return manifest


def is_as_written(manifest: dict[str, Any], file: Path) -> bool:
    """Tell whether a file is there, and unchanged since an import wrote it."""
    return file.is_file() and file_digest(file) in manifest["written"].get(file.name, ())


def require_finished_import(folder: Path) -> None:
    """Refuse a folder that may hold some tables of one import and some of another."""
    if read_manifest(folder).get("unfinished"):
        cause = "an import into this folder was interrupted; run it again"
        raise InputError(Fault(str(folder), cause))


def options_may_be_stale(folder: Path, *, has_itineraries: bool) -> bool:
    """Tell whether the options are as an import derived them, from tables edited since."""
    manifest = read_manifest(folder)
    sources_were_edited = any(
        (folder / name).is_file() and file_digest(folder / name) != digest
        for name, digest in manifest["derived_from"].items()
    )
    if has_itineraries and manifest["derived_from"]:  # the user may have added them since
        sources_were_edited |= not is_as_written(manifest, folder / "itineraries.csv")
    return sources_were_edited and is_as_written(manifest, folder / "options.csv")
