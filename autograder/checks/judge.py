"""Runs a lab's checks, and writes down each verdict."""

import traceback

import numpy as np

from autograder.checks.definitions import Check, Failure, Lab, NoAnswer
from autograder.checks.runner import Runner
from autograder.checks.words import show
from autograder.result import CheckResult, ProblemResult, Result, Status
from autograder.settings import Settings

DEFAULT_POINTS = 10.0


def blank_result(lab: Lab, settings: Settings, only: int | None = None) -> Result:
    """Every check, numbered and priced, with none run yet."""
    points = settings.points.get(lab.name) or [DEFAULT_POINTS] * len(lab.problems)
    problems = []
    for problem, worth in zip(lab.problems, points, strict=True):
        checks = [
            CheckResult(
                number=f"{problem.number}.{position}",
                name=check.name,
                title=check.title,
                problem=problem.number,
                public=check.public,
                max_points=round(worth * check.weight / lab.weights[problem.number], 8),
                status="skipped",
            )
            for position, check in enumerate((c for c in lab.checks if c.problem == problem), 1)
        ]
        if only in (None, problem.number):
            problems.append(ProblemResult(problem.number, problem.title, float(worth), checks))
    return Result(lab.name, lab.title, problems)


def run_checks(run: Runner, result: Result, *, stop_at_failure: bool = False) -> None:
    """Public checks all run first, so that nothing they show can come from a hidden one."""
    records = {(record.problem, record.name): record for record in result.checks}
    mistaken: set[tuple[int, str]] = set()
    for check in sorted(run.lab.checks, key=lambda check: (not check.public, check.problem.number)):
        key = (check.problem.number, check.name)
        if key not in records:
            continue
        record, run.problem, run.latest = records[key], key[0], None
        if (key[0], check.needs) in mistaken:
            record.follows = records[key[0], check.needs].number
            record.message = f"Not run: it rests on check {record.follows}."
            mistaken.add(key)
        else:
            failure = _run_check(run, check, record, result)
            if failure:
                _describe(record, failure, run)
                _link_to_earlier(record, check, result)
                mistaken.update([] if isinstance(failure, NoAnswer) else [key])
        if not record.passed:
            run.failed_checks.add(key)
            if stop_at_failure:
                return


def _run_check(run: Runner, check: Check, record: CheckResult, result: Result) -> Failure | None:
    try:
        with np.errstate(all="ignore"):
            check.function(run, *check.subject)
    except Failure as failure:
        return failure
    except Exception:
        record.status, record.message = "error", "The grader itself failed on this check."
        result.status = Status.GRADER_ERROR
        result.attention.append(f"Check {record.number} broke: {traceback.format_exc(limit=-3)}")
    else:
        record.status = "passed"
    return None


def _describe(record: CheckResult, failure: Failure, run: Runner) -> None:
    record.status, record.message, record.hint = "failed", failure.message, failure.hint
    record.cause, record.paths = failure.cause, failure.paths
    if seen := failure.seen or run.latest:
        record.call, record.printed = seen.text, seen.printed
        record.returned = show(seen.value) if seen.returned and seen.value is not None else ""


def _link_to_earlier(record: CheckResult, check: Check, result: Result) -> None:
    """One mistake is explained once; its other failures point there."""
    for earlier in result.checks:
        if earlier is record:
            return
        if earlier.problem != record.problem or earlier.status != "failed":
            continue
        alike = earlier.message == record.message or (
            record.cause and earlier.cause == record.cause
        )
        # The same slip in another function needs its own fix.
        same = alike and earlier.call.partition("(")[0] == record.call.partition("(")[0]
        if same or earlier.name in check.explained_by:
            record.follows = earlier.follows or earlier.number
            record.hint, record.cause, record.paths = "", "", None
            if same:
                record.call = record.returned = record.printed = ""
                record.message = f"Fails for the same reason as check {record.follows}."
            else:
                record.hint = f"Fix check {record.follows} first; this probably follows from it."
            return
