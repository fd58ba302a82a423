"""One marker's view of the grading folder, which others may be changing at the same time."""

import re
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from filelock import FileLock

from autograder.course.directory import Directory
from autograder.course.folder.faults import Fault
from autograder.course.folder.index import FILE, ClassIndex, Member
from autograder.course.folder.marks_file import FOLDER, Mark, MarksFile, marker_files, read_marks
from autograder.course.folder.store import Store
from autograder.course.marking.groups import Group, groups, standing_faults
from autograder.course.marking.history import History
from autograder.course.marking.marks import AllMarks, Marks
from autograder.course.marking.page.edits import MarksEdit, Outdated
from autograder.course.roster import folder_name
from autograder.engine.errors import UsageError

Stamp = tuple[int, int, int] | None


@dataclass
class GradedClass:
    """The class as the last run left it."""

    index: ClassIndex
    store: Store
    _faults: dict[tuple[str, Marks], list[Fault]] = field(default_factory=dict)

    @cached_property
    def members(self) -> dict[int, Member]:
        return {each.number: each for each in sorted(self.index.members, key=lambda m: m.number)}

    @cached_property
    def students(self) -> Directory:
        return Directory((member.student for member in self.index.members), self.store.graded_ids())

    @cached_property
    def groups(self) -> dict[str, Group]:
        """As the grader found them."""
        return groups((member, member.faults) for member in self.members.values())

    def all_marks_of(self, files: list[MarksFile]) -> AllMarks:
        return AllMarks(files, self.students, self.index.rubric, self.index)

    def faults_of(self, member: Member, all_marks: AllMarks) -> list[Fault]:
        """Those that no marker has overruled."""
        if not any(row.is_scored and row.about for row in all_marks.rows.get(member.id, [])):
            return member.faults
        key = member.id, all_marks.of(member.id, member.tag)
        if key not in self._faults:
            self._faults[key] = standing_faults(member, key[1], self.store)
        return self._faults[key]


@dataclass
class State:
    graded: GradedClass
    all_marks: AllMarks
    #: What has been worked out from these two, and holds until either changes.
    memory: dict[object, object] = field(default_factory=dict)

    def sharing(self, fault: str) -> list[Member]:
        """Those who have the fault with this key, and have not been let off."""
        return [
            member
            for member, own in self.graded.groups.get(fault, [])
            if own in self.graded.faults_of(member, self.all_marks)
        ]


@dataclass(frozen=True)
class Step:
    """An edit that can be undone."""

    edit: MarksEdit
    page: str
    #: What the edit's rows stood among when it was done.
    after: list[str]
    #: For each shared comment that it reworded, the wording before.
    reworded: dict[str, str]
    id: str = field(default_factory=lambda: secrets.token_hex(4))


