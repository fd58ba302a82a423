"""Every version of every mark, so that none is lost when a marks file is overwritten.

The page adds a line to `marks/history/NAME.jsonl` for each edit. A run adds the rows that it finds,
and that are not there yet, to a file of its own, so that no two machines write to one file.
"""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from autograder.course.folder.marks_file import FOLDER, HISTORY, SAVED, Mark
from autograder.course.marking.marks import AllMarks
from autograder.engine.errors import UsageError
from autograder.engine.judge.words import count

FORMAT = 1
FOUND = "found"


@dataclass(frozen=True)
class Version:
    mark: Mark
    time: datetime


@dataclass(frozen=True)
class Overwritten:
    """How a marker's file differs from what the page last saved in it."""

    lost: list[Mark]
    #: Rows that the page had replaced or removed, and that are there again.
    returned: list[Mark]

    def __bool__(self) -> bool:
        return bool(self.lost or self.returned)


class History:
    def __init__(self, out: Path, marker: str) -> None:
        self._marker = marker
        self._edits = out / FOLDER / HISTORY / f"{marker}.jsonl"
        self._found = out / FOLDER / HISTORY / FOUND / f"{marker}.jsonl"

    def record(self, removed: Sequence[Mark], added: Sequence[Mark]) -> None:
        _append(self._edits, removed, added)

    def keep(self, marks: Sequence[Mark]) -> None:
        known = {content_of(version.mark) for version in self.versions()}
        if new := [mark for mark in marks if content_of(mark) not in known]:
            _append(self._found, [], new)

    def versions(self) -> list[Version]:
        """The newest first, each at the time when it was first seen."""
        entries = sorted([*self._read(self._found), *self._read(self._edits)], key=lambda e: e[0])
        first: dict[object, Version] = {}
        for time, removed, added in entries:
            for mark in (*removed, *added):
                first.setdefault(content_of(mark), Version(mark, time))
        return [*reversed(first.values())]

    def overwritten(self, all_marks: AllMarks) -> Overwritten:
        saved: dict[str, Mark] = {}
        gone: set[str] = set()
        for _, removed, added in self._read(self._edits):
            for mark in removed:
                saved.pop(mark.id, None)
                gone.add(mark.id)
            for mark in added:
                saved[mark.id] = mark
                gone.discard(mark.id)
        present = {id for _, id in all_marks.as_written}  # In any file, since one may be renamed.
        own = (mark for (marker, _), mark in all_marks.as_written.items() if marker == self._marker)
        return Overwritten(
            [mark for id, mark in saved.items() if id not in present and id.startswith(SAVED)],
            [mark for mark in own if mark.id in gone],
        )

    def _read(self, path: Path) -> Iterator[tuple[datetime, list[Mark], list[Mark]]]:
        for line in path.read_bytes().split(b"\n") if path.exists() else ():
            try:
                entry = json.loads(line)
            except ValueError:  # Blank, or cut short by a loss of power.
                continue
            if entry["format"] > FORMAT:
                raise UsageError(f"{path} was written by a newer Newton Lab; please upgrade.")
            removed, added = ([*map(self._mark, entry[key])] for key in ("removed", "added"))
            yield datetime.fromisoformat(entry["time"]), removed, added

    def _mark(self, values: dict[str, Any]) -> Mark:
        others = tuple((title, text) for title, text in values["others"])
        return replace(Mark(**values), others=others, marker=self._marker)


def keep_and_compare(out: Path, all_marks: AllMarks) -> list[str]:
    """Keep the rows of every file, and warn of each file that has lost what the page saved."""
    for file in all_marks.files:
        History(out, file.path.stem).keep(file.marks)
    warnings = []
    for path in sorted((out / FOLDER / HISTORY).glob("*.jsonl")):
        if changed := History(out, path.stem).overwritten(all_marks):
            students = dict.fromkeys(m.student for m in (*changed.lost, *changed.returned))
            warnings.append(
                f"marks/{path.stem}.csv has lost edits that the marking page had saved, perhaps "
                "because a spreadsheet saved an older copy over it. To get them back, or to say "
                f"that you meant it, run `mark --as {path.stem}`, and open History. They concern "
                f"{count(len(students), 'student')}: "
                f"{'; '.join(each or 'all who have a reworded comment' for each in students)}."
            )
    return warnings


def content_of(mark: Mark) -> object:
    points, out_of = (x and round(x, 6) for x in (mark.points, mark.out_of))
    return replace(mark, points=points, out_of=out_of)


def _append(path: Path, removed: Sequence[Mark], added: Sequence[Mark]) -> None:
    def plain(marks: Sequence[Mark]) -> list[dict[str, Any]]:
        return [{k: v for k, v in asdict(m).items() if k not in ("marker", "where")} for m in marks]

    time = datetime.now().astimezone().isoformat()
    entry = {"format": FORMAT, "time": time, "removed": plain(removed), "added": plain(added)}
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        file.write(b"\n" + json.dumps(entry).encode())
        file.flush()
        os.fsync(file.fileno())
