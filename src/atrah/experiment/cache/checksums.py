"""A manifest: a JSON file that says for which key some files were made, and what they held.

It also holds a checksum of itself, so damage to it counts as damage to the files.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from atrah.io.formats.atomic import write_text

FORMAT_VERSION = 2
MANIFEST = "checksums.json"
"""The manifest's name in the folder of a stage or of a run."""


def write_manifest(manifest: Path, key: str, files: Iterable[Path], **notes: Any) -> None:
    """Record files in or below the manifest's folder. One that is absent must stay absent."""
    checksums = {file.relative_to(manifest.parent).as_posix(): _checksum(file) for file in files}
    content = {"format_version": FORMAT_VERSION, "key": key, "files": checksums, **notes}
    write_text(manifest, _with_own_checksum(content))


def matches_manifest(manifest: Path, key: str) -> bool:
    """Whether the manifest was written for this key, and it and its files are as they were then."""
    try:
        text = manifest.read_text(encoding="utf-8")
        content = json.loads(text)
        if not isinstance(content, dict):
            return False
        content.pop("checksum", None)
        if text != _with_own_checksum(content):
            return False
        if content["format_version"] != FORMAT_VERSION or content["key"] != key:
            return False
        recorded = content["files"]
        return all(_checksum(manifest.parent / name) == recorded[name] for name in recorded)
    except (OSError, ValueError):
        return False


def _with_own_checksum(content: Mapping[str, Any]) -> str:
    checksum = hashlib.sha256(json.dumps(content).encode()).hexdigest()
    return json.dumps({**content, "checksum": checksum}, indent=2) + "\n"


def _checksum(file: Path) -> str | None:
    """The file's SHA-256, or None if there is no such file."""
    try:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except FileNotFoundError:
        return None
