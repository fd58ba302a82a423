"""Runs a lab's checks, and writes down each verdict."""

import contextlib
from collections.abc import Iterator

from autograder.engine.judge.blame import fault_in_a_check, fault_in_a_test_function
from autograder.engine.judge.crashes import explain
from autograder.engine.judge.runner import Runner, quietly
from autograder.engine.lab.definitions import (
    THE_METHOD,
    CannotJudge,
    Check,
    Failure,
    Kind,
    NoAnswer,
)
from autograder.engine.lab.rubric import Item, blank_record
from autograder.engine.result import CheckResult, ProblemResult, Result, Status

#: The share of a problem that it costs to depart from the starter file or the allowed packages.
DEPARTURE_COST = 0.1


def run_checks(run: Runner, result: Result, *, public: bool, stop_at_failure: bool = False) -> None:
    """Run the public checks of every problem first, so that they can show nothing hidden."""
    problems = {problem.number: problem for problem in run.lab.problems}
    for outcome in result.problems:
        problem, run.problem = problems[outcome.number], outcome.number
        run.problems.add(outcome.number)
        counted = {record.name: record for record in outcome.checks}
        records = []
        for check in run.lab.checks_of(problem):
            if check.public != public or (stop_at_failure and run.failed_checks):
                continue
            # A dropped check still runs, so that the others can look past the mistake it finds.
            record = counted.get(check.name) or blank_record(Item("", check, 0, 0))
            records.append(record)
            _judge(run, check, record, result)
            if not record.passed:
                run.failed_checks.add((run.problem, check.name))
        if public:
            found = [text for name in problem.functions for text in run.departures[name]]
            misplaced = run.session.loading.misplaced(run.session.program.text_cells)
            found += [misplaced[name] for name in problem.functions if name in misplaced]
            _charge_departures(outcome, found, records)
            outcome.guesses = list(run.guesses[outcome.number])


def _judge(run: Runner, check: Check, record: CheckResult, result: Result) -> None:
    run.latest, run.looked_past, run.check = None, None, check.name
    if earlier := run.unmet_needs.get((run.problem, check.needs)):
        record.follows = run.unmet_needs[run.problem, check.name] = earlier
        record.message = f"Not run: it rests on check {earlier}."
        if check.needs == THE_METHOD:
            record.message = f"Not judged, as check {earlier} found a different method."
        return
    measurements = len(run.measurements)
    try:
        with quietly(), _enforcing_the_bans(run):
            check.function(run, *check.subject)
    except CannotJudge as reason:
        record.message = reason.message
        record.follows = run.unmet_needs.get((run.problem, run.looked_past or ""), "")
    except Failure as raised:
        about = raised.seen or run.latest
        if run.runs_the_submission and (fault := fault_in_a_test_function(run, about)):
            _blame_the_grader(record, result, fault)
            return
        crashed = next((seen for seen in run.crashed_late if seen is about), None)
        failure = (explain(crashed) if crashed else raised).but(seen=about)
        record.status, record.message, record.hint = "failed", failure.message, failure.hint
        record.cause, record.function = failure.cause, about.function if about else ""
        run.failures[run.problem, check.name] = failure
        run.causes[run.problem, check.name] = failure.cause
        if not isinstance(failure, NoAnswer):
            run.unmet_needs[run.problem, check.name] = record.number
        if failure.kind is Kind.ANOTHER_METHOD:
            run.unmet_needs.setdefault((run.problem, THE_METHOD), record.number)
    except Exception as error:
        _blame_the_grader(record, result, fault_in_a_check(run.lab, error))
    else:
        record.status, record.is_partial = "passed", run.looked_past is not None
    if len(run.measurements) > measurements:
        run.measured.add((run.problem, check.name))


@contextlib.contextmanager
def _enforcing_the_bans(run: Runner) -> Iterator[None]:
    """A ban that costs only a share fails one check. What the rest earns is worked out later."""
    breaches = run.breaches[run.problem]
    known = len(breaches)
    try:
        yield
    finally:
        told = {each.ban for each in breaches[:known] if each.share < 1}
        new = [each for each in breaches[known:] if each.ban not in told]
        if new and run.runs_the_submission:
            raise max(new, key=lambda each: each.share).failure


def _blame_the_grader(record: CheckResult, result: Result, detail: str) -> None:
    record.status, record.message = "error", "The grader itself failed on this check."
    result.status = Status.GRADER_ERROR
    result.attention.append(f"Check {record.number} broke: {detail}")


def _charge_departures(
    outcome: ProblemResult, found: list[str], records: list[CheckResult]
) -> None:
    """Those that a check on the signature has reported have cost their points there."""
    outcome.departures = [text for text in found if all(text not in r.message for r in records)]
    if outcome.departures:
        outcome.deduction = round(min(DEPARTURE_COST * outcome.max_points, outcome.points), 8)
