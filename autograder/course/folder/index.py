"""What the last run knew of the class, for the marking page and for `release`."""

import contextlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from autograder.course.folder.doubts import Reason
from autograder.course.folder.faults import Fault
from autograder.course.folder.marks_file import tag_of
from autograder.course.folder.rubric_changes import Rubric
from autograder.course.platforms.submissions import Student
from autograder.engine.errors import UsageError
from autograder.engine.settings import HandItem
from autograder.engine.writing import write

#: Format 1 lacks the fields that have defaults.
FORMAT = 2
FILE = ".class.json"


@dataclass(frozen=True)
class Standing:
    """A student's grade, and all that it came from. A release keeps a copy."""

    total: float | None
    out_of: float
    #: The grader's points, the markers', and the late penalty.
    parts: list[float]
    #: Digests of the submission, the marks, the adjustments, the feedback, and the kit.
    work: str
    marks: str
    adjustments: str
    feedback: str
    kit: str
    #: Whether nothing keeps it out of the uploads.
    is_ready: bool
    #: Whether the upload holds its grade, if there is an upload; and what that cell held before.
    is_entered: bool | None = None
    cell_before: str = ""
    #: The grade in the upload, which is out of the column's points.
    entered: float | None = None
    #: Why that must be sent again, even if the total has not changed.
    resent_because: str = ""
    #: Whether the zip of feedback holds its report.
    has_feedback: bool = True


@dataclass(frozen=True)
class Member:
    id: str
    name: str
    aliases: list[str]
    folder: str
    #: It stays the same from run to run, says nothing of the name, and shares out the marking.
    number: int
    standing: Standing
    #: The problems that lost points, and those that drew a picture.
    lost: list[int]
    pictures: list[int]
    faults: list[Fault]
    reasons: list[Reason]
    #: What the adjustments add, or else the total that they set.
    adjustment: float
    set_total: float | None
    #: Only in format 1: rows typed by hand that were first seen with another submission.
    outdated: list[str] = field(default_factory=list)
    #: It is the untouched starter file.
    is_blank: bool = False

    @property
    def tag(self) -> str:
        return tag_of(self.standing.work)

    def warnings_about(self, problem: int | None) -> str:
        """For the column `warnings` of a marks file."""
        return " ".join(each.key for each in self.reasons if each.problem == problem) or "none"

    @property
    def student(self) -> Student:
        return Student(self.id, self.name, tuple(self.aliases))


@dataclass(frozen=True)
class ClassIndex:
    lab: str
    title: str
    #: Each problem's heading, by its number.
    problems: dict[int, str]
    #: The problem of each graded function.
    functions: dict[str, int]
    items: list[HandItem]
    limits: dict[str, float]
    members: list[Member]
    #: The settings and options of the run, and a checksum of each file of marks that it read.
    choices: dict[str, Any]
    marks_read: dict[str, str]
    #: See `Rubric.former`.
    former: list[str] = field(default_factory=list)
    #: By a mark's id, the values of its blank cells.
    presumed: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Each student's number, also of those who have left.
    numbers: dict[str, int] = field(default_factory=dict)
    #: Whether a gradebook gave the students' names.
    has_gradebook: bool = False

    @cached_property
    def rubric(self) -> Rubric:
        return Rubric(self.limits, list(self.problems), self.former)

    @cached_property
    def by_id(self) -> dict[str, Member]:
        return {member.id: member for member in self.members}

    @classmethod
    def of_the_last_run(cls, out: Path, lab: str) -> "ClassIndex":
        """An empty class, if there was none."""
        with contextlib.suppress(UsageError):
            if (last := cls.read(out)).lab == lab:
                return last
        return cls(lab, "", {}, {}, [], {}, [], {}, {})

    def save(self, out: Path) -> None:
        write(out / FILE, json.dumps({"format": FORMAT, **asdict(self)}))

    @classmethod
    def read(cls, out: Path) -> "ClassIndex":
        try:
            stored = json.loads((out / FILE).read_text(encoding="utf-8"))
            if stored.pop("format") > FORMAT:
                raise UsageError(f"{out} was written by a newer Newton Lab; please upgrade.")
            return TypeAdapter(cls).validate_python(stored)
        except (OSError, ValueError, KeyError, TypeError):
            raise UsageError(
                f"{out} holds no finished run of this version. Run `grade` into it first; that "
                "keeps your marks and adjustments."
            ) from None


def numbered(ids: Sequence[str], last: ClassIndex) -> dict[str, int]:
    """Newcomers follow those who have a number already. None is ever given to a second student."""
    numbers = last.numbers | {member.id: member.number for member in last.members}
    new = sorted(set(ids) - set(numbers), key=lambda id: (zlib.crc32(ascii(id).encode()), id))
    return numbers | {id: n for n, id in enumerate(new, max(numbers.values(), default=0) + 1)}
