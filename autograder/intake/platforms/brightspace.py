"""`<id>-<assignment> - <name> - <time>/<file>`, once for each time that a student submitted."""

import re
from collections import defaultdict

from autograder.intake.submissions import (
    Entries,
    Platform,
    Sorted,
    Student,
    Submission,
    last_attempt_remark,
    renamed,
)
from autograder.intake.times import read_time

NAME = re.compile(
    r"(?P<folder>(?P<id>\d+)-\d+ - (?P<name>.+?) - "
    r"(?P<when>(?:(?! - ).)*\b\d{4}\b(?:(?! - ).)*\d\d(?:\s?[AaPp]\.?[Mm]\.?)?))"
    r"(?: ?\(\d+\))?(?: - (?P<file>.+))?",
    re.S,
)
INDEX = "index.html"


def sort(entries: Entries) -> Sorted:
    matches = {name: match for name in entries if (match := NAME.fullmatch(name))}
    by_student: defaultdict[str, list[re.Match[str]]] = defaultdict(list)
    for match in matches.values():
        by_student[match["id"]].append(match)
    submissions = [_last_attempt(each, entries) for each in by_student.values()]
    return submissions, [name for name in entries if name not in matches and name != INDEX]


def _last_attempt(matches: list[re.Match[str]], entries: Entries) -> Submission:
    student = Student(matches[0]["id"], matches[0]["name"], platform=Platform.BRIGHTSPACE)
    submission = Submission([student])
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
        f"{last['folder']} - report.html" if last["file"] else f"{last.string}/report.html"
    )
    return submission
