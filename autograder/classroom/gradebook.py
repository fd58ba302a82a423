"""Fills in the instructor's own Canvas export or Moodle worksheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import UsageError
from ..intake.platforms import Student
from ..reports.feedback import number
from ..roster import Row
from .matching import Directory
from .spreadsheet import Sheet, read_number, read_sheet, tidy

EXPECTED = (
    "a Canvas gradebook export (columns Student and ID) "
    "or a Moodle grading worksheet (Identifier, Grade and Maximum Grade)"
)


@dataclass(frozen=True)
class Line:
    student: Student
    cells: list[str]
    out_of: float | None
    late: bool = False


class Gradebook:
    def __init__(self, path: Path, lab: str, column: str | None = None) -> None:
        self._sheet = sheet = read_sheet(path, lambda t: _is_canvas(t) or _is_moodle(t), EXPECTED)
        self._is_moodle = _is_moodle(sheet.titles)
        if self._is_moodle:
            self._column, self._lines = sheet.titles.index("grade"), _moodle_lines(sheet)
        else:
            self._column = _canvas_column(sheet, lab, column)
            self._lines = _canvas_lines(sheet, self._column)
        self._directory = Directory(line.student for line in self._lines)
        cells = [cell.strip() for _, row in sheet.records() for cell in row]
        commas, points = (
            sum(bool(re.fullmatch(rf"\d+[{m}]\d\d?", c)) for c in cells) for m in ",."
        )
        uses_comma = commas > points or (commas == points and sheet.delimiter == ";")
        self._decimal_mark = "," if uses_comma else "."

    def is_late(self, student: Student) -> bool:
        line = self._line_of(student)
        return bool(line and line.late)

    def fill(self, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
        """Return the file to upload, and remarks on all that was not simply filled in."""
        matches = [(row, self._line_of(row.entry.student)) for row in rows]
        claims = Counter(id(line) for _, line in matches)
        remarks: dict[str, list[Student]] = {}
        for row, line in matches:
            if not line:
                remark = "Submissions that match nobody in the gradebook"
            elif claims[id(line)] > 1:
                remark = "Left unchanged, as several submissions match one student"
            else:
                remark = self._enter(row, line)
            remarks.setdefault(remark, []).append(row.entry.student)
        absent = [line.student for line in self._lines if not claims[id(line)]]
        remarks["Submitted nothing, and left unchanged"] = absent
        return self._sheet.to_bytes(), [
            f"{remark}: {'; '.join(f'{s.name} ({s.id})' for s in students)}."
            for remark, students in remarks.items()
            if remark and students
        ]

    def _line_of(self, student: Student) -> Line | None:
        # A platform's id that is not in the gradebook means another person, whatever the name.
        found = self._directory.find(student, by_name=student.name == student.id)
        return self._lines[found[0]] if len(found) == 1 else None

    def _enter(self, row: Row, line: Line) -> str:
        line.cells.extend([""] * (self._column + 1 - len(line.cells)))
        if line.cells[self._column].strip().upper() == "EX":
            return "Excused, and left unchanged"
        if row.total is None:
            return "Left unchanged, as the grader failed"
        out_of = row.result.max_points if line.out_of is None else line.out_of
        grade = row.total * out_of / row.result.max_points
        capped = self._is_moodle and grade > out_of
        line.cells[self._column] = number(out_of if capped else grade).replace(
            ".", self._decimal_mark
        )
        if line.out_of is None:
            return "Entered unscaled, as the gradebook gives no Points Possible"
        return "Capped at the maximum, since Moodle skips a higher grade" if capped else ""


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
            late = bool(re.search(r"\blate\b", sheet.cell(row, "status")))
            lines.append(
                Line(student, row, _maximum(sheet, line, sheet.cell(row, "maximum grade")), late)
            )
    return lines


def _maximum(sheet: Sheet, line: int, cell: str) -> float:
    value = read_number(cell)
    if value is None or value <= 0:
        raise UsageError(
            f"{sheet.path}, line {line}: the maximum is {cell!r}, not a positive number."
        )
    return value
