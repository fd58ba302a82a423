"""One call of a lab's function, as an author wrote it down."""

import contextlib
import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.author.comparing import numbers
from autograder.checks import Lab, Observation, Problem, Runner, Setup
from autograder.checks.authors_fault import authors_line, solutions_fault
from autograder.checks.declared import constant_defaults, headings
from autograder.errors import UsageError

#: Keywords that are the check's own, unless the function has a parameter of that name.
OPTIONS = ("tol", "within", "weight", "name", "hint", "function")
#: A student's code may evaluate the test functions this many times as often as the solution.
SPARE_EVALUATIONS = 10
#: Each evaluation is a message to the grader. This is ample for one, on a slow machine.
SECONDS_AN_EVALUATION = 3e-4
FOR_THE_SOLUTION = Setup(max_evaluations=500_000, spare_seconds=120)


@dataclass(frozen=True)
class Call:
    function: str
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]
    options: Mapping[str, Any]
    parameters: tuple[str, ...]
    #: The values of those that have a constant default, and the author's line that made the call.
    defaults: Mapping[str, Any]
    where: str

    @classmethod
    def of(
        cls, lab: Lab, problem: Problem, args: Sequence[Any], keywords: Mapping[str, Any]
    ) -> "Call":
        function = keywords.get("function")
        function = function if isinstance(function, str) else problem.functions[0]
        if function not in problem.functions:
            raise UsageError(f"{function} is not one of {', '.join(problem.functions)}.")
        heading = headings(lab)[function]
        names = tuple(p.arg for p in (*heading.posonlyargs, *heading.args, *heading.kwonlyargs))
        options = {key: v for key, v in keywords.items() if key in OPTIONS and key not in names}
        kwargs = {key: value for key, value in keywords.items() if key not in options}
        for key in kwargs:
            if key not in names and not heading.kwarg:
                near = difflib.get_close_matches(key, [*names, *OPTIONS], n=1)
                advice = f" Did you mean {near[0]}?" if near else ""
                raise UsageError(f"{function} has no parameter {key}.{advice}")
        return cls(
            function,
            tuple(args),
            kwargs,
            options,
            names,
            constant_defaults(heading),
            authors_line(lab),
        )

    @property
    def values(self) -> dict[str, Any]:
        """By the parameter's name, however each is passed."""
        return {
            **self.defaults,
            **dict(zip(self.parameters, self.args, strict=False)),
            **self.kwargs,
        }

    def with_values(self, **values: Any) -> "Call":
        args = (
            values.pop(name, old) for name, old in zip(self.parameters, self.args, strict=False)
        )
        new = (*args, *self.args[len(self.parameters) :])
        return replace(self, args=new, kwargs={**self.kwargs, **values})

    def option(self, name: str, default: Any) -> Any:
        return self.options.get(name, default)

    def by_the_solution(self, run: Runner, *, nudges: bool = False) -> Observation:
        args, kwargs = self._arguments()
        return run.solution.call(self.function, args, kwargs, FOR_THE_SOLUTION, nudges=nudges)

    def answer(self, run: Runner) -> Observation:
        """The solution's. If it has none, that is the author's error."""
        if not (seen := self.by_the_solution(run)).returned:
            raise UsageError(solutions_fault(run.lab, seen, self.where))
        return seen

    def by_the_student(self, run: Runner, evaluations: int = 0) -> Observation:
        """`evaluations` is at how many numbers the solution evaluates the test functions."""
        spare = SPARE_EVALUATIONS * evaluations
        setup = Setup(
            max_evaluations=Setup.max_evaluations + spare,
            spare_seconds=int(3 * evaluations * SECONDS_AN_EVALUATION),
        )
        seen = run.attempt_with(self.function, *self._arguments(), setup=setup)
        if seen.axes and run.problem not in run.pictures:
            run.keep_pictures()
        return seen

    def _arguments(self) -> tuple[list[Any], dict[str, Any]]:
        def prepared(name: str, value: Any) -> Any:
            return as_test_function(name, value) if callable(value) else value

        names = [*self.parameters, *(f"f{n}" for n in range(len(self.args)))]
        kwargs = {name: prepared(name, value) for name, value in self.kwargs.items()}
        return [*map(prepared, names, self.args)], kwargs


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
