"""All that the author of a lab needs. `docs/extending.md` has the examples."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from autograder.author import agreeing, iterating
from autograder.author.calls import Call, as_test_function
from autograder.checks import Check, Failure, Lab, Problem, Runner, show
from autograder.checks.catalog import lab_names, load_lab
from autograder.checks.declared import current, headings
from autograder.checks.definitions import ITERATING_RULES, SOLVER_RULES
from autograder.checks.layout import PRIVATE
from autograder.errors import UsageError

__all__ = ["Failure", "Runner", "lab", "problem", "show"]

CheckFunction = Callable[[Runner], None]


@dataclass(frozen=True)
class Checks:
    """Adds checks to one problem. Those made in public.py are public, and the rest hidden."""

    _problem: Problem

    def agrees(self, title: str, /, *args: Any, **keywords: Any) -> None:
        """On these arguments, the student's function must return what the solution's does."""
        call = Call.of(current().lab, self._problem, args, keywords)
        name = call.option("name", _name_from(title))
        key = f"{self._problem.number}.{name}"
        self._add(name, title, call, lambda run: agreeing.check(run, call, key))

    def raises(self, title: str, error: type[Exception], /, *args: Any, **keywords: Any) -> None:
        """On these arguments, the student's function must raise this error."""
        if not (isinstance(error, type) and issubclass(error, Exception)):
            raise UsageError("After its title, `raises` needs an error such as ValueError.")
        call = Call.of(current().lab, self._problem, args, keywords)
        name = call.option("name", _name_from(title))
        self._add(name, title, call, lambda run: agreeing.check_raises(run, call, error.__name__))

    def iterates(self, /, *args: Any, **keywords: Any) -> None:
        """The ready checks of a method that takes tol and maxiter, on these arguments."""
        declared = current()
        call = Call.of(declared.lab, self._problem, args, keywords)
        earlier = [check.name for check in declared.lab.checks_of(self._problem)]
        times = sum(name.startswith(iterating.STEPS) for name in earlier)
        suffix = f"_{times + 1}" if times else ""
        method = iterating.Method(call, suffix)
        for function, weight in iterating.CHECKS:
            named = _named(function, function.__name__ + suffix, function.__doc__ or "")
            declared.add(self._problem.worth(weight * call.option("weight", 1), named, method))
        declared.lab = replace(declared.lab, rules=declared.lab.rules or ITERATING_RULES)

    def check(self, weight: Any = 1, *, needs: str = "") -> Any:
        """Makes a check of `function(run)`, whose docstring is its title."""
        if callable(weight):
            return self.check()(weight)

        def add(function: CheckFunction) -> Check:
            return current().add(self._problem.worth(weight, _own(function), needs=needs))

        return add

    def compare(self, run: Runner, /, *args: Any, **keywords: Any) -> None:
        """`agrees`, from inside a hidden check, which may draw its arguments from `run.rng`."""
        if not run.solution.is_at_hand:
            raise UsageError("`compare` needs the solution, so it belongs in hidden.py.")
        agreeing.check(run, Call.of(run.lab, self._problem, args, keywords))

    def _add(self, name: str, title: str, call: Call, function: CheckFunction) -> None:
        current().add(self._problem.worth(call.option("weight", 1), _named(function, name, title)))


@dataclass(frozen=True)
class Base:
    """The lab that is being extended."""

    _lab: Lab

    def problem(self, number: int) -> Checks:
        for each in self._lab.problems:
            if each.number == number:
                return Checks(each)
        raise UsageError(f"{self._lab.name} has no Problem {number}.")


def problem(title: str, *functions: str) -> Checks:
    """Declares the next problem, and the functions of solution.py that students write for it."""
    declared = current()
    if not declared.is_public:
        raise UsageError("Declare each problem in public.py, and import it: from public import ...")
    if not functions or not all(isinstance(name, str) for name in functions):
        raise UsageError('Name its function in quotes, as in problem("Bisection", "bisect").')
    for name in functions:
        if name in declared.lab.functions:
            raise UsageError(f"{name} is in an earlier problem already.")
        if not declared.is_published and name not in headings(declared.lab):
            raise UsageError(f"solution.py has no `def {name}`.")
    new = Problem(len(declared.lab.problems) + 1, title, functions)
    declared.lab = replace(declared.lab, problems=(*declared.lab.problems, new))
    return Checks(new)


def lab(*, extends: str = "", helpers: Sequence[str] = (), solver_rules: bool = False) -> Base:
    """`helpers` names the other files that public.py needs. Students get them too."""
    declared = current()
    own, helpers = declared.lab, (helpers,) if isinstance(helpers, str) else tuple(helpers)
    if not declared.is_public or (extends and own.problems):
        raise UsageError("Call lab(...) in public.py, before the first problem.")
    folder = own.layouts[-1].folder
    for name in helpers:
        path = (folder / name).resolve()
        if not path.is_file() or not path.is_relative_to(folder):
            raise UsageError(f"The helper {name} is no file in {folder}.")
        if path.name.lower() in PRIVATE:
            raise UsageError(f"{name} cannot be a helper, since students get every helper.")
    if extends:
        if extends not in lab_names():
            raise UsageError(f"A lab can extend one of: {', '.join(lab_names())}.")
        base = load_lab(extends)
        layouts = (*base.layouts, *own.layouts)
        own = replace(base, name=own.name, title=own.title or base.title, layouts=layouts)
    rules = SOLVER_RULES if solver_rules else own.rules
    declared.lab = replace(own, helpers=(*own.helpers, *helpers), rules=rules)
    return Base(declared.lab)


def _own(function: CheckFunction) -> CheckFunction:
    """An author's check may use `assert`, and its test functions are as lenient as any."""

    @functools.wraps(function)
    def check(run: Runner) -> None:
        run.test_function, before = as_test_function, run.test_function
        try:
            function(run)
        except AssertionError as error:
            title = function.__doc__ or function.__name__
            raise Failure(str(error).strip()[:600] or f"This does not hold: {title}") from None
        finally:
            run.test_function = before

    return check


def _name_from(title: str) -> str:
    if not isinstance(title, str):
        raise UsageError('A check begins with its title, such as "Is exact on a cubic."')
    return "_".join(re.findall(r"[^\W_]+", title.lower())) or "check"


def _named(function: Callable[..., None], name: str, title: str) -> Callable[..., None]:
    def check(*args: Any) -> None:
        function(*args)

    check.__name__, check.__doc__ = name, title
    return check
