"""What each of the page's forms does to the marker's rows."""

import secrets
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from autograder.classroom.index import Member
from autograder.errors import UsageError
from autograder.marking.book import Book
from autograder.marking.files import COMMENT, REVIEWED, Mark

Edit = Callable[[list[Mark]], list[Mark]]


@dataclass(frozen=True)
class Spot:
    """Whose work, which submission of it, and where."""

    member: Member
    work: str
    problem: int | None = None
    cell: int | None = None
    line: int | None = None

    def row(self, item: str) -> Mark:
        return Mark(
            self.member.id, item, None, "", self.problem, self.line, self.cell, work=self.work
        )


def set_points(
    book: Book, spots: Sequence[Spot], item: str, points: float | None, words: str
) -> Edit:
    """With no points and no words, the mark is taken back."""

    def edit(marks: list[Mark]) -> list[Mark]:
        waiting = {spot.member.id: spot for spot in spots}
        ids, kept = set(waiting), []
        for mark in marks:
            if mark.item != item or (id := book.student_of(mark)) not in ids:
                kept.append(mark)
            elif (spot := waiting.pop(id, None)) and (points is not None or words or mark.others):
                kept.append(replace(mark, points=points, comment=words, work=spot.work))
        new = (Mark(id, item, points, words, work=spot.work) for id, spot in waiting.items())
        return kept + [*new] * (points is not None or bool(words))

    return edit


def overrule(book: Book, student: str, item: str, shown: str) -> Edit:
    """`shown` names the other markers' marks, as the page showed them."""
    return lambda marks: [
        replace(m, overrules=shown) if m.item == item and book.student_of(m) == student else m
        for m in marks
    ]


def add_comment(
    book: Book, spots: Sequence[Spot], shared: str, points: float | None, words: str
) -> Edit:
    """Every comment can be used again. Its wording is copied, so that each file stands alone."""
    alike = (
        key for key, (w, *_) in book.shared.items() if (w.comment, w.points) == (words, points)
    )
    shared = shared or next(alike, "")
    if shared and shared not in book.shared:
        raise UsageError("That comment is gone. Reload the page.")
    if not shared and not words:
        raise UsageError("Write the comment first. Students are told why they gain or lose points.")
    if shared:
        wording = replace(book.shared[shared][0], marker="", others=())
    else:
        wording = Mark("", COMMENT, points, words, shared=f"c{secrets.token_hex(4)}x", revision=1)
    uses = [replace(spot.row(COMMENT), shared=wording.shared) for spot in spots]

    def edit(marks: list[Mark]) -> list[Mark]:
        has_wording = any(not m.student and m.shared == wording.shared for m in marks)
        new = [use for use in uses if use not in book.rows.get(use.student, [])]
        return marks + [wording] * (not has_wording) + new

    return edit


def reword(book: Book, shared: str, seen: int, points: float | None, words: str) -> Edit:
    if shared not in book.shared or not words:
        raise UsageError("A comment needs words. To take it from this student, choose Remove.")
    if seen != (book.shared[shared][0].revision or 0):
        raise UsageError("Someone has just changed this comment. Reload the page to see how.")
    wording = Mark("", COMMENT, points, words, shared=shared, revision=seen + 1)
    return lambda marks: [*(m for m in marks if m.student or m.shared != shared), wording]


def remove(rows: Sequence[Mark]) -> Edit:
    return lambda marks: [mark for mark in marks if mark not in rows]


def set_reviewed(book: Book, spot: Spot, problems: Iterable[int | None]) -> Edit:
    rows = [replace(spot, problem=problem).row(REVIEWED) for problem in problems]
    return lambda marks: marks + [row for row in rows if row not in book.rows.get(row.student, [])]
