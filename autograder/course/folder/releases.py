"""Records what the uploads held, and tells what has changed since, and why."""

import json
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from autograder.course.folder.index import ClassIndex, Member, Standing
from autograder.course.folder.last_run import differences
from autograder.course.folder.marks_file import marker_files
from autograder.course.folder.store import CHANGES, RELEASES, Store, checksum
from autograder.engine.errors import UsageError
from autograder.engine.judge.words import count
from autograder.engine.writing import write

#: Format 1 lacks the fields of `Standing` from `entered` on.
FORMAT = 2
RECORD = "release.json"
GRADEBOOKS = ("gradebook.csv", "gradebook.xls", "gradebook.txt")


@dataclass(frozen=True)
class ReleaseRow:
    """One student in one release."""

    standing: Standing
    choices: dict[str, Any]
    time: datetime


@dataclass
class Released:
    """What one student has been given."""

    last: ReleaseRow
    #: The releases whose upload held their grade, the oldest first.
    uploads: list[ReleaseRow] = field(default_factory=list)
    #: The digests of the last feedback that was sent, and of the work that it was on.
    feedback: tuple[str, str] | None = None


@dataclass(frozen=True)
class Change:
    member: Member
    old: float | None
    #: Why the grade must be sent. It is empty if only the feedback must.
    cause: str
    has_new_feedback: bool


def read_releases(out: Path) -> dict[str, Released] | None:
    """By the student's id; or None before the first release."""
    students: dict[str, Released] = {}
    for folder in (folders := _folders(out)):
        for id, record in _records(folder).items():
            given, standing = students.setdefault(id, Released(record)), record.standing
            given.last = record
            if standing.is_entered:
                given.uploads.append(record)
            if standing.has_feedback:
                given.feedback = standing.feedback, standing.work
    return students if folders else None


def _records(folder: Path) -> dict[str, ReleaseRow]:
    try:
        stored = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            raise UsageError(f"{folder} was written by a newer Newton Lab; please upgrade.")
        in_format_1 = {"has_feedback": any(folder.glob("feedback*.zip"))}
        time = datetime.fromisoformat(stored["time"])
        return {
            id: ReleaseRow(Standing(**in_format_1 | values), stored["choices"], time)
            for id, values in stored["students"].items()
        }
    except (OSError, ValueError, KeyError, TypeError):
        raise UsageError(
            f"{folder / RECORD} is damaged. Restore it, or move {folder} away; what it "
            "released will then count as changed."
        ) from None


def changes(index: ClassIndex, released: dict[str, Released]) -> Iterator[Change]:
    """A grade stays among them until an upload has held it, and so does feedback."""
    for member in (member for member in index.members if member.standing.is_ready):
        now, given = member.standing, released.get(member.id)
        if not given:
            yield Change(member, None, "graded for the first time", True)
            continue
        last = given.uploads[-1] if given.uploads else given.last
        old, cause = last.standing.total, now.resent_because
        if (now.total, now.out_of) != (old, last.standing.out_of):
            cause = "; ".join(_causes(last, now, index.choices))
        elif now.is_entered and not given.uploads:
            old, cause = None, "entered in the gradebook for the first time"
        has_new_feedback = (now.feedback, now.work) != given.feedback
        if cause or has_new_feedback:
            yield Change(member, old, cause, has_new_feedback)


def _causes(last: ReleaseRow, now: Standing, choices: dict[str, Any]) -> list[str]:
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
        index, before = ClassIndex.read(out), read_releases(out) or {}
        found = list(changes(index, before))
        new = {c.member.id: sent for c in found if (sent := _as_sent(c, before.get(c.member.id)))}
        lines = list(_cautions(out, index, found))
        if not new:
            return [*lines, "Nothing new is ready, so nothing was recorded."]
        folder = _record(out, index, new, is_first=not before)
    return [
        *lines,
        f"Recorded {count(len(new), 'student')} as handed back. What they got is in {folder}.",
        "From now on, `grade` also writes uploads that hold only what has changed.",
    ]


def _as_sent(change: Change, given: Released | None) -> Standing | None:
    """With only what the uploads held; or None, if the last release says as much."""
    now, last = change.member.standing, given and given.last.standing
    sent = replace(
        now,
        is_entered=now.is_entered and bool(change.cause),
        has_feedback=now.has_feedback and change.has_new_feedback,
    )
    is_known = last and (last.total, last.out_of) == (now.total, now.out_of)
    return sent if sent.is_entered or sent.has_feedback or not is_known else None


def _record(out: Path, index: ClassIndex, new: dict[str, Standing], *, is_first: bool) -> Path:
    folder = out / RELEASES / str(max((int(f.name) for f in _folders(out)), default=0) + 1)
    shutil.rmtree(folder, ignore_errors=True)  # What a killed release left.
    reports = [index.by_id[id].folder for id, sent in new.items() if sent.has_feedback]
    names = ["grades.csv", *CHANGES, *(f"students/{each}/report.html" for each in reports)]
    names += GRADEBOOKS if any(sent.is_entered for sent in new.values()) else ()
    names += ["feedback.zip"] if reports and is_first else []
    for name in (name for name in names if (out / name).exists()):
        write(folder / name, (out / name).read_bytes())
    record = {
        "format": FORMAT,
        # By the disk's clock, since it is compared with the time of an export.
        "time": datetime.fromtimestamp(folder.stat().st_mtime).astimezone().isoformat(" "),
        "choices": index.choices,
        "students": {id: asdict(sent) for id, sent in new.items()},
    }
    write(folder / RECORD, json.dumps(record), to_the_disk=True)
    for name in CHANGES:
        (out / name).unlink(missing_ok=True)
    return folder


def marks_checksums(out: Path) -> dict[str, str]:
    return {path.name: checksum(path) for path in marker_files(out)}


def _cautions(out: Path, index: ClassIndex, found: list[Change]) -> Iterator[str]:
    if marks_checksums(out) != index.marks_read:
        yield (
            "Marks have changed since the last run, so they are not in this release. "
            "The next run will list them as changes."
        )
    if waiting := sum(not member.standing.is_ready for member in index.members):
        yield f"Not released, as they have no final grade yet: {count(waiting, 'student')}."
    grades = sum(bool(c.cause) and not c.member.standing.is_entered for c in found)
    reports = sum(c.has_new_feedback and not c.member.standing.has_feedback for c in found)
    for unsent, what in ((grades, "grade"), (reports, "report")):
        if unsent:
            yield (
                f"The last run's uploads lack {count(unsent, what)}, which will be among the "
                "changes of the first run that can upload them."
            )


def _folders(out: Path) -> list[Path]:
    folders = (path.parent for path in (out / RELEASES).glob(f"*/{RECORD}"))
    return sorted((f for f in folders if f.name.isdecimal()), key=lambda folder: int(folder.name))
