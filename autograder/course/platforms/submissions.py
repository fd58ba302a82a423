"""Students and their submissions, as a download names them."""

import enum
import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath

from autograder.engine.intake.files import EMPTY_FOLDER, File
from autograder.engine.result import Aside


class Platform(enum.Enum):
    #: The id is only the name of a file or a folder.
    NONE = ""
    CANVAS = "Canvas"
    #: The id is a token, which no gradebook holds.
    CANVAS_ANONYMOUS = "Canvas, under anonymous grading"
    MOODLE = "Moodle"
    BLACKBOARD = "Blackboard"
    BRIGHTSPACE = "Brightspace"
    GRADESCOPE = "Gradescope"


CANVAS_DOWNLOADS = (Platform.CANVAS, Platform.CANVAS_ANONYMOUS)


@dataclass(frozen=True)
class Student:
    id: str
    name: str
    #: Other identifiers that a gradebook may know the student by.
    aliases: tuple[str, ...] = ()
    #: Where the id comes from.
    platform: Platform = Platform.NONE

    @property
    def label(self) -> str:
        return self.id if self.name == self.id else f"{self.name} ({self.id})"

    @property
    def own_id(self) -> str:
        """Without the mark that tells a second submission under one id from the first."""
        return self.id if self.platform is Platform.NONE else re.sub(r" #\d+$", "", self.id)


@dataclass
class Submission:
    students: list[Student]
    files: list[File] = field(default_factory=list)
    marked_late: bool = False
    submitted: datetime | None = None
    remarks: list[str] = field(default_factory=list)
    #: Where the platform looks for this submission's report, in a zip of feedback.
    report_path: str = ""
    #: On Canvas, the name under which each of the student's files was downloaded.
    attachments: dict[str, str] = field(default_factory=dict)

    @property
    def platform(self) -> Platform:
        return self.students[0].platform


#: A download's top-level names, each with the files at or below it.
Entries = dict[str, list[File]]
#: The submissions that a platform's naming accounts for, and the names that are left.
Found = tuple[list[Submission], list[str]]


def is_file(files: list[File]) -> bool:
    return len(files[0].path.parts) == 1 and files[0].path.name != EMPTY_FOLDER


def renamed(files: list[File], first: str) -> list[File]:
    """The files, with the first part of each path replaced."""
    paths = (PurePosixPath(first, *file.path.parts[1:]) for file in files)
    return [replace(f, path=p) if p.parts else f for f, p in zip(files, paths, strict=True)]


def last_attempt_remark(attempts: int, when: str) -> list[str]:
    return [Aside(f"The last of {attempts} attempts was graded ({when}).")] if attempts > 1 else []
