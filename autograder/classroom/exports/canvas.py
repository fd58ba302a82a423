"""Canvas's gradebook export."""

import re

from autograder.classroom.exports.export import (
    Export,
    Line,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.classroom.spreadsheet import Sheet, cell_at, read_number
from autograder.intake.submissions import Platform, Student

IDENTITY = (
    *("student", "lastname", "firstname", "id", "sis user id", "sis login id"),
    *("integration id", "root account", "section"),
)
TITLE = re.compile(r"(.*?) ?\(\d+\)")


def fits(sheet: Sheet) -> bool:
    return "id" in sheet.titles and bool({"student", "lastname"} & set(sheet.titles))


def read(sheet: Sheet, lab: str, wanted: str | None) -> Export:
    column = choose_column(sheet, assignment_names(sheet, TITLE), lab, wanted)
    out_of, preamble = None, []
    lines: list[Line] = []
    for number, row in sheet.records():
        name = sheet.cell(row, "student") or " ".join(
            sheet.cell(row, title) for title in ("firstname", "lastname")
        )
        if user := sheet.cell(row, "id"):
            aliases = (sheet.cell(row, "sis user id"), sheet.cell(row, "sis login id"))
            lines.append(Line(Student(user, name, aliases, Platform.CANVAS), row, out_of))
        elif not lines:  # Above the students, a number is the Points Possible, in any language.
            cell = cell_at(row, column)
            if read_number(cell) is not None or "possible" in name.casefold():
                out_of, preamble = read_maximum(sheet, number, cell), [row]
    kept = [n for n, title in enumerate(sheet.titles) if title in IDENTITY or n == column]
    above = "Canvas will count it as extra credit"
    return Export(Platform.CANVAS, sheet, column, lines, kept, above, preamble)
