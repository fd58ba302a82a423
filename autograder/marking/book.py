"""All the markers' files together: what counts for each student, and where they disagree."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from autograder.classroom.directory import Directory
from autograder.errors import UsageError
from autograder.intake.submissions import Student
from autograder.marking.files import (
    COMMENT,
    REVIEWED,
    Mark,
    MarksFile,
    Rubric,
    marker_files,
    read_marks,
)
from autograder.reports.feedback import number

UNSETTLED = "Neither counts until they agree, or one overrules the other."
EARLIER = "On your earlier submission: "


@dataclass(frozen=True)
class Marks:
    """One student's."""

    #: For each item or check: its points, if the markers agree on any, and their words.
    settled: tuple[tuple[str, float | None, str], ...] = ()
    #: With the words and the points of the shared ones filled in.
    comments: tuple[Mark, ...] = ()
    #: Each item on which the markers disagree, and how.
    disputes: tuple[tuple[str, str], ...] = ()

    def points_of(self, item: str) -> float | None:
        return next((points for name, points, _ in self.settled if name == item), None)


class Book:
    def __init__(self, files: Iterable[MarksFile], students: Sequence[Student]) -> None:
        self._students, self._ids = students, {student.id for student in students}
        self.rows: defaultdict[str, list[Mark]] = defaultdict(list)
        self.unused: list[str] = []
        self.uses: Counter[str] = Counter()
        wordings = defaultdict(list)
        for file in files:
            self.unused += [
                f"{file.path}: the column {title!r} is not understood, so it was not used."
                for title in file.unknown_columns
            ]
            for mark in file.marks:
                if not mark.student:
                    wordings[mark.shared].append(mark)
                elif student := self.student_of(mark):
                    self.rows[student].append(mark)
                    self.uses[mark.shared] += 1
                else:
                    self.unused.append(
                        f"{mark.where} was not applied: no submission is from {mark.student!r}."
                    )
        #: The latest wording of each shared comment. There are several if markers disagree.
        self.shared = {key: _latest(marks) for key, marks in wordings.items()}
        for marks in self.rows.values():
            self._validate(marks)

    @classmethod
    def read(cls, out: Path, rubric: Rubric, students: Sequence[Student]) -> "Book":
        paths = marker_files(out)
        book = cls((read_marks(p, rubric) for p in paths if p.suffix.lower() == ".csv"), students)
        others = (path for path in paths if path.suffix.lower() != ".csv")
        book.unused += [f"{path} was not read. Save it as a .csv file." for path in others]
        return book

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self._students)

    def is_marked(self, student: str, item: str) -> bool:
        return len({mark.points for mark in self.standing(student, item)} - {None}) == 1

    def standing(self, student: str, item: str) -> list[Mark]:
        """Its rows that are not overruled. Markers who overrule each other still disagree."""
        own = [mark for mark in self.rows.get(student, []) if mark.item == item]
        if len(own) < 2:
            return own
        named = (m.overrules.casefold().split(";") for m in own if m.points is not None)
        overruled = {name.strip() for names in named for name in names}
        return [m for m in own if m.points is None or m.as_overruled not in overruled] or own

    def student_of(self, mark: Mark) -> str:
        if mark.student in self._ids:
            return mark.student
        found = [self._students[at] for at in sorted(self._directory.find(mark.student))]
        if len(found) > 1:
            choices = " or ".join(student.label for student in found)
            raise UsageError(f"{mark.where}: {mark.student!r} could be {choices}. Write the id.")
        return found[0].id if found else ""

    def of(self, student: str, is_outdated: Callable[[Mark], bool] = lambda mark: False) -> Marks:
        """A comment on an earlier submission loses its line, which may now be another."""
        rows, disputes = self.rows.get(student, []), []
        settled = []
        for item in dict.fromkeys(m.item for m in rows if m.item not in (COMMENT, REVIEWED)):
            own = self.standing(student, item)
            given = {mark.marker: mark.points for mark in own if mark.points is not None}
            if len(set(given.values())) > 1:
                views = " and ".join(f"{who} gave {number(p)}" for who, p in given.items())
                disputes.append((item, f"The markers disagree on {item}: {views}. {UNSETTLED}"))
            else:
                words = "\n".join(dict.fromkeys(mark.comment for mark in own if mark.comment))
                settled.append((item, next(iter(given.values()), None), words))
        comments = {}
        for mark in (mark for mark in rows if mark.item == COMMENT):
            is_old = is_outdated(mark)
            mark = replace(mark, line=None, cell=None) if is_old else mark
            wording, *rivals = self.shared[mark.shared] if mark.shared else [mark]
            if rivals:
                who = " and ".join(each.marker for each in (wording, *rivals))
                text = f"{who} each changed the comment {wording.comment!r}. Word it once more."
                disputes.append((COMMENT, text))
            else:  # The same comment in the same place counts once, whoever put it there.
                key = (mark.problem, mark.cell, mark.line, wording.comment, wording.points)
                words = (EARLIER if is_old else "") + wording.comment
                comments[key] = replace(mark, comment=words, points=wording.points)
        return Marks(tuple(settled), tuple(comments.values()), tuple(dict.fromkeys(disputes)))

    def _validate(self, marks: list[Mark]) -> None:
        earlier: dict[tuple[str, str], Mark] = {}
        for mark in marks:
            if mark.shared and mark.shared not in self.shared:
                raise UsageError(f"{mark.where}: no row gives the words of {mark.shared!r}.")
            if mark.item not in (COMMENT, REVIEWED) and mark.points is not None:
                first = earlier.setdefault((mark.marker, mark.item), mark)
                if first.points != mark.points:
                    raise UsageError(
                        f"{mark.where} gives other points for {mark.item} than {first.where}. "
                        "Keep one of the two."
                    )


def problem_of(mark: Mark) -> int | None:
    """A check is named as in problem_1.solves_without_inverting."""
    owner, dot, _ = mark.item.partition(".")
    return int(owner.removeprefix("problem_")) if dot else mark.problem


def _latest(marks: list[Mark]) -> list[Mark]:
    top = max(mark.revision or 0 for mark in marks)
    return list({(m.comment, m.points): m for m in marks if (m.revision or 0) == top}.values())
