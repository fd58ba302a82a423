"""The grading folder. Every file is replaced whole, so a killed run leaves nothing half done."""

import contextlib
import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from autograder.errors import UsageError
from autograder.intake.files import GRADING_FOLDER_MARK, SYSTEM_FILES
from autograder.result import Result, Status
from autograder.writing import draft_of, write

FORMAT = 1
#: A record of format 1 has its feedback in its checks, and `Result.from_dict` moves it.
RECORD_FORMAT = 2
ADJUSTMENTS = "adjustments.csv"
RECORD = "record.json"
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
)


@dataclass(frozen=True)
class Store:
    root: Path
    lab: str

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Claim an empty folder, or make sure that a used one is ours; and keep other runs out."""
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
            yield

    def student(self, folder: str) -> Path:
        return self.root / "students" / folder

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

    def finished(self, folder: str, fingerprint: str, files: Iterable[str]) -> Result | None:
        """The stored result, if it is up to date and all its files are as they were written."""
        record, result = self._record(folder)
        if not result or record.get("fingerprint") != fingerprint:
            return None
        written = record.get("files", {})
        complete = all(checksum(self.student(folder) / name) == written.get(name) for name in files)
        return result if complete and result.status is not Status.GRADER_ERROR else None

    def result(self, folder: str) -> Result | None:
        return self._record(folder)[1]

    def last_graded(self, folder: str) -> tuple[str, float] | None:
        """The digest of the submission that was graded last, and its points."""
        record, result = self._record(folder)
        return (record.get("submission", ""), result.points) if result else None

    def save(
        self, folder: str, fingerprint: str, submission: str, result: Result, files: dict[str, str]
    ) -> None:
        path = self.student(folder)
        for stale in (RECORD, "report.html"):
            (path / stale).unlink(missing_ok=True)
        for name, text in files.items():
            write(path / name, text)
        record = {
            "format": RECORD_FORMAT,
            "fingerprint": fingerprint,
            "submission": submission,
            "result": result.to_dict(),
            "files": {name: checksum(path / name) for name in files},
        }
        write(path / RECORD, json.dumps(record))

    def _record(self, folder: str) -> tuple[dict[str, Any], Result | None]:
        try:
            record = json.loads((self.student(folder) / RECORD).read_text(encoding="utf-8"))
            is_known = record["format"] in (1, RECORD_FORMAT)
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
            for name in ("students", ADJUSTMENTS, *SUMMARIES):
                _move(self.root / name, self._shelf(str(mark["lab"])) / name)
            write(self.root / GRADING_FOLDER_MARK, json.dumps(mark | {"lab": self.lab}))
        if not (self.root / ADJUSTMENTS).exists():
            _move(self._shelf(self.lab) / ADJUSTMENTS, self.root / ADJUSTMENTS)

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
