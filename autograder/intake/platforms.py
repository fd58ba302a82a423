"""Sorts a download's files into submissions, by each platform's way of naming them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

import yaml

from autograder.errors import UsageError
from autograder.intake.files import EMPTY_FOLDER, MB, File
from autograder.intake.text import source_text

MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?", re.S)
BLACKBOARD = re.compile(r"(?P<who>.+?)_attempt_(?P<when>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
CANVAS_IDS = re.compile(
    r"_(?=(?P<id>\d+)_(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<page>(?:text|link)\.html))$)", re.S
)
CANVAS_NAME, MOODLE_NAME = "Canvas", "Moodle"
GRADESCOPE_METADATA = "submission_metadata.yml"
MAX_METADATA_BYTES = 200 * MB
#: In a plain class folder these are somebody's work, even where they are not code.
WORK = re.compile(
    r"(?!readme)(?P<stem>.+?)\.(py\.txt|py|ipynb|zip|pdf|docx?|rtf|rar|7z|tar|tar\.gz|tgz)",
    re.I | re.S,
)


@dataclass(frozen=True)
class Student:
    id: str
    name: str
    #: Other identifiers that a gradebook may know the student by.
    aliases: tuple[str, ...] = ()
    #: The platform that gave the id; none if it is only a file's name.
    platform: str = ""


@dataclass
class Submission:
    students: list[Student]
    files: list[File] = field(default_factory=list)
    marked_late: bool = False
    submitted: datetime | None = None
    remarks: list[str] = field(default_factory=list)

    def is_late(self, due: datetime | None) -> bool:
        """A time without a zone is taken as this machine's. The minute `due` is still on time."""
        sent = self.submitted and self.submitted.replace(second=0)
        overdue = due and sent and sent.astimezone() > due.astimezone()
        return self.marked_late or bool(overdue)


#: A download's top-level names, each with the files at or below it.
Entries = dict[str, list[File]]
#: The submissions that a platform's naming accounts for, and the names that are left.
Sorted = tuple[list[Submission], list[str]]


def canvas(entries: Entries) -> Sorted:
    readings = {
        name: list(CANVAS_IDS.finditer(name)) for name in entries if _is_file(entries[name])
    }
    sure = {_size(found[0]["attachment"] or "") for found in readings.values() if len(found) == 1}
    chosen = {name: _likeliest(found, sure) for name, found in readings.items() if found}
    attachments = [match["attachment"] for match in chosen.values() if match["attachment"]]
    if len(set(attachments)) <= len(attachments) / 2:  # Such as a date in every name.
        chosen = {name: match for name, match in chosen.items() if match["page"]}
    submissions: dict[str, Submission] = {}
    for name, match in chosen.items():
        words = name[: match.start()].split("_")
        squashed = "_".join(word for word in words if word != "LATE")
        student = Student(match["id"], squashed or match["id"], platform=CANVAS_NAME)
        submission = submissions.setdefault(student.id, Submission([student]))
        submission.marked_late |= "LATE" in words
        submission.files += _renamed(entries[name], match["file"] or match["page"])
    return list(submissions.values()), [name for name in entries if name not in chosen]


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


def moodle(entries: Entries) -> Sorted:
    submissions: dict[str, Submission] = {}
    matches = {name: match for name in entries if (match := MOODLE.fullmatch(name))}
    for name, match in matches.items():
        student = Student(match["id"], match["name"], platform=MOODLE_NAME)
        submission = submissions.setdefault(student.id, Submission([student]))
        submission.files += _renamed(entries[name], match["file"] or "")
    return list(submissions.values()), [name for name in entries if name not in matches]


def blackboard(entries: Entries) -> Sorted:
    matches = {name: match for name in entries if (match := BLACKBOARD.fullmatch(name))}
    title = _assignment_title({match["who"] for match in matches.values()})
    attempts: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, match in matches.items():
        attempts[match["who"].removeprefix(title)][match["when"]].append(name)
    submissions = []
    for username, by_time in attempts.items():
        latest = max(by_time)
        student = Student(username, username, platform="Blackboard")
        submission = Submission([student], submitted=_time(latest))
        for name in by_time[latest]:
            if matches[name]["file"]:
                submission.files += _renamed(entries[name], matches[name]["file"])
            elif entries[name][0].size < MB:
                receipt = source_text(entries[name][0].content())
                if person := re.search(r"^Name: *(.+) \((.+)\)", receipt, re.M):
                    submission.students = [replace(student, id=person[2], name=person[1])]
        if len(by_time) > 1:
            submission.remarks.append(f"The last of {len(by_time)} attempts was graded ({latest}).")
        submissions.append(submission)
    return submissions, [name for name in entries if name not in matches]


