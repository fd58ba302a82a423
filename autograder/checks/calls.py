"""One call of a lab's function, as an author wrote it down."""

import contextlib
import difflib
import inspect
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from autograder.checks import Lab, Observation, Problem, Runner, Setup
from autograder.checks.forms import numbers
from autograder.engine.errors import UsageError
from autograder.engine.judge.blame import solutions_fault
from autograder.engine.judge.scripts import as_a_scenario
from autograder.engine.lab.authors_fault import authors_line
from autograder.engine.lab.declared import constant_defaults, headings
from autograder.engine.sandbox.encoding import cannot_be_carried
from autograder.engine.sandbox.observation import Scenario

T = TypeVar("T")
#: Keywords that are the check's own, unless the function has a parameter of that name.
OPTIONS = ("tol", "within", "weight", "name", "hint", "function")
#: Those of some checks only. A function that takes any keyword gets these too.
OF_COMPARISONS, OF_ESTIMATES, OF_PLOTS = ("key", "rtol", "atol"), ("key",), ("data",)
#: A student's code may evaluate the test functions this many times as often as the solution.
SPARE_EVALUATIONS = 10
#: Each evaluation is a message to the grader. This is ample for one, on a slow machine.
SECONDS_AN_EVALUATION = 3e-4
FOR_THE_SOLUTION = Setup(max_evaluations=500_000, spare_seconds=120)
GENERATORS: dict[type, Callable[[int], Any]] = {
    np.random.Generator: np.random.default_rng,
    np.random.RandomState: np.random.RandomState,
    random.Random: random.Random,
}


