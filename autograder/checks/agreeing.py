"""The check that a function gives the answer that the solution's gives."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Final

from autograder.checks import Failure, Runner
from autograder.checks.answers import Answers
from autograder.checks.calls import Call, evaluations_in
from autograder.checks.comparing import Comparison
from autograder.checks.tolerances import allowance, slack_in
from autograder.engine.diagnosis import locate
from autograder.engine.lab.definitions import NoAnswer


def check(run: Runner, call: Call) -> None:
    expected = call.learnt(run, lambda: _expected(run, call))
    answers = Answers(call, expected["changes"], expected["value"])
    right = answers.right
    comparison = Comparison(run, allowance(call, expected["slack"]), answers.name)
    with authors_hint(run, call):
        seen = run.require_answer(call.by_the_student(run, expected["evaluations"]))
        if answers.changes and not seen.after:
            names = " and ".join(map(call.name_of, answers.changes))
            hint = "Work in place. A line such as `A = A - B` makes a new array; `A -= B` does not."
            failure = Failure(f"After the call, {names} is as it was.", hint, "changes nothing")
            raise failure.at(locate.where_it_lets_go_of(answers.changes[0]))
        require_agreement(comparison, answers.of(seen), right)


@dataclass(eq=False, kw_only=True)
class Mismatch(Failure):
    """With the whole of the wrong answer, so that another program's can be compared with it."""

    answer: Final[Any]
    comparison: Final[Comparison]

    def is_like(self, other: Failure) -> bool:
        with contextlib.suppress(Failure):
            if isinstance(other, Mismatch):
                self.comparison.check(other.answer, self.answer)
                return True
        return False


def require_agreement(comparison: Comparison, value: Any, right: Any) -> None:
    try:
        comparison.check(value, right)
    except Failure as failure:
        raise Mismatch(**vars(failure), answer=value, comparison=comparison) from None


@contextlib.contextmanager
def authors_hint(run: Runner, call: Call) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        hint = run.authors_hints[run.problem, run.check] = call.option("hint", "")
        if hint and not isinstance(failure, NoAnswer):
            raise failure.but(hint=hint) from None
        raise


def _expected(run: Runner, call: Call) -> dict[str, Any]:
    answers = Answers.like(call, seen := call.answer(run))
    return {
        "value": answers.model,
        "changes": answers.changes,
        "evaluations": evaluations_in(seen),
        "slack": slack_in(run, answers),
    }