class MarkingSession:
    def __init__(self, out: Path, marker: str) -> None:
        if not re.fullmatch(r"\w[\w .@-]{0,60}", marker) or folder_name(marker, set()) != marker:
            raise UsageError(f"{marker!r} cannot name a file. Give --as a plain name, such as ta1.")
        self.out = out.resolve()
        own = (p for p in marker_files(self.out) if p.name.casefold() == f"{marker}.csv".casefold())
        self._path = next(own, self.out / FOLDER / f"{marker}.csv")
        self.marker, self._turn = self._path.stem, threading.RLock()
        self.history = History(self.out, self.marker)
        self._files: dict[Path, tuple[Stamp, MarksFile]] = {}
        self._steps: list[Step] = []
        self._graded_at, index = _stamp(self.out / FILE), ClassIndex.read(out)
        self.store = Store(self.out, index.lab)
        self._state = State(graded := GradedClass(index, self.store), graded.all_marks_of([]))

    def state(self) -> State:
        """Only the files that have changed are read again."""
        with self._turn:
            graded = self._state.graded
            if (stamp := _stamp(self.out / FILE)) != self._graded_at:
                graded = GradedClass(ClassIndex.read(self.out), self.store)
                if graded.index.lab != self.store.lab:
                    raise UsageError(
                        f"{self.out} now holds {graded.index.lab}. Start `mark` again."
                    )
            files = [self._file(p) for p in marker_files(self.out) if p.suffix.lower() == ".csv"]
            is_as_read = {*map(id, files)} == {*map(id, self._state.all_marks.files)}
            if graded is not self._state.graded or not is_as_read:
                self._graded_at, self._state = stamp, State(graded, graded.all_marks_of(files))
            return self._state

    @property
    def last_step(self) -> Step | None:
        return self._steps[-1] if self._steps else None

    def change(self, edit_of: Callable[[State], MarksEdit], page: str) -> None:
        """When this returns, the marker's file is on the disk."""
        with self._turn, self._file_lock():
            before = self.state().all_marks
            edit = edit_of(self._state)
            if not (edit.removed or edit.added):
                return
            removed = [before.as_written[self.marker, mark.id] for mark in edit.removed]
            edit = replace(edit, removed=removed)
            all_marks = self._all_marks_after(edit.removed, edit.added)
            self._save(all_marks, edit.removed, edit.added)
            if self._steps and edit.continues(self._steps[-1].edit):
                edit = replace(edit, removed=self._steps.pop().edit.removed)
            shared = {mark.shared for mark in edit.added if mark.shared in before.shared}
            old = {key: before.wording_seen(key) for key in shared}
            reworded = {
                key: seen for key, seen in old.items() if seen != all_marks.wording_seen(key)
            }
            self._steps.append(Step(edit, page, self._among(all_marks, edit), reworded))

    def undo(self, seen: str) -> Step:
        """`seen` is the id of the step that the page offered to undo."""
        with self._turn, self._file_lock():
            if not (step := self.last_step):
                raise UsageError("There is nothing to undo. History has every earlier version.")
            if step.id != seen:
                raise Outdated(f"Your last edit was in another tab: {step.edit.title}.")
            edit, now = step.edit, self.state().all_marks
            is_there = all((self.marker, mark.id) in now.as_written for mark in edit.added)
            if not is_there or self._among(now, edit) != step.after:
                raise self._passed_over("it has been changed in your marks file since")
            all_marks = self._all_marks_after(edit.added, edit.removed)
            if any(all_marks.wording_seen(key) != old for key, old in step.reworded.items()):
                raise self._passed_over("another marker has used or changed that comment since")
            self._save(all_marks, edit.added, edit.removed)
            return self._steps.pop()

    def _passed_over(self, reason: str) -> Outdated:
        title = self._steps.pop().edit.title
        return Outdated(f"Cannot undo {title}, as {reason}. Undo again for the edit before it.")

    def _among(self, all_marks: AllMarks, edit: MarksEdit) -> list[str]:
        rows = (mark for mark in (*edit.removed, *edit.added) if mark.student)
        items = {(all_marks.student_of(mark), all_marks.rubric.name_of(mark.item)) for mark in rows}
        return [all_marks.seen(all_marks.own(self.marker, *each)) for each in sorted(items)]

    def _all_marks_after(self, removed: list[Mark], added: list[Mark]) -> AllMarks:
        """It is made before saving, so that nothing unreadable is ever saved."""
        old, gone = self._file(self._path), {mark.id for mark in removed}
        new = [replace(mark, marker=self.marker, where=str(self._path)) for mark in added]
        own = replace(old, marks=(*(mark for mark in old.marks if mark.id not in gone), *new))
        others = [file for file in self._state.all_marks.files if file.path != self._path]
        return self._state.graded.all_marks_of(sorted([*others, own], key=lambda file: file.path))

    def _save(self, all_marks: AllMarks, removed: list[Mark], added: list[Mark]) -> None:
        own = next(file for file in all_marks.files if file.path == self._path)
        own.save()
        self._files[self._path] = _stamp(self._path), own
        self._state = State(self._state.graded, all_marks)
        self.history.record(removed, added)

    def _file_lock(self) -> FileLock:
        self._path.parent.mkdir(exist_ok=True)
        return FileLock(self._path.with_name(f".{self.marker}.lock"), timeout=10)

    def _file(self, path: Path) -> MarksFile:
        stamp = _stamp(path)
        if path not in self._files or self._files[path][0] != stamp:
            self._files[path] = stamp, read_marks(path)
        return self._files[path][1]


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