def _assignment_title(prefixes: set[str]) -> str:
    """Title and username may both hold underscores; the title is what all the names share."""
    shared = [
        set(parts) for parts in zip(*(each.split("_")[:-1] for each in prefixes), strict=False)
    ]
    count = next((n for n, parts in enumerate(shared) if len(parts) > 1), len(shared))
    return "".join(f"{parts.pop()}_" for parts in shared[:count])


def gradescope(entries: Entries) -> Sorted:
    if GRADESCOPE_METADATA not in entries:
        return [], list(entries)
    records = dict(_gradescope_records(entries[GRADESCOPE_METADATA][0]))
    folders = [name for name in entries if re.fullmatch(r"submission_\d+", name)]
    submissions = []
    for folder in dict.fromkeys([*records, *folders]):
        record = records.get(folder, {})
        people = [person for person in record.get(":submitters") or [] if isinstance(person, dict)]
        students = [_gradescope_student(person, folder) for person in people]
        remarks = [] if students else [f"{GRADESCOPE_METADATA} names nobody for {folder}."]
        remarks += [] if folder in entries else [f"The export lacks {folder}; is it complete?"]
        submissions.append(
            Submission(
                students or [Student(folder, folder)],
                _renamed(entries.get(folder, []), ""),
                submitted=_time(str(record.get(":created_at"))),
                remarks=remarks,
            )
        )
    return submissions, [n for n in entries if n not in {*records, *folders, GRADESCOPE_METADATA}]


def _gradescope_records(file: File) -> Iterator[tuple[str, dict[str, Any]]]:
    if file.size > MAX_METADATA_BYTES:
        raise UsageError(f"{GRADESCOPE_METADATA} is larger than {MAX_METADATA_BYTES // MB} MB.")
    # This loader builds only strings, lists and dicts, and so keeps an id's leading zeros.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        for document in yaml.load_all(source_text(file.content()), loader):
            for folder, record in document.items() if isinstance(document, dict) else ():
                if isinstance(record, dict):
                    yield folder, record
    except yaml.YAMLError as error:
        raise UsageError(f"{GRADESCOPE_METADATA} is not valid YAML: {error}") from None


def _gradescope_student(person: dict[str, Any], folder: str) -> Student:
    name, sid, email = (
        "" if (value := str(person.get(key, ""))) in ("~", "null") else value
        for key in (":name", ":sid", ":email")
    )
    aliases = (email, email.split("@")[0])
    return Student(sid or email or f"{name} {folder}", name or email, aliases, "Gradescope")


def plain(entries: Entries) -> Sorted:
    submissions: dict[str, Submission] = {}
    left = []
    for name, files in entries.items():
        work = WORK.fullmatch(name)
        if _is_file(files) and not work:
            left.append(name)
            continue
        stem = work["stem"] if work and _is_file(files) else name
        submission = submissions.setdefault(stem, Submission([Student(stem, stem)]))
        submission.files += files if _is_file(files) else _renamed(files, "")
    return list(submissions.values()), left


def _is_file(files: list[File]) -> bool:
    return len(files[0].path.parts) == 1 and files[0].path.name != EMPTY_FOLDER


def _renamed(files: list[File], first: str) -> list[File]:
    """The files, with the first part of each path replaced."""
    paths = (PurePosixPath(first, *file.path.parts[1:]) for file in files)
    return [replace(f, path=p) if p.parts else f for f, p in zip(files, paths, strict=True)]


def _time(text: str) -> datetime | None:
    match = re.match(
        r"(\d{4})\D(\d\d)\D(\d\d)\D(\d\d)\D(\d\d)\D(\d\d)[.\d]* ?(Z|[-+]\d\d:?\d\d)?", text
    )
    if not match:
        return None
    try:
        stamp = "".join(match.groups(""))
        return datetime.strptime(stamp, "%Y%m%d%H%M%S%z" if match[7] else "%Y%m%d%H%M%S")
    except ValueError:
        return None
