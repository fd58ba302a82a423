"""Blackboard: its download of submissions, and its gradebook.

`<title>_<username>_attempt_<time>_<file>`, and a receipt. The word "attempt" is translated.
"""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from autograder.course.platforms.export import (
    Export,
    ExportRow,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.course.platforms.spreadsheet import Sheet, cell_at
from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Platform,
    Student,
    Submission,
    last_attempt_remark,
    renamed,
)
from autograder.engine.errors import UsageError
from autograder.engine.intake.files import MB, File
from autograder.engine.intake.text import source_text
from autograder.engine.intake.times import read_time

NAME = re.compile(
    r"(?P<who>.+?)_(?P<attempt>[^\d_]+)_(?P<when>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)

# Blackboard's Grade Center download.
#: Such as "Lab 12 [Total Pts: 50 Score] |7012".
TITLE = re.compile(r"(.*?) ?\[[^\[\]]*\] ?\|\d+")
POINTS = re.compile(r":\s*(\d[\d.,]*)\s*([^\[\]]*)\] ?\|\d+$")
#: In this order when they are translated.
IDENTITY = ("last name", "first name", "username", "student id")
NOT_POINTS = ("percentage", "letter", "text", "complete/incomplete")


def find_submissions(entries: Entries) -> Found:
    matches = _matches(entries)
    title = _assignment_title({match["who"] for match in matches.values()})
    attempts: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, match in matches.items():
        attempts[match["who"]][match["when"]].append(name)
    submissions = []
    for who, by_time in attempts.items():
        latest, username = max(by_time), who.removeprefix(title)
        student = Student(username, username, platform=Platform.BLACKBOARD)
        remarks = last_attempt_remark(len(by_time), latest)
        submission = Submission([student], submitted=read_time(latest), remarks=remarks)
        for name in by_time[latest]:
            if matches[name]["file"]:
                submission.files += renamed(entries[name], matches[name]["file"])
            else:
                submission.students = [_as_in_receipt(student, who, entries[name][0])]
        submissions.append(submission)
    return submissions, [name for name in entries if name not in matches]


def _matches(entries: Entries) -> dict[str, re.Match[str]]:
    """Whatever the word for "attempt" is, every name has the same one."""
    matches = {name: match for name in entries if (match := NAME.fullmatch(name))}
    words = Counter(match["attempt"] for match in matches.values())
    has_titles = all("_" in match["who"] for match in matches.values())
    word = next(iter(words)) if len(words) == 1 and has_titles else "attempt"
    return {name: match for name, match in matches.items() if match["attempt"] == word}


def _as_in_receipt(student: Student, who: str, receipt: File) -> Student:
    text = source_text(receipt.content()) if receipt.size < MB else ""
    # Only the first line: the student's own comment comes further down.
    person = re.match(r"\s*[^:\n]+: *(.+) \((.+)\)", text)
    if person and who.endswith(f"_{person[2]}"):
        return replace(student, id=person[2], name=person[1])
    return student


def _assignment_title(prefixes: set[str]) -> str:
    """Title and username may both hold underscores; the title is what all the names share."""
    shared = [
        set(parts) for parts in zip(*(each.split("_")[:-1] for each in prefixes), strict=False)
    ]
    count = next((n for n, parts in enumerate(shared) if len(parts) > 1), len(shared))
    return "".join(f"{parts.pop()}_" for parts in shared[:count])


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
            lines.append(ExportRow(student, row, out_of))
    kept = [*range(min(titled)), column]
    above = "Blackboard should count it as extra credit"
    return Export(Platform.BLACKBOARD, replace(sheet, quotes_all=True), column, lines, kept, above)
