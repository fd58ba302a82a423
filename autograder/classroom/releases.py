"""Records what was handed back, and tells what has changed since, and why."""

import json
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from autograder.checks.words import count
from autograder.classroom.index import ClassIndex, Member, Standing
from autograder.classroom.last_run import differences
from autograder.classroom.store import CHANGES, RELEASES, Store, checksum
from autograder.errors import UsageError
from autograder.marking.files import marker_files
from autograder.writing import write

FORMAT = 1
RECORD = "release.json"
KEPT = ("grades.csv", "gradebook.csv", "gradebook.xls", "gradebook.txt")


@dataclass(frozen=True)
class Released:
    """What one student was last given."""

    standing: Standing
    choices: dict[str, Any]
    #: Each total that they were ever given, with its maximum; and what their cell held at first.
    totals: list[tuple[float, float]]
    first_cell: str


@dataclass(frozen=True)
class Change:
    member: Member
    old: float | None
    #: Empty if only the feedback has changed.
    cause: str


def read_releases(out: Path) -> dict[str, Released] | None:
    """By the student's id; or None before the first release."""
    students: dict[str, Released] = {}
    for folder in (folders := _folders(out)):
        try:
            stored = json.loads((folder / RECORD).read_text(encoding="utf-8"))
            if stored["format"] != FORMAT:
                raise UsageError(f"{folder} was written by a newer Newton Lab; please upgrade.")
            for id, values in stored["students"].items():
                now, before = Standing(**values), students.get(id)
                totals = [*(before.totals if before else []), (now.total or 0, now.out_of)]
                first = before.first_cell if before else now.cell_before
                students[id] = Released(now, stored["choices"], totals, first)
        except (OSError, ValueError, KeyError, TypeError):
            raise UsageError(
                f"{folder / RECORD} is damaged. Restore it, or move {folder} away; what it "
                "released will then count as changed."
            ) from None
    return students if folders else None


def changes(index: ClassIndex, released: dict[str, Released]) -> Iterator[Change]:
    for member in (member for member in index.members if member.standing.is_ready):
        now, last = member.standing, released.get(member.id)
        if not last:
            yield Change(member, None, "graded for the first time")
        elif (now.total, now.out_of) != (last.standing.total, last.standing.out_of):
            yield Change(member, last.standing.total, "; ".join(_causes(last, now, index.choices)))
        elif now.is_entered and last.standing.is_entered is False:
            yield Change(member, None, "entered in the gradebook for the first time")
        elif (now.feedback, now.work) != (last.standing.feedback, last.standing.work):
            yield Change(member, last.standing.total, "")


def _causes(last: Released, now: Standing, choices: dict[str, Any]) -> list[str]:
    """Only an input that has changed, of a part that has changed."""
    old = last.standing
    graded, marked, late = (a != b for a, b in zip(old.parts, now.parts, strict=True))
    settings = [t for t in differences(last.choices, choices) if not t.startswith("--adjustments")]
    is_adjusted = now.adjustments != old.adjustments
    is_resent = now.work != old.work or (late and not (is_adjusted or settings))
    is_by_a_setting = graded or (late and not is_adjusted) or now.out_of != old.out_of
    causes = {
        "resubmitted": is_resent and (graded or late),
        f"a setting ({', '.join(settings)})": settings and is_by_a_setting,
        "a marker": marked and now.marks != old.marks,
        "an adjustment": is_adjusted,
        "a new version of the kit or the lab": now.kit != old.kit
        and (graded or now.out_of != old.out_of),
    }
    return [cause for cause, applies in causes.items() if applies] or ["graded again"]


def release(out: Path) -> list[str]:
    """It records the last run, since those are the files that were uploaded."""
    store = Store(out.resolve(), ClassIndex.read(out).lab)
    with store.claimed():
        index, before = ClassIndex.read(out), read_releases(out)
        ready = [member for member in index.members if member.standing.is_ready]
        new = ready if before is None else [change.member for change in changes(index, before)]
        lines = _cautions(out, index, len(ready))
        if not new:
            return [*lines, "Nothing new is ready, so nothing was recorded."]
        folder = out / RELEASES / str(max((int(f.name) for f in _folders(out)), default=0) + 1)
        shutil.rmtree(folder, ignore_errors=True)  # What a killed release left.
        feedback = CHANGES if before else ("feedback.zip",)
        for name in (*KEPT, *feedback, *(f"students/{m.folder}/report.html" for m in new)):
            if (out / name).exists():
                write(folder / name, (out / name).read_bytes())
        record = {
            "format": FORMAT,
            "time": datetime.now().astimezone().isoformat(" ", "seconds"),
            "choices": index.choices,
            "students": {member.id: asdict(member.standing) for member in new},
        }
        write(folder / RECORD, json.dumps(record), to_the_disk=True)
        for name in CHANGES:
            (out / name).unlink(missing_ok=True)
    return [
        *lines,
        f"Recorded {count(len(new), 'student')} as handed back. Their reports are in {folder}.",
        "From now on, `grade` also writes uploads that hold only what has changed.",
    ]


def marks_checksums(out: Path) -> dict[str, str]:
    return {path.name: checksum(path) for path in marker_files(out)}


def _cautions(out: Path, index: ClassIndex, ready: int) -> list[str]:
    lines = []
    if marks_checksums(out) != index.marks_read:
        lines.append(
            "Marks have changed since the last `grade`, so they are not in this release. "
            "The next `grade` will list them as changes."
        )
    if waiting := len(index.members) - ready:
        lines.append(f"Not released, as they have no final grade yet: {count(waiting, 'student')}.")
    return lines


def _folders(out: Path) -> list[Path]:
    folders = (path.parent for path in (out / RELEASES).glob(f"*/{RECORD}"))
    return sorted((f for f in folders if f.name.isdecimal()), key=lambda folder: int(folder.name))
