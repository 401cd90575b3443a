"""Import into a folder, without touching what the user has edited there."""

import hashlib
import json
from pathlib import Path

from atrah.io.formats.atomic import remove, require_writable, write_text
from atrah.io.formats.files import file_digest
from atrah.io.formats.write import csv_text
from atrah.io.tables.manifest import FORMAT_VERSION, NAME, is_as_written, read_manifest
from atrah.io.tables.sources import table_files
from atrah.model.errors import Fault, InputError
from atrah.schedules.assumed.source_plan import SOURCE_PLAN
from atrah.schedules.convert import convert
from atrah.schedules.legs.settings import ImportSettings


def import_into(source: Path, folder: Path, settings: ImportSettings) -> list[str]:
    """Write the tables, and tell what was assumed and what was kept. Edited tables are used in place of new ones."""
    require_writable(folder)
    manifest = read_manifest(folder)
    present = table_files(folder) if folder.is_dir() else {}
    plan_file = folder / SOURCE_PLAN
    if source.resolve() in [path.resolve() for path in (folder, plan_file, *present.values())]:
        raise InputError(Fault(str(folder), "holds the source itself; import into another folder"))
    present.pop("workbook", None)
    edited = {table: file for table, file in present.items() if not is_as_written(manifest, file)}
    for table, file in settings.own_tables().items():
        if table in edited and file.resolve() != edited[table].resolve():
            raise InputError(
                Fault(
                    str(edited[table]),
                    f"was edited, and {file} would replace it; move it away first",
                )
            )
    imported = convert(source, settings, settings.own_tables() | edited)

    texts = {
        f"{table}.csv": csv_text(columns)
        for table, columns in imported.tables.items()
        if table not in edited
    }
    is_plan_edited = plan_file.exists() and not is_as_written(manifest, plan_file)
    if imported.source_plan and not is_plan_edited:
        texts[SOURCE_PLAN] = csv_text(imported.source_plan)
    written = {name: [hashlib.sha256(text.encode()).hexdigest()] for name, text in texts.items()}
    # Until all tables are in place, both the old and the new ones count as not edited.
    either = {
        name: manifest["written"].get(name, []) + written.get(name, [])
        for name in manifest["written"] | written
    }
    write_text(folder / NAME, json.dumps(manifest | {"written": either, "unfinished": True}))
    for name, text in texts.items():
        write_text(folder / name, text)
    for table in present.keys() - edited.keys() - imported.tables.keys():
        remove(present[table])
    if plan_file.exists() and not is_plan_edited and SOURCE_PLAN not in texts:
        remove(plan_file)
    behind = (
        edited.get(table, folder / f"{table}.csv")
        for table in ("flights", "fleets")
        if imported.derived_options
    )
    record = {
        "format_version": FORMAT_VERSION,
        "source": source.name,
        "settings": settings.model_dump(mode="json"),
    }
    record |= {
        **vars(imported.account),
        "left_out": +imported.account.left_out,
        "written": written,
        "derived_from": {file.name: file_digest(file) for file in behind},
    }
    write_text(folder / NAME, json.dumps(record, indent=2) + "\n")
    afresh = "Delete it to have it written afresh."
    kept = [f"Kept your {file.name}, and used it. {afresh}" for file in edited.values()]
    if is_plan_edited:
        kept.append(f"Kept your {SOURCE_PLAN}, so what is said of that file may not hold. {afresh}")
    if settings.ferries and "flights" in edited:
        kept.append(f"Check this: no ferries were added to your {edited['flights'].name}.")
    return imported.account.lines() + kept
