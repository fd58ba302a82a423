"""What the last run knew of the class, for the marking page and for `release`."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from autograder.errors import UsageError
from autograder.intake.submissions import Student
from autograder.marking.faults import Fault
from autograder.marking.files import Rubric
from autograder.marking.review import Reason
from autograder.settings import HandItem
from autograder.writing import write

FORMAT = 1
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
    #: Whether it was put in the gradebook, if there was one; and what that cell held before.
    is_entered: bool | None = None
    cell_before: str = ""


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
    #: Rows written by hand that were first seen with another submission, by `stale.key_of`.
    outdated: list[str] = field(default_factory=list)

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

    @property
    def rubric(self) -> Rubric:
        return Rubric(self.limits, list(self.problems))

    def save(self, out: Path) -> None:
        write(out / FILE, json.dumps({"format": FORMAT, **asdict(self)}))

    @classmethod
    def read(cls, out: Path) -> "ClassIndex":
        try:
            stored = json.loads((out / FILE).read_text(encoding="utf-8"))
            if stored.pop("format") != FORMAT:
                raise UsageError(f"{out} was written by a newer Newton Lab; please upgrade.")
            stored["problems"] = {int(n): title for n, title in stored["problems"].items()}
            stored["items"] = [HandItem(**item) for item in stored["items"]]
            stored["members"] = [_member(**member) for member in stored["members"]]
            return cls(**stored)
        except (OSError, ValueError, KeyError, TypeError):
            raise UsageError(
                f"{out} holds no finished run of this version. Run `grade` into it first; that "
                "keeps your marks and adjustments."
            ) from None


def numbered(ids: Sequence[str], out: Path, lab: str) -> dict[str, int]:
    """Newcomers follow those who have a number already."""
    try:
        last = ClassIndex.read(out)
        numbers = {m.id: m.number for m in last.members if last.lab == lab}
    except UsageError:
        numbers = {}
    new = sorted(set(ids) - set(numbers), key=lambda id: (zlib.crc32(ascii(id).encode()), id))
    return numbers | {id: n for n, id in enumerate(new, max(numbers.values(), default=0) + 1)}


def _member(standing: Any, faults: Any, reasons: Any, **others: Any) -> Member:
    return Member(
        standing=Standing(**standing),
        faults=[Fault(**each) for each in faults],
        reasons=[Reason(**each) for each in reasons],
        **others,
    )
