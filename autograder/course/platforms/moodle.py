"""Moodle: its download of submissions, and its gradebook.

`<name>_<id>_assignsubmission_file/<file>`. In a group assignment both are the group's.
"""

import re
from dataclasses import dataclass
from datetime import timedelta

from autograder.course.platforms.export import Export, ExportRow, read_maximum
from autograder.course.platforms.spreadsheet import Sheet, cell_at, read_number, tidy
from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Platform,
    Student,
    Submission,
    renamed,
)
from autograder.engine.errors import UsageError
from autograder.engine.intake.times import read_time

# Those who are in no group share a folder with no number.
NAME = re.compile(
    r"(?P<folder>(?P<name>.*?)(?:_(?P<id>\d*))?_assignsubmission_(?P<kind>[a-z]+))"
    r"(?:_(?P<file>.*))?",
    re.S,
)

# Moodle's grading worksheet. Its titles are translated, but its columns keep their order:
#
# Identifier, [full name, other identities], status, [opening, due and cut-off dates], [group],
# [marker], grade, maximum or scale, [workflow], grade can be changed, submission's time,
# [online text], grade's time, [comments].
#: Such as "Participant 1001" or "Teilnehmer/in1001".
IDENTIFIER = re.compile(r"(\D*?) ?(\d+)")
TIME_OR_NONE = re.compile(r"-|.*\d.*\D\d\d?(:| ?h ?|\.)\d\d(\D.*)?")
NO = (
    "no",
    "nein",
    "non",
    "nee",
    "nej",
    "nei",
    "ei",
    "não",
    "nie",
    "ne",
    "nem",
    "нет",
    "否",
    "いいえ",
)
SECONDS = {"year": 365 * 86400, "day": 86400, "hour": 3600, "min": 60, "sec": 1}
ABSENT = 10**6
COMMENTS = re.compile(r"feedback|marker \d+ comment")
NOT_THE_WORKSHEET = (
    "looks like an export of Moodle's gradebook, which cannot be filled in. In the assignment, "
    'choose "Download grading worksheet". If that is missing, turn on the feedback type "Offline '
    'grading worksheet" in its settings.'
)


def find_submissions(entries: Entries) -> Found:
    submissions: dict[tuple[str, str], Submission] = {}
    matches = {name: match for name in entries if (match := NAME.fullmatch(name))}
    for name, match in matches.items():
        who = match["name"] or "No group"
        student = Student(match["id"] or who, who, platform=Platform.MOODLE)
        submission = submissions.setdefault((student.id, who), Submission([student]))
        submission.files += renamed(entries[name], match["file"] or "")
        # Moodle skips the feedback for a folder with no number.
        if match["id"] and (match["kind"] == "file" or not submission.report_path):
            submission.report_path = f"{match['folder'] if match['file'] else name}/report.html"
    return list(submissions.values()), [name for name in entries if name not in matches]


@dataclass(frozen=True)
class Columns:
    identifier: int
    name: int
    aliases: list[int]
    status: int
    groups: list[int]
    grade: int
    maximum: int
    can_change: int
    submitted: int
    graded: int
    due: int
    #: An import would overwrite every teacher's comment with what these hold.
    comments: list[int]


def fits(sheet: Sheet) -> bool:
    if _is_in_english(sheet):
        return True
    if sum(map(bool, sheet.titles)) < 6 or re.search(r"\d", sheet.titles[0]):
        return False
    rows = _students(sheet)
    words = {re.sub(r"\d", "", tidy(row[0])).casefold() for row in rows}
    return len(words) == 1 and words != {""} and bool(_time_columns(sheet))


def is_the_gradebook(sheet: Sheet) -> bool:
    """In any language, its last column holds the time of the download, in seconds since 1970."""
    rows = [row for _, row in sheet.records()]
    times = {cell_at(row, len(sheet.titles) - 1) for row in rows}
    return len(sheet.titles) > 3 and bool(re.fullmatch(r"\d{10}", " ".join(times)))


def read(sheet: Sheet, lab: str, wanted: str | None) -> Export:
    """A worksheet is for one assignment, so there is no column to choose."""
    columns = _by_title(sheet) if _is_in_english(sheet) else _by_order(sheet)
    lines = [
        _line(sheet, columns, number, row, found)
        for number, row in sheet.records()
        if (found := IDENTIFIER.fullmatch(tidy(cell_at(row, columns.identifier))))
    ]
    kept = [column for column in range(len(sheet.titles)) if column not in columns.comments]
    above = "Moodle would skip it, so the maximum was entered"
    return Export(Platform.MOODLE, sheet, columns.grade, lines, kept, above)


