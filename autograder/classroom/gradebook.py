"""Makes the file to import from the instructor's own export. It holds only what must change."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from autograder.classroom.exports import blackboard, brightspace, canvas, moodle
from autograder.classroom.exports.export import Line
from autograder.classroom.matching import Match, Matcher
from autograder.classroom.releases import Released
from autograder.classroom.spreadsheet import cell_at, read_number, read_sheet
from autograder.intake.submissions import Platform
from autograder.reports.feedback import number
from autograder.result import Status
from autograder.roster import Entry, Row

READERS = (canvas, brightspace, blackboard, moodle)
EXPECTED = "a Canvas, Blackboard or Brightspace gradebook export, or a Moodle grading worksheet"
CONTESTED = "Not entered, as several submissions match one student"
CLASH = "Edited in the platform since the release, but our result changed too, so ours replaces it"
EDITED = "Edited in the platform since the release, and left as it is. Our report shows our total"
#: What a cell may hold that is no grade.
PLACEHOLDERS = ("", "-", "needs grading", "in progress")


class Gradebook:
    def __init__(self, path: Path, lab: str, column: str | None = None) -> None:
        sheet = read_sheet(path, lambda each: any(r.fits(each) for r in READERS), EXPECTED)
        self._export = next(r for r in READERS if r.fits(sheet)).read(sheet, lab, column)
        self.matcher = Matcher(self._export, lab)
        #: Blackboard pairs its tab-separated form with the suffix that it gave the export.
        self.suffixes = [".csv"]
        if self._export.platform is Platform.BLACKBOARD and path.suffix.lower() in (".xls", ".txt"):
            self.suffixes.append(path.suffix.lower())
        cells = [cell.strip() for _, row in sheet.records() for cell in row]
        commas, points = (
            sum(bool(re.fullmatch(rf"\d+([., ]\d{{3}})*[{m}]\d\d?", c)) for c in cells)
            for m in ",."
        )
        uses_comma = commas > points or (commas == points and sheet.delimiter == ";")
        self._decimal_mark = "," if uses_comma else "."

    @property
    def target(self) -> str:
        """The column that is filled in, in words."""
        export = self._export
        out_of = export.lines[0].out_of if export.lines else None
        title = export.sheet.title(export.column)
        return f'the column "{title}"' + (f", out of {number(out_of)}" if out_of else "")

    def annotated(self, entries: Sequence[Entry]) -> list[Entry]:
        """With what the gradebook knows: the name that Canvas ran together, and any doubt."""
        annotated = []
        for entry, match in zip(entries, self._matches(entries), strict=True):
            student, remarks = entry.student, list(entry.remarks)
            if match.doubt:
                remarks.append(f"{match.doubt}{_listed(match.suspects)}.")
            elif student.platform is Platform.CANVAS:
                student = replace(student, name=match.lines[0].student.name.strip() or student.name)
            if any(line.is_draft for line in match.lines):
                remarks.append("Moodle lists this as a draft, not submitted.")
            annotated.append(replace(entry, student=student, remarks=tuple(remarks)))
        return annotated

    def cells(self, rows: Sequence[Row]) -> dict[str, tuple[bool, str]]:
        """For each student, whether their grade is entered, and what their cell holds now."""
        cells = {}
        for row, match in zip(rows, self._matches([row.entry for row in rows]), strict=True):
            old = [(line, cell_at(line.cells, self._export.column)) for line in match.lines]
            is_entered = any(not _reason_to_keep(cell, row, line) for line, cell in old)
            cells[row.entry.student.id] = is_entered, old[0][1] if old else ""
        return cells

    def fill(
        self,
        rows: Sequence[Row],
        released: Mapping[str, Released] = MappingProxyType({}),
        only: Container[str] | None = None,
    ) -> tuple[bytes, list[str]]:
        """Return the file to upload, and remarks on all that was not simply filled in."""
        export, matches = self._export, self._matches([row.entry for row in rows])
        grades: dict[Line, str] = {}
        remarks: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for row, match in zip(rows, matches, strict=True):
            if only is not None and row.entry.student.id not in only:
                continue
            if match.doubt:
                remarks[match.doubt][row.entry.student.label] = None
            for line in match.lines:
                for remark, detail in self._enter(
                    row, line, grades, released.get(row.entry.student.id)
                ):
                    remarks[remark][line.student.label + detail] = None
        claimed = {line for match in matches for line in (*match.lines, *match.suspects)}
        absent = (line.student.label for line in export.lines if line not in claimed)
        remarks["Submitted nothing, and left unchanged"] = dict.fromkeys(absent)
        return self._upload(grades), [
            f"{remark}: {'; '.join(students)}." for remark, students in remarks.items() if students
        ]

    def _matches(self, entries: Sequence[Entry]) -> list[Match]:
        matches = [self.matcher.match(entry.student) for entry in entries]
        claims = Counter(line for match in matches for line in match.lines)
        return [
            Match(doubt=CONTESTED, suspects=match.lines)
            if any(claims[line] > 1 for line in match.lines)
            else match
            for match in matches
        ]

    def _enter(
        self, row: Row, line: Line, grades: dict[Line, str], last: Released | None
    ) -> Iterator[tuple[str, str]]:
        """Add the grade to `grades`, and yield each remark with its detail."""
        old = cell_at(line.cells, self._export.column)
        if reason := _reason_to_keep(old, row, line):
            yield reason, ""
            return
        total = (row.total or 0, row.result.max_points)
        grade, is_edited = _scaled(*total, line), bool(last and self._is_edited(old, line, last))
        if last and is_edited and total == last.totals[-1]:
            grades[line] = old
            yield EDITED, f", {old}"
            return
        if not line.out_of:
            yield "Entered unscaled, as the gradebook gives no maximum above 0", ""
        if line.out_of is not None and grade > line.out_of:
            yield f"Above the maximum. {self._export.above_maximum}", f", {number(grade)}"
            if self._export.platform is Platform.MOODLE:
                grade = line.out_of
        grades[line] = number(grade).replace(".", self._decimal_mark)
        if old and read_number(old) != grade:
            remark = CLASH if is_edited else "Replaced what was already there"
            yield remark, f", {old} by {number(grade)}"

    def _is_edited(self, old: str, line: Line, last: Released) -> bool:
        """An export may be old, so nothing that we released, or first found there, is an edit."""
        if last.standing.is_entered is False or old.casefold() in PLACEHOLDERS:
            return False
        ours = [_scaled(*total, line) for total in last.totals]
        if self._export.platform is Platform.MOODLE:
            ours = [min(grade, line.out_of or grade) for grade in ours]
        value = read_number(old)
        is_ours = value is not None and any(abs(value - grade) < 0.006 for grade in ours)
        return not is_ours and old != last.first_cell

    def _upload(self, grades: dict[Line, str]) -> bytes:
        export, sheet = self._export, self._export.sheet

        def kept(cells: list[str], grade: str | None = None) -> list[str]:
            padded = cells + [""] * len(sheet.titles)
            if grade is not None:
                padded[export.column] = grade
            return [padded[column] for column in export.kept]

        head = [kept(cells) for cells in (sheet.rows[sheet.header_row], *export.preamble)]
        students = [kept(line.cells, grades[line]) for line in export.lines if line in grades]
        return sheet.in_the_same_form(head + students)


def _scaled(total: float, out_of: float, line: Line) -> float:
    return round(total * line.out_of / out_of if line.out_of else total, 2)


def _reason_to_keep(old: str, row: Row, line: Line) -> str:
    if old.casefold() in ("ex", "excused", "exempt"):
        return "Excused, and left unchanged"
    if old.casefold() == "n/a":
        return "Marked N/A (not assigned, or still anonymous), and left unchanged"
    if line.is_locked:
        return "Locked in Moodle, and left unchanged"
    if row.total is None:
        return "Left unchanged, as the grader failed"
    if row.unmarked:
        return "Left unchanged, as an item is disputed or unmarked"
    has_grade = old.casefold() not in PLACEHOLDERS and read_number(old) != 0
    could_not_run = row.result.status is not Status.GRADED and not row.total
    if has_grade and could_not_run and not row.entry.has_set_total:
        return "Kept the grade that was already there, as the submission could not be run"
    return ""


def _listed(lines: list[Line]) -> str:
    names = dict.fromkeys(line.student.label for line in lines[:5])
    return f": {'; '.join(names)}" if names else ""
