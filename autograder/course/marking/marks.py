"""All the markers' files together: what counts for each student, and where they disagree."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from autograder.course.directory import Directory
from autograder.course.folder.index import ClassIndex
from autograder.course.folder.marks_file import COMMENT, Mark, MarksFile, token
from autograder.course.folder.rubric_changes import Rubric, SetAside
from autograder.course.marking.presumed import presumed
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import number
from autograder.engine.judge.words import count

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


class AllMarks:
    """`last` is the class as the last run left it, which is what the markers saw."""

    def __init__(
        self, files: Iterable[MarksFile], students: Directory, rubric: Rubric, last: ClassIndex
    ) -> None:
        self.files, self.students, self.rubric, self._last = list(files), students, rubric, last
        #: By the student's id, with their blanks filled in and their points out of today's worth.
        self.rows: defaultdict[str, list[Mark]] = defaultdict(list)
        #: Each row as its file has it, by its marker and its id.
        self.as_written: dict[tuple[str, str], Mark] = {}
        self.presumed: dict[str, dict[str, Any]] = {}
        self.uses: Counter[str] = Counter()
        self._noted: defaultdict[str, list[Mark]] = defaultdict(list)
        wordings = defaultdict(list)
        for mark in (mark for file in self.files for mark in file.marks):
            self.as_written[mark.marker, mark.id] = mark
            if mark.student:
                self._enter(mark)
            else:
                wordings[mark.shared].append(mark)
        #: The latest wording of each shared comment. There are several if markers disagree.
        self.shared = {key: _latest(marks) for key, marks in wordings.items()}
        for marks in self.rows.values():
            self._validate(marks)

    def _enter(self, written: Mark) -> None:
        student, item = self.student_of(written), self.rubric.name_of(written.item)
        if blanks := presumed(written, student, self._last, self.rubric):
            self.presumed[written.id] = blanks
        if not student:
            self._noted[f"Not applied, as no submission is from {written.student!r}"] += [written]
            return
        mark = written
        if blanks or (student, item) != (mark.student, mark.item):
            mark = replace(mark, student=student, item=item, **blanks)
        try:
            applied = self.rubric.applied(mark, is_from_the_page=bool(written.work))
        except SetAside as reason:
            self._noted[str(reason)].append(mark)
            return
        except ValueError as error:
            raise UsageError(f"{mark.where}: {error}") from None
        if mark.points and mark.out_of and abs(mark.out_of - self.rubric.limits[item]) > 1e-6:
            old, new = number(mark.out_of), number(self.rubric.limits[item])
            self._noted[f"Rescaled, as {item} was worth {old} and is now worth {new}"] += [mark]
        self.rows[student].append(applied)
        self.uses[mark.shared] += 1

    @property
    def warnings(self) -> list[str]:
        """All that was entered, and does not simply count."""
        warnings = [
            f"{file.path}: the column {title!r} is not understood, so it was not used."
            for file in self.files
            for title in file.unknown_columns
        ]
        for reason, marks in self._noted.items():
            rows = "; ".join(mark.where for mark in marks)
            warnings.append(f"{reason} ({count(len(marks), 'mark')}): {rows}.")
        owners: dict[str, str] = {}
        twins = {(owners.setdefault(id, marker), marker): None for marker, id in self.as_written}
        return warnings + [
            f"marks/{a}.csv and marks/{b}.csv hold some of the same rows, and both are read. If a "
            "sync made one as a copy, move its newer rows into the other, and delete it."
            for a, b in twins
            if a != b
        ]

    def student_of(self, mark: Mark) -> str:
        """The page writes only ids, so its rows are never matched by a name."""
        found = self.students.meant_by(mark.student, is_an_id=bool(mark.work))
        if len(found) > 1:
            choices = " or ".join(student.label for student in found)
            raise UsageError(f"{mark.where}: {mark.student!r} could be {choices}. Write the id.")
        return found[0].id if found else ""

    def own(self, marker: str, student: str, item: str) -> list[Mark]:
        return [m for m in self.rows.get(student, []) if (m.marker, m.item) == (marker, item)]

    def seen(self, marks: Iterable[Mark]) -> str:
        """What an edit carries, to say which rows it replaces, and what they held."""
        written = (self.as_written[mark.marker, mark.id] for mark in marks)
        return token(sorted((m.id, _rounded(m.points), m.comment.strip()) for m in written))

    def views_seen(self, marks: Iterable[Mark]) -> str:
        """The same, for several markers' rows, whatever they say of overruling."""
        return token(sorted((m.marker, _rounded(m.points), m.comment) for m in marks))

    def in_full(self, mark: Mark) -> Mark:
        """The row with its blanks filled in, but with its points as they were given."""
        return replace(mark, points=self.as_written[mark.marker, mark.id].points)

    def wording_seen(self, shared: str) -> str:
        return token(sorted((_rounded(m.points), m.comment) for m in self.shared.get(shared, [])))

    def as_overruled(self, mark: Mark) -> str:
        """With its points, so that it counts again if its marker changes them."""
        return f"{mark.marker}={_rounded(self.as_written[mark.marker, mark.id].points)}".casefold()

    def is_marked(self, student: str, item: str) -> bool:
        return len({_rounded(mark.points) for mark in self.standing(student, item)} - {""}) == 1

    def standing(self, student: str, item: str) -> list[Mark]:
        """Its rows that are not overruled."""
        rows = [mark for mark in self.rows.get(student, []) if mark.item == item]
        return [row for row in rows if not any(self._beats(each, row) for each in rows)] or rows

    def _beats(self, mark: Mark, other: Mark) -> bool:
        """Of two markers who overrule each other, the later one wins."""
        is_later = (mark.revision or 0) > (other.revision or 0)
        return self._names(mark, other) and (is_later or not self._names(other, mark))

    def _names(self, mark: Mark, other: Mark) -> bool:
        if not mark.overrules or mark.points is None or other.points is None:
            return False
        return self.as_overruled(other) in re.split(r"\s*;\s*", mark.overrules.casefold())

    def of(self, student: str, work: str) -> Marks:
        """A comment on another submission than `work` loses its line, which may now be another."""
        rows, disputes = self.rows.get(student, []), []
        settled = []
        for item in dict.fromkeys(mark.item for mark in rows if mark.is_scored):
            own = self.standing(student, item)
            given = {mark.marker: mark.points for mark in own if mark.points is not None}
            if len({*map(_rounded, given.values())}) > 1:
                views = " and ".join(f"{who} gave {number(p)}" for who, p in given.items())
                disputes.append((item, f"The markers disagree on {item}: {views}. {UNSETTLED}"))
            else:
                words = "\n".join(dict.fromkeys(mark.comment for mark in own if mark.comment))
                settled.append((item, next(iter(given.values()), None), words))
        comments = {}
        for mark in (mark for mark in rows if mark.item == COMMENT):
            is_old = is_outdated(mark, work)
            line, cell = (None, None) if is_old else (mark.line, mark.cell)
            wording, *rivals = self.shared[mark.shared] if mark.shared else [mark]
            if rivals:
                who = " and ".join(each.marker for each in (wording, *rivals))
                text = f"{who} each changed the comment {wording.comment!r}. Word it once more."
                disputes.append((COMMENT, text))
            else:  # The same comment in the same place counts once, whoever put it there.
                words = (EARLIER if is_old else "") + wording.comment
                comments[mark.problem, cell, line, wording.comment, wording.points] = Mark(
                    student, COMMENT, wording.points, words, mark.problem, line, cell, id=""
                )
        return Marks(tuple(settled), tuple(comments.values()), tuple(dict.fromkeys(disputes)))

    def _validate(self, marks: list[Mark]) -> None:
        earlier: dict[tuple[str, str], Mark] = {}
        for mark in marks:
            if mark.shared and mark.shared not in self.shared:
                raise UsageError(f"{mark.where}: no row gives the words of {mark.shared!r}.")
            if mark.points is not None and mark.is_scored:
                first = earlier.setdefault((mark.marker, mark.item), mark)
                if first.points != mark.points:
                    raise UsageError(
                        f"{mark.where} gives other points for {mark.item} than {first.where}. "
                        "Keep one of the two."
                    )


def is_outdated(mark: Mark, work: str) -> bool:
    return mark.work not in ("", work)


def _rounded(points: float | None) -> str:
    return "" if points is None else number(points)


def _latest(marks: list[Mark]) -> list[Mark]:
    top = max(mark.revision or 0 for mark in marks)
    return list({(m.comment, m.points): m for m in marks if (m.revision or 0) == top}.values())
