"""Remembers the work that each adjustment was made for, and notices when that changes."""

import json
from collections.abc import Iterable
from typing import Any

from autograder.course.folder.store import Store
from autograder.course.roster import Entry
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import number
from autograder.engine.result import Adjustment
from autograder.engine.writing import write

FORMAT = 1
FILE = ".adjusted.json"


class AdjustedWork:
    """For each adjustment: a digest of the work, and its points."""

    def __init__(self, store: Store) -> None:
        self._has_news = False
        self._store, self._path = store, store.root / FILE
        self._seen: dict[str, list[Any]] = {}
        if self._path.exists():
            try:
                stored = json.loads(self._path.read_text(encoding="utf-8"))
                version, self._seen = stored["format"], dict(stored["seen"])
            except (ValueError, KeyError, TypeError):
                raise UsageError(
                    f"{self._path} is damaged. Delete it, and check your adjustments."
                ) from None
            if version != FORMAT:
                raise UsageError(f"{self._path} was written by a newer Newton Lab; please upgrade.")

    def before_grading(self, entries: Iterable[Entry]) -> None:
        """A new adjustment was made for the result that was last seen."""
        for entry in entries:
            if self._new(entry) and (last := self._store.last_graded(entry.folder)):
                self._remember(entry, *last)
        self.save()

    def save(self) -> None:
        if self._has_news:
            write(self._path, json.dumps({"format": FORMAT, "seen": self._seen}))
            self._has_news = False

    def remarks(self, entry: Entry, digest: str, points: float) -> list[str]:
        self._remember(entry, digest, points)
        remarks = []
        for key, adjustment in self._keys(entry).items():
            old_digest, old_points = self._seen[key]
            # The first release stored no digest.
            what = "submission" if old_digest not in ("", digest) else "graded score"
            if what == "submission" or abs(points - old_points) > 1e-3:
                change = (
                    f"{adjustment.points:+g}"
                    if adjustment.total is None
                    else f"total {adjustment.total:g}"
                )
                remarks.append(
                    f"The {what} has changed since the adjustment ({change}) was made: it earned "
                    f"{number(old_points)}, and now earns {number(points)}. Remove that line, or "
                    "reword its reason to confirm it."
                )
        return remarks

    def _remember(self, entry: Entry, digest: str, points: float) -> None:
        if new := self._new(entry):
            self._seen |= {key: [digest, points] for key in new}
            self._has_news = True

    def _new(self, entry: Entry) -> list[str]:
        return [key for key in self._keys(entry) if key not in self._seen]

    def _keys(self, entry: Entry) -> dict[str, Adjustment]:
        """An extension alone expects new work, and so is left out."""
        return {
            json.dumps(
                [self._store.lab, entry.student.id, each.points, each.total, each.reason]
            ): each
            for each in entry.adjustments
            if each.points or each.total is not None
        }
