"""The check that a function gives the answer that the solution's gives."""

import contextlib
from collections.abc import Iterator
from typing import Any

from autograder.author.answers import Answers
from autograder.author.calls import Call, evaluations_in
from autograder.author.comparing import Comparison
from autograder.author.tolerances import allowance, slack_in
from autograder.checks import Failure, Runner
from autograder.checks.definitions import NoAnswer
from autograder.explain import locate


def check(run: Runner, call: Call) -> None:
    expected = call.learnt(run, lambda: _expected(run, call))
    answers = Answers(call, expected["changes"], expected["value"])
    right = answers.right
    comparison = Comparison(run, allowance(call, expected["slack"]), answers.name)
    with authors_hint(call):
        seen = run.require_answer(call.by_the_student(run, expected["evaluations"]))
        if answers.changes and not seen.after:
            names = " and ".join(map(call.name_of, answers.changes))
            hint = "Work in place. A line such as `A = A - B` makes a new array; `A -= B` does not."
            failure = Failure(f"After the call, {names} is as it was.", hint, "changes nothing")
            raise failure.at(locate.where_it_lets_go_of(answers.changes[0]))
        require_agreement(comparison, answers.of(seen), right)


def require_agreement(comparison: Comparison, value: Any, right: Any) -> None:
    def agrees_with(other: Any) -> bool:
        with contextlib.suppress(Failure):
            comparison.check(other, value)
            return True
        return False

    try:
        comparison.check(value, right)
    except Failure as failure:
        failure.answer, failure.agrees_with = value, agrees_with
        raise


@contextlib.contextmanager
def authors_hint(call: Call) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        failure.authors_hint = call.option("hint", "")
        if failure.authors_hint and not isinstance(failure, NoAnswer):
            failure.hint = failure.authors_hint
        raise


def _expected(run: Runner, call: Call) -> dict[str, Any]:
    answers = Answers.like(call, seen := call.answer(run))
    return {
        "value": answers.model,
        "changes": answers.changes,
        "evaluations": evaluations_in(seen),
        "slack": slack_in(run, answers),
    }
