"""Who is graded, and how each one did."""

import re
import unicodedata
import zlib
from dataclasses import dataclass

from autograder.course.platforms.submissions import Student
from autograder.engine.late import ON_TIME, Lateness
from autograder.engine.result import Adjustment, Result, Status

#: Windows allows no file or folder with such a name, whatever follows a dot.
WINDOWS_DEVICE = re.compile(
    r"^(con|prn|aux|nul|con(?:in|out)\$|(?:com|lpt)[\d¹²³])(?= *(\.|$))", re.I
)


@dataclass(frozen=True)
class Entry:
    student: Student
    folder: str
    lateness: Lateness = ON_TIME
    adjustments: tuple[Adjustment, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def has_set_total(self) -> bool:
        return any(each.total is not None for each in self.adjustments)


@dataclass(frozen=True)
class Row:
    entry: Entry
    result: Result

    @property
    def total(self) -> float | None:
        """None after a fault of the grader's, which must never pass for a zero."""
        if self.result.status is Status.GRADER_ERROR and not self.entry.has_set_total:
            return None
        return self.result.adjusted_points(self.entry.adjustments, self.entry.lateness.penalty)

    @property
    def unmarked(self) -> list[str]:
        """The items that keep it out of the uploads."""
        items = [item.name for item in self.result.by_hand if item.points is None]
        return [] if self.entry.has_set_total else [*dict.fromkeys(items + self.result.disputed)]

    @property
    def late_penalty(self) -> float:
        """What lateness really cost."""
        return (
            0 if self.entry.has_set_total else min(self.entry.lateness.penalty, self.result.points)
        )

    @property
    def adjustment(self) -> float:
        if self.entry.has_set_total:
            return (self.total or 0) - self.result.points
        return sum(each.points for each in self.entry.adjustments)

    @property
    def scores(self) -> list[float | None]:
        """Each problem's points, and then the total."""
        known = self.result.status is not Status.GRADER_ERROR
        return [*(p.points if known else None for p in self.result.problems), self.total]

    @property
    def attention(self) -> list[str]:
        reasons = [*self.entry.remarks, *self.result.attention]
        if (self.total or 0) > round(self.result.max_with_extra + self.result.max_by_hand, 4):
            reasons.append("Adjustments take the total above the maximum.")
        return reasons


def folder_name(student_id: str, taken: set[str]) -> str:
    """The id itself where that is a safe name, and is new even to a system that ignores case."""
    safe, numbered = folder_names(student_id)
    name = numbered if safe != student_id or not safe or _folded(safe) in taken else safe
    taken.add(_folded(name))
    return name


def folder_names(student_id: str) -> tuple[str, str]:
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f]', "_", student_id).strip(". ")
    name = WINDOWS_DEVICE.sub(r"\1_", name)
    name = name.encode()[:150].decode(errors="ignore")
    return name, f"{name}-{zlib.crc32(student_id.encode()):08x}"


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
