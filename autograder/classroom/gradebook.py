"""Fills in the instructor's own Canvas export or Moodle worksheet."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from autograder.classroom.exports import EXPECTED as EXPECTED
from autograder.classroom.exports import Line as Line
from autograder.classroom.exports import read_export
from autograder.classroom.matching import Directory
from autograder.classroom.spreadsheet import read_number, tidy
from autograder.intake.platforms import CANVAS_NAME, MOODLE_NAME, Student
from autograder.reports.feedback import number
from autograder.result import Status
from autograder.roster import Entry, Row


class Gradebook:
    def __init__(self, path: Path, lab: str, column: str | None = None) -> None:
        export = read_export(path, lab, column)
        self._platform, self._sheet = export.platform, export.sheet
        self._column, self._lines = export.column, export.lines
        self._directory = Directory(line.student for line in self._lines)
        cells = [cell.strip() for _, row in self._sheet.records() for cell in row]
        commas, points = (
            sum(bool(re.fullmatch(rf"\d+[{m}]\d\d?", c)) for c in cells) for m in ",."
        )
        uses_comma = commas > points or (commas == points and self._sheet.delimiter == ";")
        self._decimal_mark = "," if uses_comma else "."

    @property
    def target(self) -> str:
        """The column that is filled in, in words."""
        title = tidy(self._sheet.rows[self._sheet.header_row][self._column])
        out_of = self._lines[0].out_of if self._lines else None
        return f'the column "{title}"' + (f", out of {number(out_of)}" if out_of else "")

    def is_late(self, student: Student) -> bool:
        lines = self._lines_of(student)
        return _is_one_person(lines) and lines[0].late

    def annotated(self, entry: Entry) -> Entry:
        """With what the gradebook knows: the name that Canvas ran together, and any doubt."""
        student, lines = entry.student, self._lines_of(entry.student)
        if not _is_one_person(lines):
            doubt = f"Matches {'several students' if lines else 'nobody'} in the gradebook."
            return replace(entry, remarks=(*entry.remarks, doubt))
        if student.platform == CANVAS_NAME and student.name != "anon":
            student = replace(student, name=lines[0].student.name.strip() or student.name)
        remarks = entry.remarks
        if lines[0].is_draft:
            remarks += ("Moodle lists this as a draft, not submitted.",)
        return replace(entry, student=student, remarks=remarks)

    def fill(self, rows: Sequence[Row]) -> tuple[bytes, list[str]]:
        """Return the file to upload, and remarks on all that was not simply filled in."""
        matches = [(row, self._lines_of(row.entry.student)) for row in rows]
        claims = Counter(id(line) for _, lines in matches for line in lines)
        sure = Counter(id(lines[0]) for _, lines in matches if _is_one_person(lines))
        remarks: defaultdict[str, list[str]] = defaultdict(list)
        for row, lines in matches:
            if not lines:
                said = [("Submissions that match nobody in the gradebook", "")]
            elif not _is_one_person(lines):
                said = [("Not entered, as the submission matches several students", "")]
            elif sure[id(lines[0])] > 1:
                said = [("Left unchanged, as several submissions match one student", "")]
            else:
                said = [each for line in lines for each in self._enter(row, line)]
            for remark, detail in dict.fromkeys(said):
                remarks[remark].append(_named(row.entry.student) + detail)
        absent = [_named(line.student) for line in self._lines if not claims[id(line)]]
        remarks["Submitted nothing, and left unchanged"] = absent
        return self._sheet.to_bytes(), [
            f"{remark}: {'; '.join(students)}." for remark, students in remarks.items() if students
        ]

    def _lines_of(self, student: Student) -> list[Line]:
        return [self._lines[at] for at in self._directory.find_on(self._platform, student)]

    def _enter(self, row: Row, line: Line) -> Iterator[tuple[str, str]]:
        """Write the grade, and yield each remark with its detail."""
        line.cells.extend([""] * (self._column + 1 - len(line.cells)))
        old = line.cells[self._column].strip()
        if reason := _reason_to_keep(old, row, line):
            yield reason, ""
            return
        out_of = row.result.max_points if line.out_of is None else line.out_of
        grade = (row.total or 0) * out_of / row.result.max_points
        capped = self._platform == MOODLE_NAME and grade > out_of
        new = number(out_of if capped else grade)
        line.cells[self._column] = new.replace(".", self._decimal_mark)
        if line.out_of is None:
            yield "Entered unscaled, as the gradebook gives no Points Possible", ""
        if capped:
            yield "Capped at the maximum, since Moodle skips a higher grade", ""
        if read_number(old) not in (None, float(new)):
            yield "Replaced a grade that was already there", f", {old} by {new}"


def _reason_to_keep(old: str, row: Row, line: Line) -> str:
    if old.casefold() in ("ex", "excused"):
        return "Excused, and left unchanged"
    if line.is_locked:
        return "Locked in Moodle, and left unchanged"
    if row.total is None:
        return "Left unchanged, as the grader failed"
    if read_number(old) and row.result.status is not Status.GRADED and not row.total:
        return "Kept the grade that was already there, as the submission could not be run"
    return ""


def _is_one_person(lines: list[Line]) -> bool:
    return len({line.student.id for line in lines}) == 1


def _named(student: Student) -> str:
    return f"{student.name} ({student.id})"
