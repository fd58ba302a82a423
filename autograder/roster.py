"""Who is graded, and how each one did."""

import re
import unicodedata
import zlib
from dataclasses import dataclass

from autograder.intake.platforms import Student
from autograder.result import Adjustment, Result, Status


@dataclass(frozen=True)
class Entry:
    student: Student
    folder: str
    late: bool = False
    adjustments: tuple[Adjustment, ...] = ()
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Row:
    entry: Entry
    result: Result

    @property
    def total(self) -> float | None:
        """None after a fault of the grader's, which must never pass for a zero."""
        if self.result.status is Status.GRADER_ERROR:
            return None
        return self.result.adjusted_points(self.entry.adjustments)

    @property
    def scores(self) -> list[float | None]:
        """Each problem's points, and then the total."""
        known = self.total is not None
        return [*(p.points if known else None for p in self.result.problems), self.total]

    @property
    def attention(self) -> list[str]:
        reasons = [*self.entry.remarks, *self.result.attention]
        if (self.total or 0) > round(self.result.max_points, 4):
            reasons.append("Adjustments take the total above the maximum.")
        return reasons


def folder_name(student_id: str, taken: set[str]) -> str:
    """The id itself where that is a safe name, and is new even to a system that ignores case."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f]', "_", student_id).strip(". ")
    name = name.encode()[:150].decode(errors="ignore")
    if name != student_id or not name or _folded(name) in taken:
        name = f"{name}-{zlib.crc32(student_id.encode()):08x}"
    taken.add(_folded(name))
    return name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
