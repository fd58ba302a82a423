"""Reads the students and the lab's column out of a Canvas export or a Moodle worksheet."""

import re
from dataclasses import dataclass
from pathlib import Path

from autograder.classroom.spreadsheet import Sheet, read_number, read_sheet, tidy
from autograder.errors import UsageError
from autograder.intake.platforms import CANVAS_NAME, MOODLE_NAME, Student

EXPECTED = (
    "a Canvas gradebook export (columns Student and ID) "
    "or a Moodle grading worksheet in English (Identifier, Grade and Maximum Grade)"
)
#: Work that is named after the lab, but is not the lab.
SIDE_WORK = re.compile(r"\b(pre|post)\W?lab|quiz", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    student: Student
    cells: list[str]
    out_of: float | None
    late: bool = False
    is_draft: bool = False
    is_locked: bool = False


@dataclass(frozen=True)
class Export:
    platform: str
    sheet: Sheet
    column: int
    lines: list[Line]


def read_export(path: Path, lab: str, wanted: str | None) -> Export:
    sheet = read_sheet(path, lambda titles: _is_canvas(titles) or _is_moodle(titles), EXPECTED)
    if _is_moodle(sheet.titles):
        return Export(MOODLE_NAME, sheet, sheet.titles.index("grade"), _moodle_lines(sheet))
    column = _canvas_column(sheet, lab, wanted)
    return Export(CANVAS_NAME, sheet, column, _canvas_lines(sheet, column))


def _is_canvas(titles: list[str]) -> bool:
    return "id" in titles and bool({"student", "lastname"} & set(titles))


def _is_moodle(titles: list[str]) -> bool:
    return {"identifier", "grade", "maximum grade"} <= set(titles)


def _canvas_column(sheet: Sheet, lab: str, wanted: str | None) -> int:
    titles = [tidy(title) for title in sheet.rows[sheet.header_row]]
    assignments = [i for i, title in enumerate(titles) if re.search(r"\(\d+\)$", title)]
    if wanted:
        names = {i: (titles[i], *re.split(r" ?[()]", titles[i])) for i in range(len(titles))}
        found = [i for i in names if wanted.strip().casefold() in map(str.casefold, names[i])]
    else:
        spaced = r"[\W_]*0?".join(re.findall(r"\d+|\D+", lab))
        found = [i for i in assignments if re.search(rf"\b{spaced}\b", titles[i], re.IGNORECASE)]
        # A lone assignment will do, unless its title carries another number.
        if not found and len(assignments) == 1:
            found = [i for i in assignments if not re.search(r"\d.*\(", titles[i])]
        found = [i for i in found if not SIDE_WORK.search(titles[i])]
    if len(found) != 1:
        raise UsageError(
            f"{sheet.path} has {len(found) or 'no'} columns for {wanted or lab}. Name one with "
            f"COLUMN= (--column). Its assignments are: {', '.join(titles[i] for i in assignments)}."
        )
    return found[0]


def _canvas_lines(sheet: Sheet, column: int) -> list[Line]:
    out_of, lines = None, []
    for line, row in sheet.records():
        name = sheet.cell(row, "student") or " ".join(
            sheet.cell(row, t) for t in ("firstname", "lastname")
        )
        if sheet.cell(row, "id"):
            aliases = (sheet.cell(row, "sis user id"), sheet.cell(row, "sis login id"))
            lines.append(Line(Student(sheet.cell(row, "id"), name, aliases), row, out_of))
        elif not lines:  # Above the students, a number is the Points Possible, in any language.
            cell = "".join(row[column : column + 1])
            if read_number(cell) is not None or "possible" in name.casefold():
                out_of = _maximum(sheet, line, cell)
    return lines


def _moodle_lines(sheet: Sheet) -> list[Line]:
    lines = []
    for line, row in sheet.records():
        identifier = sheet.cell(row, "identifier")
        if digits := re.search(r"\d+$", identifier):
            aliases = tuple(sheet.cell(row, t) for t in ("email address", "id number", "username"))
            student = Student(digits[0], sheet.cell(row, "full name") or identifier, aliases)
            status = sheet.cell(row, "status")
            lines.append(
                Line(
                    student,
                    row,
                    _maximum(sheet, line, sheet.cell(row, "maximum grade")),
                    late=bool(re.search(r"\blate\b", status)),
                    is_draft=status.startswith("Draft"),
                    is_locked=sheet.cell(row, "grade can be changed") == "No",
                )
            )
    return lines


def _maximum(sheet: Sheet, line: int, cell: str) -> float:
    value = read_number(cell)
    if value is None or value <= 0:
        raise UsageError(
            f"{sheet.path}, line {line}: the maximum is {cell!r}, not a positive number."
        )
    return value
