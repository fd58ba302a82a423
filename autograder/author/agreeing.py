"""The checks that a function returns what the solution's does, or raises what it should."""

from typing import Any

from autograder.author.calls import Call, evaluations_in
from autograder.author.comparing import compare
from autograder.author.tolerances import allowance, slack_in
from autograder.checks import CannotJudge, Failure, Runner, show
from autograder.checks.definitions import NoAnswer
from autograder.errors import UsageError
from autograder.explain import locate
from autograder.sandbox.encoding import Opaque


def check(run: Runner, call: Call, key: str = "") -> None:
    """With a `key`, what the solution answers is remembered, and published if the check is."""
    expected = (
        run.solution.known(key, lambda: _expected(run, call)) if key else _expected(run, call)
    )
    try:
        seen = run.require_answer(call.by_the_student(run, expected["evaluations"]))
        compare(run, seen.value, expected["value"], allowance(call, expected["slack"]))
    except Failure as failure:
        failure.authors_hint = call.option("hint", "")
        if failure.authors_hint and not isinstance(failure, NoAnswer):
            failure.hint = failure.authors_hint
        raise


def _expected(run: Runner, call: Call) -> dict[str, Any]:
    seen = call.answer(run)
    if isinstance(seen.value, Opaque):
        kind = seen.value.type_name
        raise UsageError(f"{call.where}: the solution returns a {kind}, which cannot be compared.")
    slack = slack_in(run, call, seen.value)
    return {"value": seen.value, "evaluations": evaluations_in(seen), "slack": slack}


def check_raises(run: Runner, call: Call, error: str) -> None:
    seen = call.by_the_student(run)
    crash = seen.crash
    own = (each for (problem, _), each in run.failures.items() if problem == run.problem)
    earlier = [each.seen.crash for each in own if each.seen and each.seen.crash]
    if not crash or crash.kind == "NotImplementedError" or not crash.is_a(error):
        if (
            not crash
            or crash.kind in ("NotImplementedError", "MissingFunction")
            or crash in earlier
        ):
            run.require_answer(seen)
        instead = f"raised {crash}" if crash else f"returned {show(seen.value)}"
        hint = call.option("hint", "Check that this case is tested, and that it raises the error.")
        failure = Failure(f"It should raise {error} here, but it {instead}", hint)
        if isinstance(seen.value, Opaque) and seen.value.type_name == error:
            failure.hint = "An error must be raised, and not returned."
        raise failure.at(locate.the_guards).called(f"raises no {error}").no_slip()
    if any((each.kind, each.where) == (crash.kind, crash.where) for each in earlier):
        raise CannotJudge("This cannot be judged, as it raises that error on sound input too.")
