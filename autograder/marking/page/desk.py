"""One marker's view of the grading folder, which others may be changing at the same time."""

import re
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from filelock import FileLock

from autograder.classroom.index import FILE, ClassIndex, Member
from autograder.classroom.store import Store
from autograder.errors import UsageError
from autograder.intake.submissions import Student
from autograder.marking.book import Book
from autograder.marking.faults import Fault
from autograder.marking.files import FOLDER, Mark, MarksFile, marker_files, read_marks
from autograder.marking.queue import groups
from autograder.roster import folder_name

Stamp = tuple[int, int, int] | None


@dataclass
class GradedClass:
    """The class as the last run left it."""

    index: ClassIndex

    @cached_property
    def members(self) -> dict[int, Member]:
        return {each.number: each for each in sorted(self.index.members, key=lambda m: m.number)}

    @cached_property
    def students(self) -> list[Student]:
        return [member.student for member in self.index.members]

    @cached_property
    def groups(self) -> dict[str, list[tuple[Member, Fault]]]:
        return {group[0][1].key: group for group in groups(self.index)}


@dataclass
class State:
    graded: GradedClass
    book: Book
    #: What has been worked out from these two, and holds until either changes.
    memory: dict[object, object] = field(default_factory=dict)


@dataclass(frozen=True)
class _Step:
    removed: list[Mark]
    added: list[Mark]
    #: Changes in a row with the same subject are undone together.
    subject: object
    page: str


class Desk:
    def __init__(self, out: Path, marker: str) -> None:
        if not re.fullmatch(r"\w[\w .@-]{0,60}", marker) or folder_name(marker, set()) != marker:
            raise UsageError(f"{marker!r} cannot name a file. Give --as a plain name, such as ta1.")
        self.out = out.resolve()
        own = (p for p in marker_files(self.out) if p.name.casefold() == f"{marker}.csv".casefold())
        self._path = next(own, self.out / FOLDER / f"{marker}.csv")
        self.marker, self._turn = self._path.stem, threading.RLock()
        self._files: dict[Path, tuple[Stamp, MarksFile]] = {}
        self._steps: list[_Step] = []
        self._graded_at, self._graded = _stamp(self.out / FILE), GradedClass(ClassIndex.read(out))
        self._state: tuple[object, State] | None = None
        self.store = Store(self.out, self._graded.index.lab)

    def state(self) -> State:
        """Only the files that have changed are read again."""
        with self._turn:
            if (stamp := _stamp(self.out / FILE)) != self._graded_at:
                index = ClassIndex.read(self.out)
                if index.lab != self.store.lab:
                    raise UsageError(f"{self.out} now holds {index.lab}. Start `mark` again.")
                self._graded_at, self._graded, self._files = stamp, GradedClass(index), {}
            paths = [path for path in marker_files(self.out) if path.suffix.lower() == ".csv"]
            stamps = (self._graded_at, [(path, _stamp(path)) for path in paths])
            if not self._state or self._state[0] != stamps:
                book = Book(map(self._file, paths), self._graded.students)
                self._state = stamps, State(self._graded, book)
            return self._state[1]

    @property
    def can_undo(self) -> bool:
        return bool(self._steps)

    def change(
        self, edit: Callable[[list[Mark]], list[Mark]], page: str, subject: object = None
    ) -> None:
        """When this returns, the marker's file is on the disk."""
        with self._turn:
            old, new = self._rewrite(edit)
            step = _Step(_less(old, new), _less(new, old), subject, page)
            if subject and self._steps and self._steps[-1].subject == subject:
                last = self._steps.pop()
                removed = last.removed + _less(step.removed, last.added)
                step = _Step(removed, _less(last.added, step.removed) + step.added, subject, page)
            if Counter(step.removed) != Counter(step.added):
                self._steps.append(step)

    def undo(self) -> str:
        """Returns the page on which the change was made."""
        with self._turn:
            if not self._steps:
                raise UsageError("There is nothing to undo.")
            step = self._steps[-1]
            self._rewrite(lambda marks: _less(marks, step.added) + step.removed)
            return self._steps.pop().page

    def _rewrite(self, edit: Callable[[list[Mark]], list[Mark]]) -> tuple[list[Mark], list[Mark]]:
        self._path.parent.mkdir(exist_ok=True)
        with FileLock(self._path.with_name(f".{self.marker}.lock"), timeout=10):
            self.state()
            old = self._file(self._path)
            marks = [
                m if m.marker else replace(m, marker=self.marker, where=str(self._path))
                for m in edit([*old.marks])
            ]
            new = replace(old, marks=tuple(marks))
            if new != old:
                others = (
                    file
                    for path, (_, file) in self._files.items()
                    if path != self._path and path.exists()
                )
                Book([*others, new], self._graded.students)  # Nothing unreadable is ever saved.
                new.save()
                self._files[self._path] = _stamp(self._path), new
        return [*old.marks], marks

    def _file(self, path: Path) -> MarksFile:
        stamp = _stamp(path)
        if path not in self._files or self._files[path][0] != stamp:
            self._files[path] = stamp, read_marks(path, self._graded.index.rubric)
        return self._files[path][1]


def _less(marks: list[Mark], others: list[Mark]) -> list[Mark]:
    """By identity first, which is quick for a long file."""
    same = {*map(id, marks)} & {*map(id, others)}
    left, kept = Counter(mark for mark in others if id(mark) not in same), []
    for mark in (mark for mark in marks if id(mark) not in same):
        if left and left[mark] > 0:
            left[mark] -= 1
        else:
            kept.append(mark)
    return kept


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
