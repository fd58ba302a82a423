"""The instructor's own changes to scores."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from autograder.classroom.matching import Directory
from autograder.classroom.spreadsheet import read_number, read_sheet
from autograder.errors import UsageError
from autograder.intake.platforms import Student
from autograder.result import Adjustment

COLUMNS = ("student", "points", "reason")
# The mark makes Excel save it as UTF-8, and not in the local code page.
EMPTY_FILE = "\ufeff" + ",".join(COLUMNS) + "\n"


def read_adjustments(
    path: Path, students: Sequence[Student]
) -> tuple[dict[str, list[Adjustment]], list[str]]:
    """Return the adjustments by student id, and a remark on each one that matches nobody."""
    expected = f"an adjustments file, with the columns {', '.join(COLUMNS)}"
    sheet = read_sheet(path, lambda titles: set(COLUMNS) <= set(titles), expected)
    directory = Directory(students)
    exact = {student.id: position for position, student in enumerate(students)}
    adjustments, remarks = defaultdict(list), []
    for line, row in sheet.records():
        who, cell, reason = (sheet.cell(row, title) for title in COLUMNS)
        where = f"{path}, line {line}"
        if any(extra.strip() for extra in row[len(sheet.titles) :]):
            raise UsageError(f"{where} has too many cells. Put quotes round a cell with a comma.")
        if (points := read_number(cell)) is None:
            raise UsageError(f"{where}: points must be a number such as 2 or -1.5, not {cell!r}.")
        found = [exact[who]] if who in exact else directory.find(Student(who, who))
        if len(found) > 1:
            ids = " or ".join(students[position].id for position in found)
            raise UsageError(f"{where}: {who!r} fits more than one student. Write {ids}.")
        if found:
            adjustments[students[found[0]].id].append(Adjustment(points, reason))
        else:
            remarks.append(f"{where} was not applied: no submission is from {who!r}.")
    return adjustments, remarks
