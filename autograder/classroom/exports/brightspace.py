"""Brightspace's export of grades."""

import re

from autograder.classroom.exports.export import (
    Export,
    Line,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.classroom.spreadsheet import Sheet
from autograder.intake.submissions import Platform, Student

KEYS = ("orgdefinedid", "username")
END = "end-of-line indicator"
#: Such as "Lab 12 Points Grade <Numeric MaxPoints:50 Weight:10>".
TITLE = re.compile(r"(.*?) Points Grade(?: ?<.*>)?", re.IGNORECASE)


def fits(sheet: Sheet) -> bool:
    return END in sheet.titles and bool(set(KEYS) & set(sheet.titles))


def read(sheet: Sheet, lab: str, wanted: str | None) -> Export:
    column = choose_column(sheet, assignment_names(sheet, TITLE), lab, wanted)
    points = re.search(r"maxpoints: ?([\d.,]+)", sheet.titles[column])
    out_of = read_maximum(sheet, sheet.header_row + 1, points[1]) if points else None
    lines = []
    for _, row in sheet.records():
        if keys := [key for title in KEYS if (key := sheet.cell(row, title).removeprefix("#"))]:
            name = f"{sheet.cell(row, 'first name')} {sheet.cell(row, 'last name')}".strip()
            aliases = (*keys, sheet.cell(row, "email"))
            student = Student(keys[0], name or keys[0], aliases, Platform.BRIGHTSPACE)
            lines.append(Line(student, row, out_of))
    kept = [n for n, title in enumerate(sheet.titles) if title in (*KEYS, END) or n == column]
    above = "Brightspace may refuse or cut it, unless the item can exceed its maximum"
    return Export(Platform.BRIGHTSPACE, sheet, column, lines, kept, above)
