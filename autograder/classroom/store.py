"""The grading folder. Every file is replaced whole, so a killed run leaves nothing half done."""

import json
import os
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from autograder.errors import UsageError
from autograder.intake.files import GRADING_FOLDER_MARK
from autograder.result import Result, Status

FORMAT = 1
ADJUSTMENTS = "adjustments.csv"
RECORD = "record.json"


@dataclass(frozen=True)
class Store:
    root: Path
    lab: str

    def open(self) -> None:
        """Claim an empty folder, or make sure that a used one is ours."""
        mark = self.root / GRADING_FOLDER_MARK
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            if mark.exists() and mark.stat().st_size:
                self._adopt(json.loads(mark.read_text(encoding="utf-8")))
            elif {path.name for path in self.root.iterdir()} - {mark.name, ".DS_Store"}:
                raise UsageError(
                    f"{self.root} holds files that Newton Lab did not write, so nothing was "
                    "changed. Choose a new or empty folder."
                )
            mark.touch()
            write(mark, json.dumps({"format": FORMAT, "lab": self.lab}))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise UsageError(f"Cannot use {self.root} for the grades: {error}") from None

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
        """The stored result, if it is up to date and all its files are there."""
        try:
            record = json.loads((self.student(folder) / RECORD).read_text(encoding="utf-8"))
            if record["format"] != FORMAT or record["fingerprint"] != fingerprint:
                return None
            result = Result.from_dict(record["result"])
        except (OSError, ValueError, KeyError, TypeError):
            return None
        complete = all((self.student(folder) / name).exists() for name in files)
        return result if complete and result.status is not Status.GRADER_ERROR else None

    def save(self, folder: str, fingerprint: str, result: Result, files: dict[str, str]) -> None:
        path = self.student(folder)
        path.mkdir(parents=True, exist_ok=True)
        for stale in (RECORD, "report.html"):
            (path / stale).unlink(missing_ok=True)
        record = {"format": FORMAT, "fingerprint": fingerprint, "result": result.to_dict()}
        for name, text in {**files, RECORD: json.dumps(record)}.items():  # The record goes last.
            write(path / name, text)

    def _adopt(self, mark: dict[str, str | int]) -> None:
        if mark["format"] != FORMAT:
            raise UsageError(f"{self.root} was written by a newer Newton Lab; please upgrade.")
        if mark["lab"] != self.lab:
            for name in ("students", ADJUSTMENTS, "grades.csv", "gradebook.csv", "index.html"):
                _move(self.root / name, self._shelf(str(mark["lab"])) / name)
            write(self.root / GRADING_FOLDER_MARK, json.dumps(mark | {"lab": self.lab}))
        if not (self.root / ADJUSTMENTS).exists():
            _move(self._shelf(self.lab) / ADJUSTMENTS, self.root / ADJUSTMENTS)

    def _shelf(self, lab: str) -> Path:
        return self.root / "earlier" / Path(lab).name


def write(path: Path, content: str | bytes) -> None:
    draft = path.with_name(f".{path.name}.draft")
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    os.replace(draft, path)


def _move(source: Path, target: Path) -> None:
    if source.is_dir() and target.is_dir() and source.name == "students":
        for child in source.iterdir():
            _move(child, target / child.name)
    elif source.exists():
        shutil.rmtree(target, ignore_errors=True)
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
