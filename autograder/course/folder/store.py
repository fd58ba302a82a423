"""The grading folder. Every file is replaced whole, so a killed run leaves nothing half done."""

import contextlib
import hashlib
import json
import shutil
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from autograder.course.folder.old_records import as_format_3
from autograder.course.roster import folder_names
from autograder.engine.errors import UsageError
from autograder.engine.grading import Graded
from autograder.engine.intake.files import GRADING_FOLDER_MARK, SYSTEM_FILES
from autograder.engine.result import Result, Status
from autograder.engine.sandbox.session import Program
from autograder.engine.writing import draft_of, write

FORMAT = 1
RECORD_FORMAT = 3
ADJUSTMENTS = "adjustments.csv"
RECORD, WORK, MADE = "record.json", "work.json", ".made.json"
RELEASES = "releases"
#: What people have entered for a lab, which comes back when that lab is graded again.
ENTERED = (ADJUSTMENTS, "marks", RELEASES, ".class.json")
CHANGES = (
    *("changes.csv", "feedback-changes.zip"),
    *(f"gradebook-changes.{suffix}" for suffix in ("csv", "xls", "txt")),
)
MOVED = (
    "This folder held {0}. Its results, marks, adjustments and releases were moved to {1}, and "
    "come back when you grade {0} here again. It is simpler to give each lab its own OUT= (--out)."
)
LOCK = ".newton-lab.lock"
SUMMARIES = (
    "grades.csv",
    "gradebook.csv",
    "gradebook.xls",
    "gradebook.txt",
    "index.html",
    "feedback.zip",
    "similar.csv",
    "similar.html",
    "reused.csv",
    "review.csv",
    "lecture.html",
)


