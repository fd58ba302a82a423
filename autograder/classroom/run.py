"""Grades a download from end to end."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from autograder import kit
from autograder.checks.catalog import outline
from autograder.classroom.adjustments import EMPTY_FILE, read_adjustments
from autograder.classroom.gradebook import Gradebook
from autograder.classroom.jobs import Job, grade_and_store
from autograder.classroom.store import ADJUSTMENTS, Store, write
from autograder.errors import UsageError
from autograder.intake.downloads import Download, open_download
from autograder.intake.platforms import Submission
from autograder.intake.program import take_in
from autograder.pool import in_parallel
from autograder.reports.grades_csv import grades_csv
from autograder.reports.pages import class_overview
from autograder.result import Result
from autograder.roster import Entry, Row, folder_name
from autograder.sandbox.policy import Policy
from autograder.settings import Settings


@dataclass(frozen=True)
class Request:
    submissions: Path
    out: Path
    lab: str = kit.DEFAULT_LAB
    settings: Settings = field(default_factory=Settings)
    jobs: int | None = None
    reports: bool = True
    gradebook: Path | None = None
    column: str | None = None
    adjustments: Path | None = None
    due: datetime | None = None


@dataclass
class ClassResult:
    rows: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    #: How many students' results an earlier run had left up to date.
    reused: int = 0


def grade_class(
    request: Request, on_progress: Callable[[int, int], None] = lambda done, total: None
) -> ClassResult:
    """All input is read and validated before the first submission runs."""
    outline(request.lab)
    if (
        request.gradebook
        and request.gradebook.resolve() == (request.out / "gradebook.csv").resolve()
    ):
        raise UsageError(f"{request.gradebook} is where the filled-in copy goes. Move your export.")
    gradebook = (
        Gradebook(request.gradebook, request.lab, request.column) if request.gradebook else None
    )
    store = Store(request.out.resolve(), request.lab)
    with open_download(request.submissions, request.lab) as download:
        store.open()
        outcome = ClassResult(remarks=list(download.remarks))
        groups = _entries(request, download, gradebook, outcome)
        order = {e.folder: n for n, e in enumerate(e for _, entries in groups for e in entries)}
        store.keep_only(order)

        def finish(entries: tuple[Entry, ...], result: Result) -> None:
            kept = result if len(order) == 1 else _without_feedback(result)
            outcome.rows += [Row(entry, kept) for entry in entries]
            on_progress(len(outcome.rows), len(order))

        def unfinished() -> Iterator[Job]:
            for job in _jobs(request, store, groups):
                stored = [store.finished(e.folder, job.fingerprint, job.files) for e in job.entries]
                if stored[0] and all(stored):
                    outcome.reused += len(stored)
                    finish(job.entries, stored[0])
                else:
                    yield job

        on_progress(0, len(order))
        for entries, result in in_parallel(grade_and_store, unfinished(), request.jobs):
            finish(entries, result)
    outcome.rows.sort(key=lambda row: order[row.entry.folder])
    _write_summaries(request, outcome, gradebook)
    return outcome


def _entries(
    request: Request, download: Download, gradebook: Gradebook | None, outcome: ClassResult
) -> list[tuple[Submission, tuple[Entry, ...]]]:
    path = request.adjustments or request.out / ADJUSTMENTS
    if not request.adjustments and not path.exists():
        write(path, EMPTY_FILE)
    students = [student for each in download.submissions for student in each.students]
    adjustments, remarks = read_adjustments(path, students)
    outcome.remarks += remarks
    taken: set[str] = set()
    return [
        (
            submission,
            tuple(
                Entry(
                    student,
                    folder_name(student.id, taken),
                    submission.is_late(request.due)
                    or bool(gradebook and gradebook.is_late(student)),
                    tuple(adjustments[student.id]),
                    tuple(submission.remarks),
                )
                for student in submission.students
            ),
        )
        for submission in download.submissions
    ]


def _jobs(
    request: Request, store: Store, groups: list[tuple[Submission, tuple[Entry, ...]]]
) -> Iterator[Job]:
    lab = outline(request.lab)
    private = (request.submissions, request.out, request.gradebook, request.adjustments)
    policy = Policy((kit.ROOT, *(path.resolve() for path in private if path)))
    grader = _grader_digest(request)
    for submission, entries in groups:
        intake = take_in(submission.files, lab.name, lab.functions)
        fingerprint = hashlib.sha256(ascii((grader, intake, entries)).encode()).hexdigest()
        yield Job(store, request.settings, policy, request.reports, intake, entries, fingerprint)


def _grader_digest(request: Request) -> str:
    """Changes whenever the checks, the settings or the libraries do."""
    libraries = [version(name) for name in ("numpy", "scipy", "matplotlib")]
    digest = hashlib.sha256(repr((request.lab, request.settings, libraries, sys.version)).encode())
    sources = [*kit.PACKAGE.rglob("*.py"), *kit.PACKAGE.rglob("*.html")]
    for path in sorted(
        sources + [kit.ASSIGNMENT / name for name in outline(request.lab).data_files]
    ):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _without_feedback(result: Result) -> Result:
    """A class's summaries need only the verdicts; the words are on disk."""
    for check in result.checks:
        check.call = check.returned = check.message = check.hint = check.printed = ""
        check.paths = None
        check.number, check.name, check.title = map(
            sys.intern, (check.number, check.name, check.title)
        )
    return result


def _write_summaries(request: Request, outcome: ClassResult, gradebook: Gradebook | None) -> None:
    if unenforced := sorted({each for row in outcome.rows for each in row.result.not_enforced}):
        outcome.remarks.append(f"This system does not enforce: {'; '.join(unenforced)}.")
    if gradebook:
        outcome.rows = [Row(gradebook.annotated(row.entry), row.result) for row in outcome.rows]
        content, remarks = gradebook.fill(outcome.rows)
        write(request.out / "gradebook.csv", content)
        outcome.remarks += [f"Filled in {gradebook.target}.", *remarks]
    elif (request.out / "gradebook.csv").exists():
        outcome.remarks.append("gradebook.csv is from an earlier run, and was not updated.")
    write(request.out / "grades.csv", grades_csv(outcome.rows))
    overview = class_overview(outcome.rows, outcome.remarks, reports=request.reports)
    write(request.out / "index.html", overview)
