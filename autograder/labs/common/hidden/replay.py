"""Runs right and wrong methods in the judge, to get the paths to compare with."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, count, seeded_rng
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.steps import (
    ITERATES,
    Mistakes,
    check_steps,
    check_tol_only_stops,
    distance,
)
from autograder.checks.iterative.traced import check_minimum
from autograder.checks.iterative.verdicts import STEPS
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.seeded import Generator, first_suitable
from autograder.labs.common.problems import Array, Case

DIMENSIONS = {"steps": (3, 6), "minima": (1, 5)}
#: Yields the iterates after x0, without end.
Method = Callable[[Case], Iterator[Array]]


def path_of(method: Method, case: Case, steps: int = 60) -> list[Array]:
    """Up to where the method has converged to rounding, or breaks down."""
    path = [case.x0]
    with np.errstate(all="ignore"):
        try:
            for x in itertools.islice(method(case), steps):
                if not np.abs(x).max() < 1e100:
                    break
                path.append(x)
                if distance(x, path[-2]) < 1e-10:
                    break
        except (np.linalg.LinAlgError, ValueError):
            pass
    return path


@dataclass(frozen=True, eq=False)
class Reference:
    """A method as it should be, its known wrong versions, and seeded problems for it."""

    solver: Solver
    right: Method
    wrong: Mapping[str, Method]
    mistakes: Mistakes
    draw: Callable[[Generator, int], Case]
    #: Labs that were written for earlier releases may give it. It does nothing.
    formulas: object = None

    def path(self, case: Case, steps: int = 60) -> list[Array]:
        return path_of(self.right, self.solver.lend(case), steps)

    @functools.lru_cache(maxsize=32)  # noqa: B019 - references live as long as the process
    def replays(self, case: Case) -> dict[str, list[Array]]:
        case = self.solver.lend(case)
        return {name: path_of(method, case, 17) for name, method in self.wrong.items()}

    def published(self, case: Case) -> dict[str, Any]:
        return {"right": self.path(case), **self.replays(case)}

    @functools.cache  # noqa: B019 - references live as long as the process
    def seeded(self, seed: int, purpose: str) -> list[tuple[Case, list[Array]]]:
        rng = seeded_rng(seed, f"{self.solver.key} {purpose}")
        draws = (functools.partial(self.draw, rng, n) for n in DIMENSIONS[purpose])
        cases = [first_suitable(draw, self._is_stable) for draw in draws]
        return [(case, self.path(case)) for case in cases]

    def _is_stable(self, case: Case) -> bool:
        """It converges in good time, and a nudge far above rounding stays far below tolerance."""
        path = self.path(case, 40)
        nudged = self.path(replace(case, x0=case.x0 + 1e-12), 40)
        drift = max(distance(a, b) for a, b in zip(path, nudged, strict=False))
        return distance(path[-1], case.minimum) < 1e-7 and drift < ITERATES.limit / 1000


def frozen(method: Method, name: str) -> Method:
    """The method, with one function evaluated at x0 for ever."""

    def iterates(case: Case) -> Iterator[Array]:
        value = case[name](case.x0)
        return method(replace(case, functions=case.functions | {name: lambda x: value}))

    return iterates


def steps_in_any_dimension(run: Runner, reference: Reference) -> None:
    """Takes the right steps on other problems, in any dimension."""
    for case, right in reference.seeded(run.seed, "steps"):
        with _in_other_dimensions(run, len(case.x0)):
            check_case(run, reference, case, right)
    check_tol_only_stops(run, reference.solver, case, right)


def check_case(
    run: Runner, reference: Reference, case: Case, right: list[Array] | None = None, **keywords: Any
) -> None:
    outcome = reference.solver.attempt(run, case, **reference.solver.thorough | keywords)
    replays = functools.partial(reference.replays, case)
    check_steps(run, outcome, right or reference.path(case), replays, reference.mistakes)


def minima_in_any_dimension(run: Runner, reference: Reference) -> None:
    """Returns the optimum of other problems, in any dimension."""
    for case, _ in reference.seeded(run.seed, "minima"):
        with _in_other_dimensions(run, len(case.x0)):
            outcome = reference.solver(run, case, **reference.solver.thorough)
            check_minimum(run, outcome, case.minimum)


@contextlib.contextmanager
def _in_other_dimensions(run: Runner, n: int) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        if failure.cause == "array shapes do not fit" and not run.failed(STEPS):
            where = f"It works on the public problem, but not with {count(n, 'variable')}."
            raise failure.but(
                message=f"{failure.message}\n{where}",
                hint="Take every size from x0. Look for one that is fixed, or squeezed away.",
                cause="works only for some numbers of variables",
                spot=locate.all_of(locate.the_odd_size(n), locate.the_crash),
            ) from None
        raise
