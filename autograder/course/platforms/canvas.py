"""Canvas: its download of submissions, and its gradebook.

`<name>[_LATE]_<user id>_<attachment id>_<file>`, or `[LATE_]anon_<token>_...`.
"""

import re

from autograder.course.platforms.export import (
    Export,
    ExportRow,
    assignment_names,
    choose_column,
    read_maximum,
)
from autograder.course.platforms.spreadsheet import Sheet, cell_at, read_number
from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Platform,
    Student,
    Submission,
    is_file,
    renamed,
)

FILE = r"(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
IDS = re.compile(rf"_(?=(?P<id>\d+)_{FILE}$)", re.S)
ANONYMOUS = re.compile(rf"(?P<late>LATE_)?anon_(?P<id>[A-Za-z\d]+)_{FILE}", re.S)

# Canvas's gradebook export.
IDENTITY = (
    *("student", "lastname", "firstname", "id", "sis user id", "sis login id"),
    *("integration id", "root account", "section"),
)
TITLE = re.compile(r"(.*?) ?\(\d+\)")


def find_submissions(entries: Entries) -> Found:
    names = [name for name in entries if is_file(entries[name])]
    anonymous = {name: match for name in names if (match := ANONYMOUS.fullmatch(name))}
    matches = anonymous | _named([name for name in names if name not in anonymous])
    submissions: dict[str, Submission] = {}
    for name, match in matches.items():
        if name in anonymous:
            student = Student(match["id"], "anon", platform=Platform.CANVAS_ANONYMOUS)
            is_late = bool(match["late"])
        else:
            words = name[: match.start()].split("_")
            squashed = "_".join(word for word in words if word != "LATE")
            student = Student(match["id"], squashed or match["id"], platform=Platform.CANVAS)
            is_late = "LATE" in words
        submission = submissions.setdefault(student.id, Submission([student]))
        submission.marked_late |= is_late
        submission.files += renamed(entries[name], match["file"] or match["page"])
        if match["attachment"]:  # Canvas ignores feedback on a text entry or a link.
            submission.attachments[match["file"]] = name
    return list(submissions.values()), [name for name in entries if name not in matches]


def _named(names: list[str]) -> dict[str, re.Match[str]]:
    readings = {name: list(IDS.finditer(name)) for name in names}
    sure = {_size(found[0]["attachment"] or "") for found in readings.values() if len(found) == 1}
    chosen = {name: _likeliest(found, sure) for name, found in readings.items() if found}
    attachments = [match["attachment"] for match in chosen.values() if match["attachment"]]
    if len(set(attachments)) <= len(attachments) / 2:  # Such as a date in every name.
        return {name: match for name, match in chosen.items() if match["page"]}
    return chosen


def _size(digits: str) -> tuple[int, str]:
    return len(digits), digits[:1]


def _likeliest(readings: list[re.Match[str]], usual: set[tuple[int, str]]) -> re.Match[str]:
    """A student's or a file's name may hold numbers too; ids are long, and alike in a class."""

    def likelihood(match: re.Match[str]) -> tuple[int, ...]:
        user, attachment = match["id"], match["attachment"] or ""
        return (
            match.string[: match.start()].endswith("_LATE"),
            not user.startswith("0") and not attachment.startswith("0"),
            bool(match["page"]) or min(len(user), len(attachment)) >= 3,
            bool(match["page"]) or len(attachment) in dict(usual),
            bool(match["page"]) or _size(attachment) in usual,
            min(len(user), 4),
        )

    return max(readings, key=likelihood)


def fits(sheet: Sheet) -> bool:
    return "id" in sheet.titles and bool({"student", "lastname"} & set(sheet.titles))


def read(sheet: Sheet, lab: str, wanted: str | None) -> Export:
    column = choose_column(sheet, assignment_names(sheet, TITLE), lab, wanted)
    out_of, preamble = None, []
    lines: list[ExportRow] = []
    for number, row in sheet.records():
        name = sheet.cell(row, "student") or " ".join(
            sheet.cell(row, title) for title in ("firstname", "lastname")
        )
        if user := sheet.cell(row, "id"):
            aliases = (sheet.cell(row, "sis user id"), sheet.cell(row, "sis login id"))
            lines.append(ExportRow(Student(user, name, aliases, Platform.CANVAS), row, out_of))
        elif not lines:  # Above the students, a number is the Points Possible, in any language.
            cell = cell_at(row, column)
            if read_number(cell) is not None or "possible" in name.casefold():
                out_of, preamble = read_maximum(sheet, number, cell), [row]
    kept = [n for n, title in enumerate(sheet.titles) if title in IDENTITY or n == column]
    above = "Canvas will count it as extra credit"
    return Export(Platform.CANVAS, sheet, column, lines, kept, above, preamble)