def _is_in_english(sheet: Sheet) -> bool:
    return {"identifier", "grade"} <= set(sheet.titles)


def _line(
    sheet: Sheet, at: Columns, number: int, row: list[str], found: re.Match[str]
) -> ExportRow:
    aliases = tuple(cell_at(row, column) for column in at.aliases)
    status = tidy(cell_at(row, at.status)).casefold()
    late = re.search(r"((?:\d+ \w+ )*)late\b", status)
    amounts = re.findall(rf"(\d{{1,6}}) ({'|'.join(SECONDS)})", late[1] if late else "")
    due = tidy(cell_at(row, at.due))
    is_due_unreadable = bool(re.search(r"\d", due)) and not read_time(due)
    return ExportRow(
        Student(found[2], cell_at(row, at.name) or found[0], aliases, Platform.MOODLE),
        row,
        read_maximum(sheet, number, cell_at(row, at.maximum)),
        blind_name=found[1],
        groups=tuple(cell_at(row, column) for column in at.groups),
        submitted=read_time(tidy(cell_at(row, at.submitted))),
        due=read_time(due),
        is_late=bool(late),
        late_by=timedelta(seconds=sum(int(n) * SECONDS[unit] for n, unit in amounts)) or None,
        has_extension="extension" in status or is_due_unreadable,
        is_draft=status.startswith("draft"),
        is_locked=cell_at(row, at.can_change).casefold() in NO,
        was_graded=bool(re.search(r"\d", cell_at(row, at.graded) + cell_at(row, at.grade))),
    )


def _by_title(sheet: Sheet) -> Columns:
    def column(title: str) -> int:
        return sheet.titles.index(title) if title in sheet.titles else ABSENT

    if column("maximum grade") == ABSENT:
        raise _no_maximum(sheet)
    return Columns(
        identifier=column("identifier"),
        name=column("full name"),
        aliases=[column(title) for title in ("email address", "id number", "username")],
        status=column("status"),
        groups=[column("group")],
        grade=column("grade"),
        maximum=column("maximum grade"),
        can_change=column("grade can be changed"),
        submitted=column("last modified (submission)"),
        graded=column("last modified (grade)"),
        due=column("due date"),
        comments=[n for n, title in enumerate(sheet.titles) if COMMENTS.match(title)],
    )


def _by_order(sheet: Sheet) -> Columns:
    """The maximum is the same number in every row, two or three columns before the first time."""
    rows, times = _students(sheet), _time_columns(sheet)
    for time in times:
        for maximum in (time - 2, time - 3):
            values = {read_number(cell_at(row, maximum)) for row in rows} if maximum > 2 else {None}
            grades = (cell_at(row, maximum - 1) for row in rows)
            if (
                len(values) == 1
                and all(values)
                and all(read_number(g or "0") is not None for g in grades)
            ):
                grade, graded = maximum - 1, next((n for n in times if n > time), time + 2)
                return Columns(
                    identifier=0,
                    name=1 if grade > 2 else ABSENT,
                    aliases=list(range(2, grade - 1)),
                    status=ABSENT,
                    groups=list(range(max(2, grade - 2), grade)),
                    grade=grade,
                    maximum=maximum,
                    can_change=time - 1,
                    submitted=time,
                    graded=graded,
                    due=_due_column(rows, grade),
                    comments=list(range(graded + 1, len(sheet.titles))),
                )
    raise _no_maximum(sheet)


def _due_column(rows: list[list[str]], grade: int) -> int:
    """The middle one of three columns of dates, any of which may be blank."""
    cells = [[tidy(cell_at(row, column))[:100] for row in rows] for column in range(grade)]
    is_dates = [all(TIME_OR_NONE.fullmatch(cell or "-") for cell in column) for column in cells]
    dated = (n for n in range(3, grade - 1) if all(is_dates[n - 1 : n + 2]) and any(cells[n]))
    return next(dated, ABSENT)


def _students(sheet: Sheet) -> list[list[str]]:
    return [row for _, row in sheet.records() if IDENTIFIER.fullmatch(tidy(row[0]))]


def _time_columns(sheet: Sheet) -> list[int]:
    rows = _students(sheet)
    return [
        column
        for column in range(len(sheet.titles))
        if all(TIME_OR_NONE.fullmatch(tidy(cell_at(row, column))[:100]) for row in rows)
    ]


def _no_maximum(sheet: Sheet) -> UsageError:
    return UsageError(
        f"{sheet.path} gives no maximum grade: this Moodle assignment is graded on a scale, which "
        "points cannot fill in. Set its grade type to Point, and download the worksheet again."
    )
