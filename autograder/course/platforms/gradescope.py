"""`submission_<number>/<file>`, and a file that lists who submitted each."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from autograder.course.platforms.submissions import (
    Entries,
    Found,
    Platform,
    Student,
    Submission,
    renamed,
)
from autograder.engine.errors import UsageError
from autograder.engine.intake.files import MB, File
from autograder.engine.intake.text import source_text
from autograder.engine.intake.times import read_time

METADATA = "submission_metadata.yml"
MAX_METADATA_BYTES = 200 * MB


def find_submissions(entries: Entries) -> Found:
    if METADATA not in entries:
        return [], list(entries)
    records = dict(_records(entries[METADATA][0]))
    folders = [name for name in entries if re.fullmatch(r"submission_\d+", name)]
    submissions = []
    for folder in dict.fromkeys([*records, *folders]):
        record = records.get(folder, {})
        people = [person for person in record.get(":submitters") or [] if isinstance(person, dict)]
        students = [_student(person, folder) for person in people]
        remarks = [] if students else [f"{METADATA} names nobody for {folder}."]
        remarks += [] if folder in entries else [f"The export lacks {folder}; is it complete?"]
        submissions.append(
            Submission(
                students or [Student(folder, folder)],
                renamed(entries.get(folder, []), ""),
                submitted=read_time(str(record.get(":created_at"))),
                remarks=remarks,
            )
        )
    return submissions, [n for n in entries if n not in {*records, *folders, METADATA}]


def _records(file: File) -> Iterator[tuple[str, dict[str, Any]]]:
    if file.size > MAX_METADATA_BYTES:
        raise UsageError(f"{METADATA} is larger than {MAX_METADATA_BYTES // MB} MB.")
    # This loader builds only strings, lists and dicts, and so keeps an id's leading zeros.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        for document in yaml.load_all(source_text(file.content()), loader):
            for folder, record in document.items() if isinstance(document, dict) else ():
                if isinstance(record, dict):
                    yield folder, record
    except yaml.YAMLError as error:
        raise UsageError(f"{METADATA} is not valid YAML: {error}") from None


def _student(person: dict[str, Any], folder: str) -> Student:
    name, sid, email = (
        "" if (value := str(person.get(key, ""))) in ("~", "null") else value
        for key in (":name", ":sid", ":email")
    )
    aliases = (email, email.split("@")[0])
    return Student(sid or email or f"{name} {folder}", name or email, aliases, Platform.GRADESCOPE)
