"""`plan.xlsx`."""

import math
from pathlib import Path

import numpy as np
import xlsxwriter

from atrah.io.formats.atomic import replacing
from atrah.report.plan.view import PlanView


def write_workbook(path: Path, view: PlanView) -> None:
    with (
        replacing(path) as draft,
        draft.open("wb") as file,
        xlsxwriter.Workbook(file, {"in_memory": True}) as book,
    ):
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        money = book.add_format({"num_format": "#,##0"})
        for title, columns in view.sheets().items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            for place, (name, column) in enumerate(columns.items()):
                values = column.tolist() if isinstance(column, np.ndarray) else column
                is_text = bool(values) and isinstance(values[0], str)
                width = max(
                    len(name) + 4, 12, *(len(value) + 2 for value in values[: 200 * is_text])
                )
                is_money = name in ("cost", "revenue", "profit", "estimated_worth_of_one_more")
                sheet.set_column(
                    place, place, min(width, 40), text if is_text else money if is_money else None
                )
                sheet.write_string(0, place, name, bold)
                # Never `write`, which would take a name such as =1+1 for a formula.
                write = sheet.write_string if is_text else sheet.write_number
                if name in ("check_after", "check_before"):
                    write = sheet.write_boolean
                for row, value in enumerate(values, 1):
                    if is_text or not math.isnan(value):
                        write(row, place, value)
            sheet.autofilter(0, 0, len(values), len(columns) - 1)
