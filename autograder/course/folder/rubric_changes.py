"""Holds a mark against today's rubric, which may not be the one that it was given under."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from autograder.course.folder.marks_file import COMMENT, REVIEWED, Mark
from autograder.engine.feedback.wording import number

#: In place of `out_of`, for a mark that may be out of the item's old worth or its new one.
IN_DOUBT = -1.0
DROPPED = "Set aside, as their problem, check or item is no longer in the rubric"
UNSURE = (
    "Not applied, as the item's worth has changed and they do not say what they were out of. "
    "Give that in a column out_of, or enter them again on the marking page"
)


class SetAside(Exception):
    """The mark stays in its file, but does not count."""


@dataclass(frozen=True)
class Rubric:
    #: The most that each item and each check can earn.
    limits: dict[str, float]
    problems: Sequence[int]
    #: Items, checks and problems (as "problem 3") that the lab has or once had.
    former: Sequence[str] = ()

    @cached_property
    def _names(self) -> dict[str, str]:
        return {name.casefold(): name for name in (*self.limits, COMMENT, REVIEWED)}

    def name_of(self, item: str) -> str:
        return self._names.get(item.casefold(), item)

    def applied(self, mark: Mark, *, is_from_the_page: bool) -> Mark:
        """With its points out of today's worth. Raises SetAside, or ValueError for a bad row."""
        has_lost_its_item = mark.item.casefold() not in self._names
        if has_lost_its_item or (mark.about and mark.about not in self.problems):
            name = mark.item.casefold() if has_lost_its_item else f"problem {mark.about}"
            if is_from_the_page or name in map(str.casefold, self.former):
                raise SetAside(DROPPED)
            raise ValueError(self._unknown(mark) if has_lost_its_item else _no_problem(mark))
        if mark.points is None or not mark.is_scored:
            return mark
        worth = self.limits[mark.item]
        is_too_high = mark.out_of is None and mark.points > worth + 0.01
        if mark.out_of == IN_DOUBT or (is_too_high and is_from_the_page):
            raise SetAside(UNSURE)
        out_of = worth if mark.out_of is None else mark.out_of
        points = within(mark.points, out_of, mark.item)
        if out_of != worth:
            points = worth if points == out_of else round(points * worth / out_of, 4)
        return mark if points == mark.points else replace(mark, points=points)

    def _unknown(self, mark: Mark) -> str:
        near = difflib.get_close_matches(mark.item.casefold(), self._names, n=1, cutoff=0.5)
        return (
            f"{mark.item!r} is no by_hand item of these settings, no check, and not {COMMENT}."
            + (f" Did you mean {self._names[near[0]]}?" if near else " `rubric` lists the names.")
        )


def within(points: float, worth: float, item: str) -> float:
    """Raises ValueError. A check's share is shown to two decimals, and that figure means all."""
    if not 0 <= points <= round(worth, 2) + 0.005:
        raise ValueError(f"{item} can earn from 0 to {number(worth)} points, not {points:g}.")
    return worth if abs(points - worth) <= 0.005 else points


def _no_problem(mark: Mark) -> str:
    return f"there is no Problem {mark.about}."
