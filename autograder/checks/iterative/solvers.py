"""Calls an iterative solver, and reads its answer however it is packed."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from autograder.checks import Failure, Kind, Observation, Runner, Setup, show
from autograder.checks.forms import numbers
from autograder.checks.iterative.case import Array, Case
from autograder.engine.diagnosis import locate
from autograder.engine.lab.definitions import WRONG_FORM
from autograder.engine.sandbox.observation import Evaluation

RECALLED = 60
#: One pass of a loop may evaluate a function this often at one point.
MOST_IN_A_PASS = 8
TOO_SOON = "ends too soon"
FORM = "(x, converged, iterations)"


@dataclass(frozen=True, eq=False)
class Solver:
    """A function `name(*callbacks, x0, *extras, tol, maxiter)` that students write."""

    name: str
    callbacks: tuple[str, ...]
    #: The callbacks that are evaluated only at iterates, and so reveal the path.
    traced: tuple[str, ...]
    #: The functions that follow x0, which `lend` adds to each test problem.
    extras: tuple[str, ...] = ()
    lend: Callable[[Case], Case] = lambda case: case
    options: Mapping[str, Any] = field(default_factory=dict)
    stops_on_step: bool = False
    #: For a solver that returns a reason in place of a flag: the reason that means success.
    success: str | None = None
    #: The tol for a run to the minimum. Comparing values of f cannot get as close as 1e-8.
    fine_tol: float = 1e-8
    #: Its steps are damped trials, and the last, tiny one may be counted without being taken.
    makes_trials: bool = False
    #: Labs that were written for earlier releases may give it. It does nothing.
    ingredients: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """Its name among the lab's published answers."""
        return " ".join([self.name, *map(str, self.options.values())])

    @property
    def thorough(self) -> dict[str, Any]:
        return {"tol": self.fine_tol, "maxiter": 60}

    @property
    def form(self) -> str:
        return FORM.replace("converged", "reason") if self.success else FORM

    def attempt(self, run: Runner, case: Case, x0: Any = None, **keywords: Any) -> "Outcome":
        """A run that came back is shared by the checks that ask for it; any other is retried."""
        key = (self, case, repr(x0), repr(keywords))
        if key not in run.memory:
            outcome = self._run(run, case, case.x0.copy() if x0 is None else x0, keywords)
            if not outcome.seen.returned:
                return outcome
            run.memory[key] = outcome, outcome.seen
        outcome, run.latest = run.memory[key]
        return outcome

    def at_work(self, run: Runner, case: Case, **keywords: Any) -> "Outcome":
        """A run that came back, or that crashed only after it had made several updates."""
        outcome = self.attempt(run, case, **keywords)
        if not (outcome.seen.crash and len(outcome.path) > 3):
            run.require_answer(outcome.seen)
        outcome.require_own_work()
        outcome.require_progress()
        return outcome

    def _run(self, run: Runner, case: Case, start: Any, keywords: dict[str, Any]) -> "Outcome":
        lent = [name for name in self.extras if name not in case.functions]
        about = f"{case.about}, with the grader's {' and '.join(lent)}" if lent else case.about
        given = self.lend(case).functions.get
        arguments = [*map(given, self.callbacks), start, *map(given, self.extras)]
        keywords = {**self.options, **keywords}
        setup = keywords.pop("setup", Setup())
        return Outcome(
            self, case, run.attempt(self.name, *arguments, about=about, setup=setup, **keywords)
        )

    def points(self, evaluations: Sequence[Evaluation]) -> list[Array]:
        """Those at which derivatives were evaluated, without repeats."""
        points: list[Array] = []
        for evaluation in evaluations:
            if evaluation.name in self.traced:
                point = np.asarray(evaluation.args[0], dtype=float).ravel()
                is_last = bool(points) and point.tobytes() == points[-1].tobytes()
                if not is_last and position(point, points[-RECALLED:]) is None:
                    points.append(point)
        return points

    def __call__(self, run: Runner, case: Case, x0: Any = None, **keywords: Any) -> "Outcome":
        """A run that came back, having done some work of its own."""
        outcome = self.attempt(run, case, x0, **keywords)
        run.require_answer(outcome.seen)
        outcome.require_own_work()
        return outcome


