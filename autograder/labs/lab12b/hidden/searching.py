"""Line searches that follow a script, for Problems 2 and 3."""

from dataclasses import replace
from typing import Any

from autograder.checks import Failure, Runner, show
from autograder.checks.iterative.solvers import Outcome, Solver
from autograder.checks.iterative.traced import require_traceable
from autograder.checks.iterative.verdicts import COUNT
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.bookkeeping import USUAL
from autograder.labs.common.hidden.scripts import succeeding_at
from autograder.labs.common.problems import Case


def searching_with(case: Case, *lengths: float | None) -> Case:
    """A search that returns these lengths in turn, and then the last for ever."""
    waiting = list(lengths)

    def search(*args: Any, **options: Any) -> float | None:
        return waiting.pop(0) if len(waiting) > 1 else waiting[0]

    about = f"{case.about}, with a search that returns {show(list(lengths))} in turn"
    return replace(case, about=about).offering(search)


def expect_stop(run: Runner, outcome: Outcome, flag: str | bool, updates: int, cause: str) -> None:
    require_traceable(run, outcome)
    miscounted = outcome.iterations != updates and not run.failed(COUNT)
    ending = locate.all_of(locate.the_last_test, locate.the_return, locate.the_loop)
    if outcome.flag != flag or outcome.updates != updates or miscounted:
        raise Failure(
            f"Expected it to stop at iterate {updates}, and to say {flag!r} and {updates}.",
            "Go through the handout's reasons for stopping, in their order.",
            cause,
        ).at(locate.first_of(locate.tests_with("xtol"), ending) if flag == "step" else ending)


def survives_a_failed_search(run: Runner, solver: Solver) -> None:
    """Stops, and says so, when the search returns None."""
    cause = "a failed search is not handled"
    outcome = solver.attempt(run, searching_with(succeeding_at(9), 1.0, 1.0, None), **USUAL)
    if outcome.seen.crash and "NoneType" in outcome.seen.crash.message:
        raise Failure(f"It raised {outcome.seen.crash}", "Test alpha before you use it.", cause).at(
            locate.the_crash
        )
    run.require_answer(outcome.seen)
    outcome.require_own_work()
    expect_stop(run, outcome, "search" if solver.success else False, 2, cause)
