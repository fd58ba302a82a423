"""A gradebook export, in the form that all the platforms share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from autograder.course.platforms.spreadsheet import Sheet, read_number, tidy
from autograder.course.platforms.submissions import Platform, Student
from autograder.engine.errors import UsageError

#: Work that is named after the lab, but is not the lab.
SIDE_WORK = re.compile(
    r"\b(pre|post)\W?lab|quiz|bonus|extra\W?credit|survey|attendance|peer|reflection", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class ExportRow:
    student: Student
    cells: list[str]
    out_of: float | None
    # Only Moodle gives the rest.
    #: What the download calls this student under blind marking.
    blind_name: str = ""
    #: The cells that may name the student's group.
    groups: tuple[str, ...] = ()
    submitted: datetime | None = None
    #: The student's own deadline, which the worksheet gives if anyone has an override.
    due: datetime | None = None
    is_late: bool = False
    late_by: timedelta | None = None
    has_extension: bool = False
    is_draft: bool = False
    is_locked: bool = False
    #: Whether Moodle has a grade or any feedback for it, and so a time to compare with.
    was_graded: bool = False


@dataclass(frozen=True)
class Export:
    platform: Platform
    sheet: Sheet
    column: int
    lines: list[ExportRow]
    #: The columns that go back. An import may overwrite every column that it is given.
    kept: list[int]
    #: What the platform does with a grade above the maximum.
    above_maximum: str
    #: Rows that go back between the titles and the students.
    preamble: list[list[str]] = field(default_factory=list)


def choose_column(sheet: Sheet, names: Mapping[int, str], lab: str, wanted: str | None) -> int:
    """`names` holds the name of each assignment, by its column."""
    if wanted:
        word = tidy(wanted).casefold()
        found = [
            column
            for column, title in enumerate(sheet.titles)
            if word in (title, names.get(column, "").casefold())
            or (column in names and word in re.findall(r"[(|](\d+)\)?$", title))
        ]
    else:
        spaced = r"[\W_]*0?".join(re.findall(r"\d+|[^\d_]+", lab))
        # Not Lab 12.5, Lab 12-13 or Lab 12 (b).
        pattern = re.compile(rf"\b{spaced}\b(?![.,/-]\d|\W+[a-c]\W*$)", re.IGNORECASE)
        found = [column for column, name in names.items() if pattern.search(name)]
        # A lone assignment will do, unless its title carries another number.
        if not found and len(names) == 1:
            found = [column for column, name in names.items() if not re.search(r"\d", name)]
        found = [column for column in found if not SIDE_WORK.search(names[column])]
    if len(found) != 1:
        listed = ", ".join(sheet.title(column) for column in names)
        raise UsageError(
            f"{sheet.path} has {len(found) or 'no'} columns for {wanted or lab}. Name one with "
            f"COLUMN= (--column). Its assignments are: {listed or 'none'}."
        )
    return found[0]


def assignment_names(sheet: Sheet, title: re.Pattern[str]) -> dict[int, str]:
    """The first group of each title that has this form."""
    titles = map(tidy, sheet.rows[sheet.header_row])
    return {n: found[1] for n, text in enumerate(titles) if (found := title.fullmatch(text))}


def read_maximum(sheet: Sheet, line: int, cell: str) -> float:
    value = read_number(cell)
    if value is None or value < 0:
        raise UsageError(
            f"{sheet.path}, line {line}: the maximum is {cell!r}, not a number of points."
        )
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell.strip()):
        raise UsageError(
            f"{sheet.path}, line {line}: the maximum {cell!r} could be {value:g} or "
            f"{1000 * value:g}. Write it as one of those."
        )
    return value
