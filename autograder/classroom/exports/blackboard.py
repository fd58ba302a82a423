"""Blackboard's Grade Center download."""

import re
from dataclasses import replace

from autograder.classroom.exports.export import (
    Export,
    Line,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.classroom.spreadsheet import Sheet, cell_at
from autograder.errors import UsageError
from autograder.intake.submissions import Platform, Student

#: Such as "Lab 12 [Total Pts: 50 Score] |7012".
TITLE = re.compile(r"(.*?) ?\[[^\[\]]*\] ?\|\d+")
POINTS = re.compile(r":\s*(\d[\d.,]*)\s*([^\[\]]*)\] ?\|\d+$")
#: In this order when they are translated.
IDENTITY = ("last name", "first name", "username", "student id")
NOT_POINTS = ("percentage", "letter", "text", "complete/incomplete")


def fits(sheet: Sheet) -> bool:
    return bool(assignment_names(sheet, TITLE))


def read(sheet: Sheet, lab: str, wanted: str | None) -> Export:
    titled = assignment_names(sheet, TITLE)
    # A total reads "up to 100", and cannot be filled in.
    names = {n: name for n, name in titled.items() if POINTS.search(sheet.titles[n])}
    column = choose_column(sheet, names, lab, wanted)
    points = POINTS.search(sheet.titles[column])
    if not points or points[2] in NOT_POINTS:
        raise UsageError(
            f'{sheet.path}: the column "{sheet.title(column)}" does not show points. '
            "Set its primary display to Score, and download it again."
        )
    out_of, lines = read_maximum(sheet, sheet.header_row + 1, points[1]), []
    for _, row in sheet.records():
        last, first, username, number = (
            sheet.cell(row, title) if "username" in sheet.titles else cell_at(row, position)
            for position, title in enumerate(IDENTITY)
        )
        if username:
            student = Student(username, f"{first} {last}", (username, number), Platform.BLACKBOARD)
            lines.append(Line(student, row, out_of))
    kept = [*range(min(titled)), column]
    above = "Blackboard should count it as extra credit"
    return Export(Platform.BLACKBOARD, replace(sheet, quotes_all=True), column, lines, kept, above)
