"""One call of a lab's function, as an author wrote it down."""

import contextlib
import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.author.values import numbers
from autograder.checks import Lab, Observation, Problem, Runner, Setup
from autograder.checks.authors_fault import call_solution
from autograder.checks.declared import headings
from autograder.errors import UsageError

#: Keywords that are the check's own, unless the function has a parameter of that name.
OPTIONS = ("tol", "within", "weight", "name", "hint", "function")
#: A student's code may evaluate the test functions this many times as often as the solution.
SPARE_EVALUATIONS = 10


@dataclass(frozen=True)
class Call:
    function: str
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]
    options: Mapping[str, Any]
    parameters: tuple[str, ...]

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
        return cls(function, tuple(args), kwargs, options, names)

    @property
    def given(self) -> list[Any]:
        return [value for value in (*self.args, *self.kwargs.values()) if not callable(value)]

    def option(self, name: str, default: Any) -> Any:
        return self.options.get(name, default)

    def of_the_solution(self, lab: Lab, **more: Any) -> tuple[Any, int]:
        """What it returns, and at how many numbers it evaluates the test functions."""
        sizes: list[int] = []

        def counted(function: Callable[..., Any]) -> Callable[..., Any]:
            def evaluate(*args: Any, **kwargs: Any) -> Any:
                sizes.append(max((getattr(arg, "size", 1) for arg in args), default=1))
                return _broadcasting(function, args, kwargs)

            return evaluate

        args, kwargs = self._arguments(lambda name, function: counted(function), more)
        return call_solution(lab, self.function, args, kwargs), sum(sizes)

    def of_the_student(
        self, run: Runner, evaluations: int = 0, lent: Mapping[str, Any] | None = None, **more: Any
    ) -> Observation:
        spare = SPARE_EVALUATIONS * evaluations
        setup = Setup(
            watch=tuple(lent or ()),
            stand_ins=lent or {},
            real_calls=10**6,
            max_evaluations=Setup.max_evaluations + spare,
            max_trial_evaluations=Setup.max_trial_evaluations + spare,
        )
        args, kwargs = self._arguments(as_test_function, more)
        seen = run.attempt_with(self.function, args, kwargs, setup=setup)
        if seen.axes and run.problem not in run.pictures:
            run.keep_pictures()
        return seen

    def _arguments(
        self, wrap: Callable[[str, Any], Any], more: Mapping[str, Any]
    ) -> tuple[list[Any], dict[str, Any]]:
        names = [*self.parameters, *(f"f{n}" for n in range(len(self.args)))]
        args = [wrap(n, v) if callable(v) else v for n, v in zip(names, self.args, strict=False)]
        return args, {
            n: wrap(n, v) if callable(v) else v for n, v in {**self.kwargs, **more}.items()
        }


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