@dataclass(frozen=True)
class Outcome:
    solver: Solver
    case: Case
    seen: Observation
    #: How many updates led to its x, if that is known without its path.
    made: int | None = None
    #: If x is no real vector, an example. Any such x is read as a vector of its real numbers.
    like: Array | None = None

    @cached_property
    def path(self) -> list[Array]:
        """The points at which the solver evaluated derivatives, without repeats."""
        return self.solver.points(self.seen.evaluations)

    @cached_property
    def value(self) -> Any:
        """What it returned."""
        if self.like is None or not isinstance(self.seen.value, list | tuple):
            return self.seen.value
        return [as_a_vector(item, self.like) for item in self.seen.value]

    @cached_property
    def _parts(self) -> tuple[Array | None, Any, int | None]:
        return unpack_answer(self.value, len(self.case.x0), bool(self.solver.success))

    @property
    def x(self) -> Array:
        if self._parts[0] is None:
            raise self._missing("a point x of the same length as x0", "returns no point")
        return self._parts[0]

    @property
    def flag(self) -> Any:
        if self._parts[1] is None:
            if self.solver.success:
                raise self._missing("a reason, which is a string", "returns no reason")
            raise self._missing("a True or False flag", "returns no flag")
        return self._parts[1]

    @property
    def claims_success(self) -> bool:
        """Like `converged`, but a missing flag or a crash claims nothing."""
        return self._parts[1] is not None and self.converged

    @property
    def converged(self) -> bool:
        return bool(self.flag == self.solver.success if self.solver.success else self.flag)

    @property
    def iterations(self) -> int:
        if self._parts[2] is None:
            raise self._missing("the number of iterations", "returns no count")
        return self._parts[2]

    @property
    def updates(self) -> int:
        """How many updates really led to the returned point."""
        index = position(self.x, self.path) if self.made is None else self.made
        return len(self.path) if index is None else index

    @property
    def has_stalled(self) -> bool:
        """It gave up after an update that went nowhere."""
        points = [np.ravel(e.args[0]) for e in self.seen.evaluations_of(self.solver.traced[-1])]
        is_repeat = len(points) > 1 and position(points[-1], points[-2:-1]) is not None
        is_overcounted = (self._parts[2] or 0) >= len(self.path)
        return is_repeat and is_overcounted and not self.claims_success

    def has_run_out(self, maxiter: int) -> bool:
        """Whether it says that it did, give or take an update."""
        return (self._parts[2] or 0) >= maxiter - 1

    def require_own_work(self) -> None:
        name = self.solver.name
        if not self.path:
            self.require_no_library()
            raise Failure(
                f"{name} never evaluated the {' or '.join(self.solver.traced)} that it was given.",
                "Check that your loop is entered, and calls the functions that are passed in.",
                "ignores the functions it is given",
            ).at(locate.first_of(locate.the_last_test, locate.the_return))

    def require_progress(self) -> None:
        """Keeps a constant answer from passing a check by doing nothing."""
        if len(self.path) < 2:
            self.require_no_library()
            repeats = len(self.seen.evaluations_of(self.solver.traced[0])) > MOST_IN_A_PASS
            repeats |= (self._parts[2] or 0) > 2 and len(self.seen.evaluations) > 2
            message = f"{self.solver.name} evaluated derivatives only at {show(self.path[0])}."
            if repeats:
                raise self.never_advances()
            raise (
                Failure(message, "It ended before it had used a second point. Check what ends it.")
                .at(locate.first_of(locate.the_last_test, locate.the_return))
                .called(TOO_SOON)
            )

    def never_advances(self) -> Failure:
        message = f"{self.solver.name} evaluated derivatives at {show(self.path[0])} in every pass."
        hint = "Each pass of the loop must start from the point that the last one reached."
        return Failure(message, hint, "x never advances").at(locate.repeats_of(""))

    def require_no_library(self, wrong_point: Array | None = None) -> None:
        """With a point, only a call that gave it counts: any other may be a comparison."""
        library = self.seen.calls("optimize")
        if library and (wrong_point is None or self._was_found_by_a_library(wrong_point)):
            failure = Failure(
                f"{self.solver.name} hands the job to {library[0].name} ({library[0].where}).",
                "This problem asks for a loop of your own; SciPy is only for comparison.",
                "hands the job to SciPy",
            )
            raise failure.but(where=library[0].where, kind=Kind.NOT_OWN)

    def _was_found_by_a_library(self, point: Array) -> bool:
        """The library evaluated it, and did not start from it."""
        tried = [np.ravel(each.args[0]) for each in self.seen.library_evaluations if each.args]
        near = [x.shape == point.shape and np.allclose(x, point, 1e-12, 1e-12) for x in tried]
        return any(near) and not near[0]

    def _missing(self, what: str, cause: str) -> Failure:
        return (
            Failure(
                f"Expected {self.solver.form}, but what came back does not hold {what}.",
                "Return these three on every way out of the function, success or not.",
                cause,
            )
            .about(self.seen)
            .at(locate.the_return)
            .called(WRONG_FORM)
        )


def position(point: Array, points: list[Array]) -> int | None:
    """Where `point` stands among `points`, allowing for rounding."""
    if not points:
        return None
    if math.isfinite(size := np.abs(point).max()):
        matches = np.abs(np.array(points) - point).max(axis=1) <= 1e-14 * (1 + size)
    else:
        matches = np.array([np.array_equal(point, other, equal_nan=True) for other in points])
    index = int(matches.argmax())
    return index if matches[index] else None


def as_array(value: Any, *shape: int) -> Array | None:
    """The value as real numbers of this shape, if it is that or differs by unit dimensions."""
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    fits = [n for n in array.shape if n != 1] == [n for n in shape if n != 1]
    return array.astype(float).reshape(shape) if fits and array.dtype.kind in "iuf" else None


def as_a_vector(item: Any, like: Array) -> Any:
    array = None if isinstance(item, int) else numbers(item)
    if array is None or array.shape != like.shape or not np.can_cast(array.dtype, like.dtype):
        return item
    return array.astype(like.dtype).ravel().view(float)


def is_count(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0


def unpack_answer(
    value: Any, n: int, has_reason: bool = False
) -> tuple[Array | None, Any, int | None]:
    """Find the point, the flag and the count, in any order."""
    items = list(value) if isinstance(value, list | tuple) else [value]
    if n > 1 and len(items) == n and all(isinstance(item, float) for item in items):
        items = [value]

    def take(matches: Any) -> Any:
        index = next((i for i, item in enumerate(items) if matches(item)), None)
        return None if index is None else items.pop(index)

    x = take(lambda item: not isinstance(item, int) and as_array(item, n) is not None)
    flag = take(lambda item: isinstance(item, str if has_reason else bool))
    if flag is None and len(items) == 2 and all(map(is_count, items)):
        flag = take(lambda item: item in (0, 1))
    iterations = take(is_count)
    return as_array(x, n), flag, None if iterations is None else int(iterations)
