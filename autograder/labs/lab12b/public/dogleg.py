"""Problem 4, the dogleg step: the public checks, in order, each with its weight."""

from autograder.checks import Runner
from autograder.checks.conduct import check_unchanged
from autograder.checks.formulas import require_dependence
from autograder.checks.iterative.traced import check_no_inverse
from autograder.labs.lab12b import DOGLEG
from autograder.labs.lab12b.formulas import RADII, B, G, check_call


def _check_dogleg(run: Runner, where: str) -> None:
    check_call(run, "dogleg", (G, B, RADII[where]), run.lab.answers[f"dogleg {where}"])


@DOGLEG.check(1)
def takes_the_newton_point(run: Runner) -> None:
    """Returns the Newton point when that is inside."""
    _check_dogleg(run, "newton")


@DOGLEG.check(1.5)
def stops_on_the_first_leg(run: Runner) -> None:
    """Stops on the boundary when the Cauchy point is outside."""
    _check_dogleg(run, "cauchy")


@DOGLEG.check(2.5)
def stops_on_the_second_leg(run: Runner) -> None:
    """Finds where the second leg crosses the boundary."""
    _check_dogleg(run, "between")


@DOGLEG.check(1)
def dogleg_is_clean(run: Runner) -> None:
    """Leaves g and B unchanged, and forms no inverse."""
    calls = [run.call("dogleg", G, B, radius) for radius in RADII.values()]
    require_dependence("dogleg", [seen.value for seen in (*calls, run.call("dogleg", -G, B, 1.0))])
    for seen in calls:
        run.latest = seen
        check_unchanged(seen)
        check_no_inverse(seen)
