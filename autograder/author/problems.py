"""The checks that an author can add to a problem."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from autograder.checks import (
    Check,
    Failure,
    Problem,
    Runner,
    agreeing,
    conduct,
    estimating,
    plotting,
)
from autograder.checks.calls import OF_COMPARISONS, OF_ESTIMATES, OF_PLOTS, Call, as_test_function
from autograder.checks.iterative import limited
from autograder.checks.iterative.verdicts import STEPS
from autograder.engine.errors import UsageError
from autograder.engine.lab.authors_fault import authors_line
from autograder.engine.lab.declared import current
from autograder.engine.lab.definitions import ITERATING_RULES, Mistake
from autograder.engine.lab.mistakes import with_mistake

CheckFunction = Callable[[Runner], None]


@dataclass(frozen=True)
class Checks:
    """Adds checks to one problem. Those made in public.py are public, and the rest hidden.

    A keyword goes to the student's function if that has a parameter of the name. Otherwise every
    check that is given arguments takes these:

    weight : float
        Its share of the problem's points, beside the other checks' weights. It is 1.
    hint : str
        Shown when it fails.
    name : str
        Its name in the settings. It is made from the title.
    function : str
        Which of the problem's functions to call. It is the first.
    """

    _problem: Problem

    def agrees(self, title: str, /, *args: Any, **keywords: Any) -> None:
        """On these arguments, the student's function must return what the solution's does.

        If the solution returns nothing and changes its arguments, those are compared.

        Parameters
        ----------
        title : str
            What students see, as in "Is exact on a cubic."
        *args, **keywords
            The function's arguments, and `weight`, `hint`, `name` and `function`.
        key : callable, optional
            Applied to both results before they are compared, as in `sorted`. If it returns a
            dictionary, the keys name the parts in the feedback.
        rtol, atol : float, optional
            Each entry may be off by ``atol + rtol * abs(expected)``, as in NumPy.
        within : float, optional
            The largest error, divided by 1 plus the largest expected entry.

        Examples
        --------
        >>> roots.agrees("Finds three.", [1, -6, 11, -6], key=sorted, rtol=1e-6)
        """
        self._add(title, self._call(title, args, keywords, OF_COMPARISONS), agreeing.check)

    def raises(self, title: str, error: type[Exception], /, *args: Any, **keywords: Any) -> None:
        """On these arguments, the student's function must raise this error.

        Parameters
        ----------
        title : str
            What students see.
        error : type
            Such as `ValueError`. An error that derives from it passes too.
        *args, **keywords
            The function's arguments, and `weight`, `hint`, `name` and `function`.

        Examples
        --------
        >>> simpson.raises("Rejects odd n.", ValueError, np.cos, 0, 1, n=5)
        """
        if not (isinstance(error, type) and issubclass(error, Exception)):
            raise UsageError("After its title, `raises` needs an error such as ValueError.")
        call = self._call(title, args, keywords, should_return=False)
        call = replace(call, options={**call.options, "error": error.__name__})
        self._add(title, call, conduct.raises)

    def estimates(self, title: str, /, *args: Any, **keywords: Any) -> None:
        """The function's random answer must lie within the spread of the solution's answers.

        Parameters
        ----------
        title : str
            What students see.
        *args, **keywords
            The function's arguments, and `weight`, `hint`, `name` and `function`. A generator, or
            a whole number named `seed`, is replaced in each run.
        key : callable, optional
            Applied to each result first, to sum up a sample by its mean, say.

        Examples
        --------
        >>> volume.estimates("Estimates a disc.", 2, 10_000)
        """
        self._add(title, self._call(title, args, keywords, OF_ESTIMATES), estimating.check)

    def plots(self, title: str, /, *args: Any, **keywords: Any) -> None:
        """The function must draw the solution's data, on its scales, and with its labels.

        These are three checks, with 0.6, 0.2 and 0.2 of the weight.

        Parameters
        ----------
        title : str
            What students see.
        *args, **keywords
            The function's arguments, and `weight`, `hint`, `name` and `function`.
        data : bool
            False leaves the data out, as for timings.

        Examples
        --------
        >>> order.plots("Plots error against step.", f, [4, 8, 16])
        """
        call = self._call(title, args, keywords, OF_PLOTS)
        for function, part, share in plotting.CHECKS:
            own_title = f"{title.rstrip('.')}: the {part}." if part else title
            self._add(own_title, call, function, f"_{part}" if part else "", share)

    def iterates(self, /, *args: Any, **keywords: Any) -> None:
        """Six checks of a method that takes tol and maxiter and returns (x, converged, iterations).

        They are of its steps, its return values, running out, its stopping rule, count and flag.

        Parameters
        ----------
        *args, **keywords
            The function's arguments, without `tol` and `maxiter`; and `weight` and `function`.
            From them the solution must need at least four steps.

        Examples
        --------
        >>> secant.iterates(lambda x: x**3 - 2, 3.0, 2.5)
        """
        declared = current()
        earlier = [check.name for check in declared.lab.checks_of(self._problem)]
        times = sum(name.startswith(STEPS) for name in earlier)
        suffix = f"_{times + 1}" if times else ""
        call = self._call(STEPS + suffix, args, keywords)
        method = limited.Method(
            call, {each.__name__: each.__name__ + suffix for each, _ in limited.CHECKS}
        )
        for function, weight in limited.CHECKS:
            named = _named(function, function.__name__ + suffix, function.__doc__ or "")
            declared.add(self._problem.worth(weight * call.option("weight", 1), named, method))
        declared.lab = replace(declared.lab, rules=declared.lab.rules or ITERATING_RULES)

    def scenario(self, weight: Any = 1, **options: Any) -> Any:
        """A decorator for a check that takes several steps, as one of a class does.

        The function's parameters name functions, classes or variables of the student's file, and
        its docstring is its title. It is run on the student's file and on the solution, and what
        it returns is compared, as by `agrees`.

        Parameters
        ----------
        weight : float
            Its share of the problem's points.
        **options
            `key`, `rtol`, `atol`, `within`, `hint` and `name`, as for `agrees`.

        Examples
        --------
        >>> @spline.scenario
        ... def adds_a_point(Spline):
        ...     '''Passes through a point that is added.'''
        ...     s = Spline(X, Y)
        ...     s.add(2.0, 3.0)
        ...     return s(2.0), s(2.5)
        """
        if callable(weight):
            return self.scenario()(weight)

        def add(steps: Callable[..., Any]) -> Callable[..., Any]:
            chosen = {"name": steps.__name__, "weight": weight, **options}
            call = Call.of_a_scenario(current().lab, self._problem, steps, chosen)
            title = steps.__doc__ or steps.__name__
            self._add(title, self._labelled(call, title), agreeing.check)
            return steps

        return add

    def mistake(self, words: str, old: str, new: str, *, cost: float | None = None) -> None:
        """Names a known mistake. Work that behaves just like it is told so. Only in hidden.py.

        Parameters
        ----------
        words : str
            What such work is told.
        old, new : str
            The mistake is the solution, with the text `old` replaced by `new` in this problem's
            functions and their helpers.
        cost : float, optional
            The points that such work loses. Without it, the mark is the usual one.

        Examples
        --------
        >>> stats.mistake("the population's deviation", "ddof=1", "ddof=0", cost=1.5)
        """
        declared = current()
        if declared.is_public:
            raise UsageError("A `mistake` quotes the solution, so it belongs in hidden.py.")
        if cost is not None and not (isinstance(cost, int | float) and cost >= 0):
            raise UsageError("The `cost` of a mistake is a number of points, such as 1.5.")
        lab, own = declared.lab, self._problem.functions
        source = with_mistake(lab.solution, own, {*lab.functions} - {*own}, old, new)
        new_one = Mistake(self._problem.number, str(words), source, cost, authors_line(lab))
        declared.lab = replace(lab, mistakes=(*lab.mistakes, new_one))

    def check(self, weight: Any = 1, *, needs: str = "") -> Any:
        """A decorator that makes a check of `function(run)`, whose docstring is its title.

        It calls the student's code with `run.call(name, *arguments)`, and fails by raising
        `Failure(what_was_wrong, hint)` or by an `assert`.

        Parameters
        ----------
        weight : float
            Its share of the problem's points.
        needs : str
            The name of an earlier check. This one is skipped if that one found a mistake.

        Examples
        --------
        >>> @simpson.check(2)
        ... def is_thrifty(run):
        ...     '''Evaluates f no more often than it must.'''
        ...     assert len(run.call("simpson", np.exp, 0, 1, n=8).evaluations) <= 9
        """
        if callable(weight):
            return self.check()(weight)

        def add(function: CheckFunction) -> Check:
            return current().add(self._problem.worth(weight, _own(function), needs=needs))

        return add

    def compare(self, run: Runner, /, *args: Any, **keywords: Any) -> None:
        """`agrees`, from inside a hidden check, which may draw its arguments from `run.rng`.

        Parameters
        ----------
        run : Runner
            The one that the check was given.
        *args, **keywords
            As for `agrees`, without the title.

        Examples
        --------
        >>> fit.compare(run, run.rng("fit").normal(size=(9, 4)), np.ones(9))
        """
        if not run.solution.is_at_hand:
            raise UsageError("`compare` needs the solution, so it belongs in hidden.py.")
        agreeing.check(run, Call.of(run.lab, self._problem, args, keywords, OF_COMPARISONS))

    def _call(
        self,
        title: str,
        args: tuple[Any, ...],
        keywords: dict[str, Any],
        more_options: tuple[str, ...] = (),
        should_return: bool = True,
    ) -> Call:
        call = Call.of(current().lab, self._problem, args, keywords, more_options)
        return self._labelled(call, title, should_return)

    def _labelled(self, call: Call, title: str, should_return: bool = True) -> Call:
        declared, name = current(), call.option("name", _name_from(title))
        if declared.is_public and declared.lab.assignment.files_named_in(call.values):
            raise UsageError("Students do not get hidden_data/, so this belongs in hidden.py.")
        options = {**call.options, "name": name}
        call = replace(call, options=options, label=f"{self._problem.number}.{name}")
        if should_return and declared.is_public:  # `keeps_arguments` makes these calls again.
            declared.calls.setdefault(self._problem.number, []).append(call)
        return call

    def _add(
        self,
        title: str,
        call: Call,
        function: Callable[[Runner, Call], None],
        suffix: str = "",
        share: float = 1,
    ) -> None:
        named = _named(function, call.options["name"] + suffix, title)
        current().add(self._problem.worth(share * call.option("weight", 1), named, call))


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

    check.__name__, check.__doc__, vars(check)["__wrapped__"] = name, title, function
    return check
