"""A folder that no platform made: each subfolder, zip, script or document is one student."""

import re
from collections import defaultdict

from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Student,
    Submission,
    is_file,
    renamed,
)

#: These are somebody's work, even where they are not code.
WORK = re.compile(
    r"(?!readme)(?P<stem>.+?)\.(py\.txt|py|ipynb|zip|pdf|docx?|rtf|rar|7z|tar|tar\.gz|tgz)",
    re.I | re.S,
)
MONTH = r"(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(
    rf"(?<!\d)(?:20\d\d([-_. ]?)[01]\d\1[0-3]\d|\d\d?[-_.]\d\d?[-_.]20\d\d|1[6-9]\d{{8}}(?!\d)"
    rf"|(?:{MONTH}\W\d\d?|\d\d?\W+{MONTH})\W+20\d\d)(?:[\W_t]+\d+|\W?[ap]m\b)*"
)
VERSION = re.compile(
    r"\(\d+\)|(?<![a-z])(?:(?:attempt|try|version|rev|v)[\W_]?\d+"
    r"|copy|final|fixed|late|new|old|resubmi[a-z]+|revised|updated)(?![a-z])"
)
LONG_NUMBER = re.compile(r"(?<!\d)(?!20\d\d(?!\d))\d{4,}")
UNRECOGNISED = (
    "Its name looks as if a platform made it, but not one that is known. "
    "It was taken as one student, with no time and no id."
)


def find_submissions(entries: Entries) -> Found:
    submissions: dict[str, Submission] = {}
    left = []
    for name, files in entries.items():
        work = WORK.fullmatch(name)
        if is_file(files) and not work:
            left.append(name)
            continue
        stem = work["stem"] if work and is_file(files) else name
        submission = submissions.setdefault(stem, Submission([Student(stem, stem)]))
        submission.files += files if is_file(files) else renamed(files, "")
    return list(submissions.values()), left


def flag_doubts(submissions: list[Submission]) -> None:
    """An unknown platform's download, or one student's attempts, must not pass unremarked."""
    by_name = {each.students[0].id: each for each in submissions}
    alike = _alike(list(by_name))
    for name, submission in by_name.items():
        if DATE.search(name.casefold()) or len(LONG_NUMBER.findall(name)) > 1:
            submission.remarks.append(UNRECOGNISED)
        if others := sorted(alike[name] - {name}):
            listed = ", ".join(others[:3])
            submission.remarks.append(f"This and {listed} may be attempts by one student.")


def _alike(names: list[str]) -> dict[str, set[str]]:
    """Names that differ only by a date or a version, or that share a number which few have."""
    by_stem: defaultdict[str, set[str]] = defaultdict(set)
    by_number: defaultdict[str, set[str]] = defaultdict(set)
    known = set(names)
    for name in names:
        uncounted = re.sub(r"[-_ ]\d$", "", name)
        undated = DATE.sub("", (uncounted if uncounted in known else name).casefold())
        by_stem[" ".join(re.findall(r"[^\W_]+", VERSION.sub("", undated)))].add(name)
        for number in LONG_NUMBER.findall(undated):
            by_number[number].add(name)
    rare = [group for group in by_number.values() if len(group) < min(len(names), 6)]
    alike: defaultdict[str, set[str]] = defaultdict(set)
    for group in (*by_stem.values(), *rare):
        for name in group:
            alike[name] |= group
    return alike
