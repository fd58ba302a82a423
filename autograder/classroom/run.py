"""Grades a download from end to end."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec

from autograder import kit
from autograder.checks.catalog import outline
from autograder.checks.rubric import kept_problems, problem_points
from autograder.classroom import last_run
from autograder.classroom.adjustments import EMPTY_FILE, read_adjustments
from autograder.classroom.copies import read_earlier
from autograder.classroom.deadlines import Deadlines
from autograder.classroom.digests import digest, grader_digest
from autograder.classroom.entries import Handin, Roster
from autograder.classroom.gradebook import Gradebook
from autograder.classroom.jobs import Job, grade_and_store
from autograder.classroom.request import ClassResult, Request
from autograder.classroom.stale import AdjustedWork
from autograder.classroom.store import ADJUSTMENTS, Store
from autograder.classroom.summaries import Summaries
from autograder.errors import UsageError
from autograder.intake.downloads import Download, open_download
from autograder.intake.program import take_in
from autograder.pool import in_parallel
from autograder.result import Finding, Result
from autograder.roster import Entry, Row
from autograder.sandbox.policy import Policy
from autograder.writing import write

#: Is told how many students are done, and how many there are.
Progress = Callable[[int, int], None]


def grade_class(request: Request, on_progress: Progress = lambda done, total: None) -> ClassResult:
    """All input is read and validated before the first submission runs."""
    outline(request.lab)
    gradebook, store = _gradebook(request), Store(request.out.resolve(), request.lab_name)
    with open_download(request.submissions, request.lab_name) as download, store.claimed():
        outcome = ClassResult(remarks=[*download.remarks, *_missing_packages(request)])
        earlier = read_earlier(request.earlier, outline(request.lab))
        outcome.warnings += last_run.warnings(request, store)
        handins = _handins(request, download, gradebook, outcome)
        fingerprints = _grade_all(request, store, handins, outcome, on_progress)
        Summaries(request, store, download.platform, handins, outcome, earlier).write(
            gradebook, fingerprints
        )
        last_run.remember(request, store)
    return outcome


def _gradebook(request: Request) -> Gradebook | None:
    if not request.gradebook:
        return None
    gradebook = Gradebook(request.gradebook, request.lab_name, request.column)
    copies = [(request.out / f"gradebook{suffix}").resolve() for suffix in gradebook.suffixes]
    if request.gradebook.resolve() in copies:
        raise UsageError(f"{request.gradebook} is where the filled-in copy goes. Move your export.")
    return gradebook


def _missing_packages(request: Request) -> list[str]:
    return [
        f"{name} is among the extra_packages, but is not installed, so work that uses it fails. "
        "Install it, and grade again."
        for name in request.settings.extra_packages
        if not find_spec(name)
    ]


def _handins(
    request: Request, download: Download, gradebook: Gradebook | None, outcome: ClassResult
) -> list[Handin]:
    own = request.out / ADJUSTMENTS
    if not request.adjustments and not own.exists():
        write(own, EMPTY_FILE)
    lines, unused = read_adjustments(request.adjustments or [own], own)
    outcome.warnings += unused
    roster = Roster(download.submissions, gradebook.matcher if gradebook else None)
    for line in lines:
        roster.adjust(line)
    lab, settings = outline(request.lab), request.settings
    required = [
        p
        for p in kept_problems(lab, settings)
        if p.number not in settings.of(lab.name).extra_credit
    ]
    points = sum(problem_points(lab, settings, problem) for problem in required)
    deadlines = Deadlines(request.deadline, settings.late, points)
    handins = roster.handins(deadlines)
    outcome.remarks += [*roster.remarks, *deadlines.remarks()]
    return handins


def _grade_all(
    request: Request,
    store: Store,
    handins: list[Handin],
    outcome: ClassResult,
    on_progress: Progress,
) -> list[str]:
    """Fill in the outcome's rows, in the roster's order, and return the jobs' fingerprints."""
    order = {e.folder: n for n, e in enumerate(e for each in handins for e in each.entries)}
    store.keep_only(order)
    adjusted, fingerprints = AdjustedWork(store), []
    submissions: dict[str, str] = {}

    def finish(entries: tuple[Entry, ...], result: Result) -> None:
        kept = result if len(order) == 1 else _without_feedback(result)
        for entry in entries:
            stale = adjusted.remarks(entry, submissions[entry.folder], result.points)
            outcome.rows.append(Row(replace(entry, remarks=(*stale, *entry.remarks)), kept))
        on_progress(len(outcome.rows), len(order))

    def unfinished() -> Iterator[Job]:
        for job in _jobs(request, store, handins):
            fingerprints.append(job.fingerprint)
            for entry in job.entries:
                submissions[entry.folder] = job.submission
                adjusted.before_grading(entry)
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
    return fingerprints


def _jobs(request: Request, store: Store, handins: list[Handin]) -> Iterator[Job]:
    lab, settings = outline(request.lab), request.settings
    private = (request.submissions, request.out, request.gradebook, *request.adjustments)
    policy = Policy(
        (kit.ROOT, lab.layouts[-1].folder, *(path.resolve() for path in private if path))
    )
    grader = grader_digest(request.lab, settings)
    for handin in handins:
        intake, entries = (
            take_in(handin.submission.files, lab.name, lab.functions, signatures=lab.signatures),
            handin.entries,
        )
        work, fingerprint = digest(intake.program or intake.note), digest(grader, intake, entries)
        yield Job(
            lab.spec, store, settings, policy, request.reports, intake, entries, work, fingerprint
        )


def _without_feedback(result: Result) -> Result:
    """A class's summaries need only the verdicts; the words are on disk."""
    for check in result.checks:
        check.message = check.hint = ""
        check.number, check.name, check.title = map(
            sys.intern, (check.number, check.name, check.title)
        )
    for problem in result.problems:
        problem.findings = [Finding([], f.public, "", cause=f.cause) for f in problem.findings]
    return result