@dataclass(frozen=True)
class Store:
    root: Path
    lab: str

    @contextlib.contextmanager
    def claimed(self) -> Iterator[list[str]]:
        """Claim an empty folder, or make sure that a used one is ours; and keep other runs out.

        Yields a warning if another lab's results were moved out of the way.
        """
        lock = FileLock(self.root / LOCK, timeout=0)
        with contextlib.ExitStack() as held:
            try:
                self.root.mkdir(parents=True, exist_ok=True)
                self._read_mark()  # Before the lock's file is put in a stranger's folder.
                held.enter_context(lock)
                if mark := self._read_mark():
                    self._adopt(mark)
                (self.root / GRADING_FOLDER_MARK).touch()
                write(
                    self.root / GRADING_FOLDER_MARK, json.dumps({"format": FORMAT, "lab": self.lab})
                )
            except Timeout:
                raise UsageError(
                    f"Another run is grading into {self.root}. Wait for it, or choose another "
                    "folder with OUT= (--out)."
                ) from None
            except (OSError, ValueError, KeyError, TypeError) as error:
                raise UsageError(f"Cannot use {self.root} for the grades: {error}") from None
            other = mark.get("lab", self.lab)
            yield [MOVED.format(other, self._shelf(other))] if other != self.lab else []

    def student(self, folder: str) -> Path:
        return self.root / "students" / folder

    def graded_ids(self) -> Callable[[str], bool]:
        """A test of whether this lab was ever graded here for a student with just that id."""
        paths = [*self.root.glob("students/*"), *self._shelf(self.lab).glob("students/*")]
        folders = {path.name for path in paths}
        return lambda id: id in folders or folder_names(id)[1] in folders

    def keep_only(self, folders: Iterable[str]) -> None:
        """Set aside the students of other runs, and bring back those of this one."""
        shelf = self._shelf(self.lab) / "students"
        wanted = set(folders)
        for path in self.root.glob("students/*"):
            if path.name not in wanted:
                _move(path, shelf / path.name)
        for name in wanted:
            if not self.student(name).exists():
                _move(shelf / name, self.student(name))

    def finished(
        self, folder: str, fingerprint: str, with_pictures: bool
    ) -> tuple[Result, list[int]] | None:
        """The stored result, if it is current and whole, and the problems that drew a picture."""
        record, result = self._record(folder)
        if not result or result.status is Status.GRADER_ERROR:
            return None
        is_whole = record.get("work") == checksum(self.student(folder) / WORK)
        is_enough = record.get("pictures") is not None or not with_pictures
        is_current = record.get("fingerprint") == fingerprint and is_whole and is_enough
        return (result, record["pictures"] or []) if is_current else None

    def has_reports(self, folder: str, inputs: str, files: Iterable[str]) -> bool:
        """Whether they were made from these inputs, and are as they were written."""
        path = self.student(folder)
        try:
            made = json.loads((path / MADE).read_text(encoding="utf-8"))
            return made["inputs"] == inputs and all(checksum(path / f) == made[f] for f in files)
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def graded(self, folder: str) -> Graded | None:
        """With the code and the pictures."""
        try:
            work = json.loads((self.student(folder) / WORK).read_text(encoding="utf-8"))
            cells = [(name, text) for name, text in work["cells"]]
            program = Program(cells, {}, work["is_notebook"], answers=work["answers"])
            pictures = {int(n): [*map(b64decode, each)] for n, each in work["pictures"].items()}
        except (OSError, ValueError, KeyError, TypeError):
            return None
        result = self.result(folder)
        return Graded(result, pictures, program=program if cells else None) if result else None

    def result(self, folder: str) -> Result | None:
        return self._record(folder)[1]

    def last_graded(self, folder: str) -> tuple[str, float] | None:
        """The digest of the submission that was graded last, and its points."""
        record, result = self._record(folder)
        return (record.get("submission", ""), result.points) if result else None

    def save(
        self, folder: str, fingerprint: str, submission: str, graded: Graded, has_pictures: bool
    ) -> None:
        path, program = self.student(folder), graded.program or Program([])
        (path / MADE).unlink(missing_ok=True)
        pictures = {
            n: [b64encode(png).decode() for png in each] for n, each in graded.pictures.items()
        }
        work = {"cells": program.cells, "is_notebook": program.is_notebook}
        write(path / WORK, json.dumps(work | {"answers": program.answers, "pictures": pictures}))
        record = {
            "format": RECORD_FORMAT,
            "fingerprint": fingerprint,
            "submission": submission,
            "result": graded.result.to_dict(),
            "work": checksum(path / WORK),
            "pictures": list(pictures) if has_pictures else None,
        }
        write(path / RECORD, json.dumps(record))

    def save_reports(self, folder: str, inputs: str, files: dict[str, str]) -> None:
        path = self.student(folder)
        (path / "report.html").unlink(missing_ok=True)
        for name, text in files.items():
            write(path / name, text)
        write(path / MADE, json.dumps({"inputs": inputs} | {n: checksum(path / n) for n in files}))

    def _record(self, folder: str) -> tuple[dict[str, Any], Result | None]:
        try:
            record = json.loads((self.student(folder) / RECORD).read_text(encoding="utf-8"))
            if record["format"] in (1, 2):
                return record, Result.from_dict(as_format_3(record["result"]))
            is_known = record["format"] == RECORD_FORMAT
            return record, Result.from_dict(record["result"]) if is_known else None
        except (OSError, ValueError, KeyError, TypeError):
            return {}, None

    def _read_mark(self) -> dict[str, Any]:
        path = self.root / GRADING_FOLDER_MARK
        if path.exists() and path.stat().st_size:
            mark: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
            if mark["format"] != FORMAT:
                raise UsageError(f"{self.root} was written by a newer Newton Lab; please upgrade.")
            return mark
        harmless = {path.name, draft_of(path).name, LOCK, *SYSTEM_FILES}
        if any(each.name not in harmless for each in self.root.iterdir()):
            raise UsageError(
                f"{self.root} holds files that Newton Lab did not write, so nothing was "
                "changed. Choose a new or empty folder."
            )
        return {}

    def _adopt(self, mark: dict[str, Any]) -> None:
        if mark["lab"] != self.lab:
            for name in ("students", *ENTERED, *SUMMARIES, *CHANGES):
                _move(self.root / name, self._shelf(str(mark["lab"])) / name)
            write(self.root / GRADING_FOLDER_MARK, json.dumps(mark | {"lab": self.lab}))
        for name in ENTERED:
            if not (self.root / name).exists():
                _move(self._shelf(self.lab) / name, self.root / name)

    def _shelf(self, lab: str) -> Path:
        return self.root / "earlier" / Path(lab).name


def checksum(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return "unreadable"


def _move(source: Path, target: Path) -> None:
    if source.is_dir() and target.is_dir() and source.name == "students":
        for child in source.iterdir():
            _move(child, target / child.name)
    elif source.exists():
        shutil.rmtree(target, ignore_errors=True)
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
