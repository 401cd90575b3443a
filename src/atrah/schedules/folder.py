"""Import into a folder, without touching what the user has edited there."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from atrah.io.formats.atomic import remove, require_writable, write_text
from atrah.io.formats.files import file_digest
from atrah.io.formats.write import csv_text
from atrah.io.tables import manifest as manifests
from atrah.io.tables.sources import folder_dismisses_unknown_tails, table_files
from atrah.model.errors import Fault, InputError
from atrah.schedules.assumed.source_plan import SOURCE_PLAN
from atrah.schedules.convert import Imported, convert
from atrah.schedules.legs.settings import ImportSettings

_Digests = dict[str, list[str]]
"""For each file's name, the digests with which it counts as not edited."""


@dataclass(frozen=True)
class _Folder:
    """The folder as it is before the import."""

    path: Path
    manifest: dict[str, Any]
    """What `import.json` says."""
    edited: dict[str, Path]
    """The file of each table that the user has written or changed."""
    unedited: dict[str, Path]
    """The file of each table that is as an earlier import wrote it."""
    is_plan_edited: bool


def import_into(source: Path, folder: Path, settings: ImportSettings) -> list[str]:
    """Write an instance's tables into a folder, and tell what was assumed and what was kept.

    Tables that the user has edited there stay, and are used in place of new ones.
    """
    before = _survey(folder, source)
    _require_that_no_edit_is_replaced(before, settings)
    user_files = settings.user_tables() | before.edited
    pass_over = folder_dismisses_unknown_tails(folder)
    imported = convert(source, settings, user_files, pass_over=pass_over)
    _require_room_for_matched_tables(before, imported)
    texts = _texts_to_write(imported, before)
    digests = {name: [hashlib.sha256(text.encode()).hexdigest()] for name, text in texts.items()}

    _mark_as_unfinished(before, digests)
    for name, text in texts.items():
        write_text(folder / name, text)
    _remove_outdated(before, imported)
    manifest = {
        "format_version": manifests.FORMAT_VERSION,
        "source": source.name,
        "settings": settings.model_dump(mode="json"),
        **vars(imported.account),
        "left_out": imported.account.legs_left_out(),
        "written": digests,
        "derived_from": _digests_behind_options(before) if imported.derived_options else {},
    }
    write_text(folder / manifests.NAME, json.dumps(manifest, indent=2) + "\n")
    return imported.account.lines() + _kept_in_words(before, settings)


def _survey(folder: Path, source: Path) -> _Folder:
    require_writable(folder)
    manifest = manifests.read_manifest(folder)
    files = table_files(folder) if folder.is_dir() else {}
    plan_file = folder / SOURCE_PLAN
    if source.resolve() in [path.resolve() for path in (folder, plan_file, *files.values())]:
        raise InputError(Fault(str(folder), "holds the source itself; import into another folder"))
    files.pop("workbook", None)
    unedited = {
        table: file for table, file in files.items() if manifests.is_as_written(manifest, file)
    }
    return _Folder(
        path=folder,
        manifest=manifest,
        edited={table: file for table, file in files.items() if table not in unedited},
        unedited=unedited,
        is_plan_edited=plan_file.exists() and not manifests.is_as_written(manifest, plan_file),
    )


def _require_that_no_edit_is_replaced(folder: _Folder, settings: ImportSettings) -> None:
    for table, given in settings.user_tables().items():
        edited = folder.edited.get(table)
        if edited and edited.resolve() != given.resolve():
            cause = f"was edited, and {given} would replace it; move it away first"
            raise InputError(Fault(str(edited), cause))


def _require_room_for_matched_tables(folder: _Folder, imported: Imported) -> None:
    for table in imported.matched_tables:
        if table in folder.edited:
            cause = "the matched table must take this file's place; move it out of the folder"
            raise InputError(Fault(str(folder.edited[table]), cause))


def _texts_to_write(imported: Imported, folder: _Folder) -> dict[str, str]:
    texts = {
        f"{table}.csv": csv_text(columns)
        for table, columns in imported.tables.items()
        if table not in folder.edited
    }
    if imported.source_plan and not folder.is_plan_edited:
        texts[SOURCE_PLAN] = csv_text(imported.source_plan)
    return texts


def _mark_as_unfinished(folder: _Folder, new: _Digests) -> None:
    """Until all tables are in place, both the old and the new ones count as not edited."""
    old = folder.manifest["written"]
    either = {name: old.get(name, []) + new.get(name, []) for name in old | new}
    manifest = folder.manifest | {"written": either, "unfinished": True}
    write_text(folder.path / manifests.NAME, json.dumps(manifest))


def _remove_outdated(folder: _Folder, imported: Imported) -> None:
    """Remove the files of an earlier import that this one has nothing to put in."""
    for table, file in folder.unedited.items():
        if table not in imported.tables:
            remove(file)
    plan_file = folder.path / SOURCE_PLAN
    if plan_file.exists() and not folder.is_plan_edited and not imported.source_plan:
        remove(plan_file)


def _digests_behind_options(folder: _Folder) -> dict[str, str]:
    """By these digests, a reader knows when derived options have gone stale."""
    files = [
        folder.edited.get(table, folder.path / f"{table}.csv") for table in ("flights", "fleets")
    ]
    return {file.name: file_digest(file) for file in files}


def _kept_in_words(folder: _Folder, settings: ImportSettings) -> list[str]:
    afresh = "Delete it to have it written afresh."
    notes = [f"Kept your {file.name}, and used it. {afresh}" for file in folder.edited.values()]
    if folder.is_plan_edited:
        notes.append(
            f"Kept your {SOURCE_PLAN}, so what is said of that file may not hold. {afresh}"
        )
    if settings.ferries and "flights" in folder.edited:
        notes.append(f"Check this: no ferries were added to your {folder.edited['flights'].name}.")
    return notes
