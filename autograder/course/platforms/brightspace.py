"""Brightspace: its download of submissions, and its gradebook.

`<id>-<assignment> - <name> - <time>/<file>`, once for each time that a student submitted.
"""

import re
from collections import defaultdict

from autograder.course.platforms.export import (
    Export,
    ExportRow,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.course.platforms.spreadsheet import Sheet
from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Platform,
    Student,
    Submission,
    last_attempt_remark,
    renamed,
)
from autograder.engine.intake.times import read_time

#: Each site chooses the fields of a name, and what parts them.
PARTING = r"(?: ?- |_)"
NAME = re.compile(
    rf"(?P<folder>(?P<id>\d+)-\d+{PARTING}(?P<name>.+?){PARTING}"
    r"(?P<when>(?:(?!- |_).)*(?<!\d)20\d\d(?!\d)(?:(?!- |_\D).)*\d\d(?:\s?[AaPp]\.?[Mm]\.?)?))"
    rf"(?: ?\(\d+\))?(?:(?P<parting>{PARTING})(?P<file>.+))?",
    re.S,
)
INDEX = "index.html"

# Brightspace's export of grades.
KEYS = ("orgdefinedid", "username")
END = "end-of-line indicator"
#: Such as "Lab 12 Points Grade <Numeric MaxPoints:50 Weight:10>".
TITLE = re.compile(r"(.*?) Points Grade(?: ?<.*>)?", re.IGNORECASE)


def find_submissions(entries: Entries) -> Found:
    matches = {name: match for name in entries if (match := NAME.fullmatch(name))}
    by_student: defaultdict[str, list[re.Match[str]]] = defaultdict(list)
    for match in matches.values():
        by_student[match["id"]].append(match)
    submissions = [_last_attempt(each, entries) for each in by_student.values()]
    return submissions, [name for name in entries if name not in matches and name != INDEX]


def _student(number: str, text: str) -> Student:
    """Beside the name may stand an id or a login, which only a gradebook can tell from a name."""
    fields = re.split(" ?- " if "- " in text else "_", text)
    named = [field for field in fields if not is_id(field)]
    name = text if len(named) in (0, len(fields)) else " - ".join(named)
    return Student(number, name, tuple(fields) if len(fields) > 1 else (), Platform.BRIGHTSPACE)


def is_id(field: str) -> bool:
    return bool(re.fullmatch(r"(?=.*\d)\S{4,}", field))


def _last_attempt(matches: list[re.Match[str]], entries: Entries) -> Submission:
    submission = Submission([_student(matches[0]["id"], matches[0]["name"])])
    times = {match["when"]: read_time(match["when"]) for match in matches}
    if all(times.values()):
        submission.submitted = max(filter(None, times.values()))
        matches = [match for match in matches if times[match["when"]] == submission.submitted]
        submission.remarks += last_attempt_remark(len(times), matches[0]["when"])
    elif len(times) > 1:
        submission.remarks.append(
            f"The times of its {len(times)} attempts cannot be read, so the last is not known. "
            "Remove the earlier ones from the download."
        )
    for match in matches:
        submission.files += renamed(entries[match.string], match["file"] or "")
    last = matches[-1]
    submission.report_path = (
        f"{last['folder']}{last['parting']}report.html"
        if last["file"]
        else f"{last.string}/report.html"
    )
    return submission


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
            lines.append(ExportRow(student, row, out_of))
    kept = [n for n, title in enumerate(sheet.titles) if title in (*KEYS, END) or n == column]
    above = "Brightspace may refuse or cut it, unless the item can exceed its maximum"
    return Export(Platform.BRIGHTSPACE, sheet, column, lines, kept, above)
