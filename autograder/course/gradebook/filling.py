"""Makes the file to import from the instructor's own export. It holds only what must change."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from types import ModuleType

from autograder.course.folder.releases import Released
from autograder.course.gradebook.cells import WARNINGS, GradeCell, decide
from autograder.course.gradebook.entries import Handin
from autograder.course.gradebook.matching import Match, Matcher
from autograder.course.platforms import known, moodle
from autograder.course.platforms.export import Export, ExportRow
from autograder.course.platforms.spreadsheet import Sheet, read_sheet
from autograder.course.platforms.submissions import Platform
from autograder.course.roster import Entry, Row
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import number

CONTESTED = "Not entered, as several submissions match one student"


@dataclass
class Filled:
    #: By the student's id. A group has a line for each member.
    cells: dict[str, dict[ExportRow, GradeCell]] = field(default_factory=dict)
    #: On all that was not simply filled in.
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cell_of(self, student: str) -> GradeCell:
        """Of a group's cells, one that must be sent again; or else one that is sent at all."""
        cells = self.cells.get(student, {}).values()
        return max(
            cells,
            key=lambda c: (bool(c.resent_because), c.grade is not None),
            default=GradeCell(""),
        )


class Gradebook:
    def __init__(self, path: Path, lab: str, column: str | None = None) -> None:
        sheet = read_sheet(
            path,
            lambda s: bool(_reader(s)) or moodle.is_the_gradebook(s),
            known.GRADEBOOKS_IN_WORDS,
        )
        if not (reader := _reader(sheet)):
            raise UsageError(f"{path} {moodle.NOT_THE_WORKSHEET}")
        self._export: Export = reader.read(sheet, lab, column)
        self.path, self.time = path, datetime.fromtimestamp(path.stat().st_mtime).astimezone()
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

    def annotated(self, handins: Sequence[Handin]) -> list[Handin]:
        """With what the gradebook knows: the name that Canvas ran together, and any doubt."""
        entries = [entry for handin in handins for entry in handin.entries]
        known = iter(map(_annotated, entries, self._matches(entries)))
        return [replace(each, entries=tuple(next(known) for _ in each.entries)) for each in handins]

    def fill(self, rows: Sequence[Row], released: Mapping[str, Released]) -> Filled:
        export, matches = self._export, self._matches([row.entry for row in rows])
        filled = Filled()
        remarks: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for row, match in zip(rows, matches, strict=True):
            student = row.entry.student
            if match.doubt:
                remarks[match.doubt][student.label] = None
            uploads = released[student.id].uploads if student.id in released else []
            cells = {line: decide(row, line, export, uploads, self.time) for line in match.lines}
            filled.cells[student.id] = cells
            for line, cell in cells.items():
                for remark, detail in cell.remarks:
                    remarks[remark][line.student.label + detail] = None
        claimed = {line for match in matches for line in (*match.lines, *match.suspects)}
        if absent := [line.student.label for line in export.lines if line not in claimed]:
            remarks["Submitted nothing, and left unchanged"] = dict.fromkeys(absent)
        for remark, students in remarks.items():
            texts = filled.warnings if remark in WARNINGS else filled.remarks
            texts.append(f"{remark}: {'; '.join(students)}.")
        return filled

    def _matches(self, entries: Sequence[Entry]) -> list[Match]:
        matches = [self.matcher.match(entry.student) for entry in entries]
        claims = Counter(line for match in matches for line in match.lines)
        return [
            Match(doubt=CONTESTED, suspects=match.lines)
            if any(claims[line] > 1 for line in match.lines)
            else match
            for match in matches
        ]

    def upload(self, filled: Filled, only: Container[str] | None = None) -> bytes:
        """`only` holds the ids of the students whom it is for."""
        grades = {
            line: cell.before
            if cell.grade is None
            else number(cell.grade).replace(".", self._decimal_mark)
            for student, cells in filled.cells.items()
            for line, cell in cells.items()
            if (only is None or student in only) and (cell.grade is not None or cell.is_repeated)
        }
        export, sheet = self._export, self._export.sheet

        def kept(cells: list[str], grade: str | None = None) -> list[str]:
            padded = cells + [""] * len(sheet.titles)
            if grade is not None:
                padded[export.column] = grade
            return [padded[column] for column in export.kept]

        head = [kept(cells) for cells in (sheet.rows[sheet.header_row], *export.preamble)]
        students = [kept(line.cells, grades[line]) for line in export.lines if line in grades]
        return sheet.in_the_same_form(head + students)


def _reader(sheet: Sheet) -> ModuleType | None:
    return next((reader for reader in known.GRADEBOOKS if reader.fits(sheet)), None)


def _annotated(entry: Entry, match: Match) -> Entry:
    student, remarks = entry.student, list(entry.remarks)
    if match.doubt:
        remarks.append(f"{match.doubt}{_listed(match.suspects)}.")
    elif student.platform is Platform.CANVAS:
        student = replace(student, name=match.lines[0].student.name.strip() or student.name)
    if any(line.is_draft for line in match.lines):
        remarks.append("Moodle lists this as a draft, not submitted.")
    return replace(entry, student=student, remarks=tuple(remarks))


def _listed(lines: list[ExportRow]) -> str:
    names = dict.fromkeys(line.student.label for line in lines[:5])
    return f": {'; '.join(names)}" if names else ""
