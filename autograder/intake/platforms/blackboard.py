"""`<title>_<username>_attempt_<time>_<file>`, and a receipt. The word "attempt" is translated."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from autograder.intake.files import MB, File
from autograder.intake.submissions import (
    Entries,
    Platform,
    Sorted,
    Student,
    Submission,
    last_attempt_remark,
    renamed,
)
from autograder.intake.text import source_text
from autograder.intake.times import read_time

NAME = re.compile(
    r"(?P<who>.+?)_(?P<attempt>[^\d_]+)_(?P<when>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)


def sort(entries: Entries) -> Sorted:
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
