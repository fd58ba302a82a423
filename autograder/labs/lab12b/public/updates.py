"""Problem 1, the secant updates: the public checks, in order, each with its weight."""

from autograder.checks import Runner
from autograder.checks.conduct import check_none_of, check_unchanged
from autograder.labs.lab12b import UPDATES
from autograder.labs.lab12b.formulas import SYMMETRIC, S, Y, check_call


def _check_update(run: Runner, name: str) -> None:
    check_call(run, name, (SYMMETRIC, S, Y), run.lab.answers[name])


@UPDATES.check(1)
def broyden(run: Runner) -> None:
    """Computes Broyden's update."""
    _check_update(run, "broyden")


@UPDATES.check(1)
def dfp(run: Runner) -> None:
    """Computes the DFP update."""
    _check_update(run, "dfp")


@UPDATES.check(1)
def sr1(run: Runner) -> None:
    """Computes the SR1 update."""
    _check_update(run, "sr1")


@UPDATES.check(1)
def bfgs_direct(run: Runner) -> None:
    """Computes the BFGS update of B."""
    _check_update(run, "bfgs_direct")


@UPDATES.check(1)
def bfgs_inverse(run: Runner) -> None:
    """Computes the BFGS update of H."""
    _check_update(run, "bfgs_inverse")


@UPDATES.check(1)
def updates_are_clean(run: Runner) -> None:
    """The updates leave their arguments unchanged, and need no solve and no inverse."""
    working = [name for name in UPDATES.functions if not run.failed(name)]
    if not working:
        _check_update(run, UPDATES.functions[0])
    for name in working:
        seen = run.call(name, SYMMETRIC, S, Y)
        check_unchanged(seen)
        calls = seen.calls("inverse", "solve")
        check_none_of(seen, calls, "solves or inverts in an update", "Products are enough.")
