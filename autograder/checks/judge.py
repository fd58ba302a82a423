"""Runs a lab's checks, and writes down each verdict."""

import traceback

import numpy as np

from autograder.checks.definitions import Check, Failure, NoAnswer
from autograder.checks.rubric import Item, blank_record
from autograder.checks.runner import Runner
from autograder.checks.words import show
from autograder.result import CheckResult, Result, Status


def run_checks(run: Runner, result: Result, *, stop_at_failure: bool = False) -> None:
    """Public checks all run first, so that nothing they show can come from a hidden one."""
    records = {(record.problem, record.name): record for record in result.checks}
    graded_problems = {problem.number for problem in result.problems}
    mistaken: set[tuple[int, str]] = set()
    for check in sorted(run.lab.checks, key=lambda check: (not check.public, check.problem.number)):
        key = (check.problem.number, check.name)
        if check.problem.number not in graded_problems:
            continue
        run.problem, run.latest = check.problem.number, None
        # A dropped check still runs, so that the others can look past the mistake that it finds.
        is_dropped = key not in records
        record = blank_record(Item(check.name, check, 0, 0)) if is_dropped else records[key]
        if (run.problem, check.needs) in mistaken and not is_dropped:
            record.follows = records[run.problem, check.needs].number
            record.message = f"Not run: it rests on check {record.follows}."
            mistaken.add(key)
        elif failure := _run_check(run, check, record, result):
            _describe(record, failure, run)
            _link_to_earlier(record, check, result)
            if not (is_dropped or isinstance(failure, NoAnswer)):
                mistaken.add(key)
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