@dataclass(frozen=True)
class Call:
    function: str
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]
    options: Mapping[str, Any]
    #: The author's line that made it.
    where: str
    parameters: tuple[str, ...] = ()
    #: The values of those that have a constant default.
    defaults: Mapping[str, Any] = field(default_factory=dict)
    scenario: Scenario | None = None
    seed: int = 0
    #: What is learnt from the solution is kept under it, and published if the check is public.
    label: str = ""

    @classmethod
    def of(
        cls,
        lab: Lab,
        problem: Problem,
        args: Sequence[Any],
        keywords: Mapping[str, Any],
        more_options: Sequence[str] = (),
    ) -> "Call":
        function = keywords.get("function")
        function = function if isinstance(function, str) else problem.functions[0]
        if function not in problem.functions:
            raise UsageError(f"{function} is not one of {', '.join(problem.functions)}.")
        if not (heading := headings(lab).get(function)):
            raise UsageError(f"{function} is a variable, so check it with a `scenario`.")
        names = tuple(p.arg for p in (*heading.posonlyargs, *heading.args, *heading.kwonlyargs))
        known = [*OPTIONS, *(() if heading.kwarg else more_options)]
        options = {key: v for key, v in keywords.items() if key in known and key not in names}
        kwargs = {key: value for key, value in keywords.items() if key not in options}
        if unknown := [key for key in kwargs if key not in names and not heading.kwarg]:
            raise _unknown(f"{function} has no parameter", unknown[0], [*names, *known])
        defaults = constant_defaults(heading)
        return cls(function, tuple(args), kwargs, options, authors_line(lab), names, defaults)

    @classmethod
    def of_a_scenario(
        cls, lab: Lab, problem: Problem, steps: Callable[..., Any], options: Mapping[str, Any]
    ) -> "Call":
        known = [*OPTIONS[:-1], *OF_COMPARISONS]
        if unknown := [key for key in options if key not in known]:
            raise _unknown("A scenario has no option", unknown[0], known)
        parameters = tuple(inspect.signature(steps).parameters)
        if not (own := [name for name in parameters if name in problem.functions]):
            names = " or ".join(problem.functions)
            raise UsageError(f"The scenario {steps.__name__} needs a parameter named {names}.")
        source, values = as_a_scenario(steps)
        scenario = Scenario(source, steps.__name__, parameters)
        return cls(own[0], (), values, options, authors_line(lab), scenario=scenario)

    def __post_init__(self) -> None:
        values = [value for value in (*self.args, *self.kwargs.values()) if not callable(value)]
        if not self.label and (kind := cannot_be_carried(values)):
            raise UsageError(f"An argument of type {kind} cannot be passed to a student's code.")
        if not callable(self.options.get("key", len)):
            raise UsageError("`key` must be a function of the result, as in key=sorted.")

    @property
    def values(self) -> dict[str, Any]:
        """By the parameter's name, however each is passed."""
        return {
            **self.defaults,
            **dict(zip(self.parameters, self.args, strict=False)),
            **self.kwargs,
        }

    def name_of(self, argument: int | str) -> str:
        if isinstance(argument, str):
            return argument
        return next(iter(self.parameters[argument:]), f"argument {argument + 1}")

    def with_values(self, **values: Any) -> "Call":
        args = (
            values.pop(name, old) for name, old in zip(self.parameters, self.args, strict=False)
        )
        new = (*args, *self.args[len(self.parameters) :])
        return replace(self, args=new, kwargs={**self.kwargs, **values})

    def seeded(self, seed: int, *, only_unseeded: bool = False) -> "Call":
        """With other random numbers, from the generator or the `seed` that it is passed too."""
        given = {} if only_unseeded else self.values
        fresh = {n: GENERATORS[type(v)](seed) for n, v in given.items() if type(v) in GENERATORS}
        fresh |= {"seed": seed} if type(given.get("seed")) is int else {}
        return replace(self.with_values(**fresh), seed=seed)

    def option(self, name: str, default: Any) -> Any:
        return self.options.get(name, default)

    def learnt(self, run: Runner, work_out: Callable[[], T], about: str = "answer") -> T:
        """What the solution gives. The student zip stores it, in place of the solution.

        It is worked out once, so each thing that one check learns needs its own `about`.
        """
        return run.solution.known(f"{about} {self.label}", work_out) if self.label else work_out()

    def by_the_solution(self, run: Runner, *, nudges: bool = False) -> Observation:
        setup = replace(FOR_THE_SOLUTION, seed=self.seed, scenario=self.scenario)
        return run.solution.call(self.function, *self._arguments(), setup, nudges=nudges)

    def answer(self, run: Runner) -> Observation:
        """The solution's. If it has none, that is the author's error."""
        if not (seen := self.by_the_solution(run)).returned:
            raise UsageError(solutions_fault(run.lab, seen, self.where))
        return seen

    def by_the_student(self, run: Runner, evaluations: int = 0) -> Observation:
        """`evaluations` is at how many numbers the solution evaluates the test functions."""
        setup = Setup(
            max_evaluations=Setup.max_evaluations + SPARE_EVALUATIONS * evaluations,
            spare_seconds=int(3 * evaluations * SECONDS_AN_EVALUATION),
            seed=self.seed,
            scenario=self.scenario,
        )
        return run.attempt_with(self.function, *self._arguments(), setup=setup)

    def _arguments(self) -> tuple[list[Any], dict[str, Any]]:
        def prepared(name: str, value: Any) -> Any:
            return as_test_function(name, value) if callable(value) else value

        names = [*self.parameters, *(f"f{n}" for n in range(len(self.args)))]
        kwargs = {name: prepared(name, value) for name, value in self.kwargs.items()}
        return [*map(prepared, names, self.args)], kwargs


def _unknown(opening: str, name: str, known: Sequence[str]) -> UsageError:
    near = difflib.get_close_matches(name, known, n=1)
    return UsageError(f"{opening} {name}." + (f" Did you mean {near[0]}?" if near else ""))


def evaluations_in(seen: Observation) -> int:
    """At how many numbers it evaluated the test functions."""
    made = [*seen.evaluations, *seen.library_evaluations]
    return sum(max((getattr(arg, "size", 1) for arg in e.args), default=1) for e in made)


def as_test_function(parameter: str, value: Any) -> Any:
    def evaluate(*args: Any, **kwargs: Any) -> Any:
        return _broadcasting(value, args, kwargs)

    evaluate.__name__ = parameter
    vars(evaluate)["__wrapped__"] = value
    return evaluate


def _broadcasting(function: Callable[..., Any], args: Sequence[Any], kwargs: Any) -> Any:
    """Sound code may pass a list for an array, or an array to `math.sin`."""
    args = [
        a if (array := numbers(a)) is None or not isinstance(a, list | tuple) else array
        for a in args
    ]
    try:
        return function(*args, **kwargs)
    except (TypeError, ValueError):
        if any(isinstance(arg, np.ndarray) for arg in args):
            with contextlib.suppress(Exception):
                return np.vectorize(lambda *point: float(function(*point, **kwargs)))(*args)
        raise
