"""Labs, problems, checks and failures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from autograder.checks.layout import Layout
from autograder.result import Paths
from autograder.sandbox.observation import Evaluation, Observation

#: As what a check `needs`: it is skipped if an earlier one found a different method altogether.
THE_METHOD = "the method"
SOLVER_RULES, ITERATING_RULES = "rules.md", "iterating.md"
#: The symptom of a wrong answer with no known cause. Those of one function are told as one.
WRONG_VALUE = "a wrong value"
CheckFunction = TypeVar("CheckFunction", bound=Callable[..., None])


@dataclass(frozen=True)
class Guide:
    """How far a run keeps to the method's path. It steers the search for a wrong formula."""

    #: How many steps of a run are right, and how many make a formula right.
    right_steps: Callable[[Observation], int]
    goal: int
    #: Makes a `Setup.is_astray` for one run.
    watch: Callable[[], Callable[[Evaluation], bool]]
    #: The named values that an attempt at this method computes. Without them it is another method.
    ingredients: tuple[str, ...] = ()
    #: Whether the lab names the values within a step. If not, a run that is given whole steps may
    #: part from the student's other variables, and so can show no further fault.
    names_every_value: bool = False


class Failure(Exception):
    """A check's verdict: what was wrong, a hint, and the mistake's name if it is certain."""

    def __init__(
        self, message: str, hint: str = "", cause: str = "", paths: Paths | None = None
    ) -> None:
        super().__init__(message)
        self.message, self.hint, self.cause, self.paths = message, hint, cause, paths
        #: What to call the fault if it has no `cause`.
        self.symptom = ""
        #: The call to quote, if it is not the latest one.
        self.seen: Observation | None = None
        #: The file and line of the fault, if that is known.
        self.where = ""
        #: Or else a way to find them in a recording of the call: see `explain/locate.py`.
        self.spot: Callable[[Any], Any] | None = None
        self.guide: Guide | None = None
        #: The run showed a different method, and not the right one with a fault in it.
        self.is_another_method = False
        #: False if an edit that passes would be luck, or would be another approach.
        self.may_be_a_slip = True
        #: It may come from a broken function of another problem, which could not be lent.
        self.may_be_inherited = False
        #: The share of the answer's numbers that were right all the same.
        self.right_share = 0.0

    def about(self, seen: Observation) -> "Failure":
        self.seen = seen
        return self

    def at(self, where: str | Callable[[Any], Any]) -> "Failure":
        if callable(where):
            self.spot = where
        else:
            self.where = where
        return self

    def called(self, symptom: str) -> "Failure":
        self.symptom = symptom
        return self

    def no_slip(self) -> "Failure":
        self.may_be_a_slip = False
        return self


class NoAnswer(Failure):
    """The call crashed or hung. That says nothing about the checks that rest on this one."""


class CannotJudge(Failure):
    """Another fault hides what this check looks for. It is skipped, and names no mistake."""


@dataclass(frozen=True)
class Tolerance:
    """A named bound, whose margins the audit measures."""

    name: str
    limit: float


def proves_edits(function: CheckFunction) -> CheckFunction:
    """Marks a check that, when `run.wants_proof`, tests an edit too well for luck to pass it."""
    vars(function)["proves_edits"] = True
    return function


@dataclass(frozen=True)
class Check:
    problem: "Problem"
    function: Callable[..., None]
    subject: tuple[Any, ...]
    weight: float
    needs: str = ""
    public: bool = False
    #: The file that lists it, from the top of the kit.
    file: str = ""

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def proves_edits(self) -> bool:
        return hasattr(self.function, "proves_edits")

    @property
    def title(self) -> str:
        return (self.function.__doc__ or self.name).strip().splitlines()[0]


@dataclass(frozen=True)
class Problem:
    number: int
    title: str
    functions: tuple[str, ...]
    #: Its own file in `public/` and in `hidden/`. Checks in other files are numbered after these.
    file: str = ""
    #: It was declared with `autograder.author`, so its checks know the answers but not the method.
    is_authors: bool = False

    def check(
        self, weight: float, *subject: Any, needs: str = "", explained_by: tuple[str, ...] = ()
    ) -> Callable[[Callable[..., None]], Check]:
        """Make a check of `function(run, *subject)`; its docstring is its title.

        It is skipped if the check that it `needs` found a mistake. `explained_by` is accepted and
        ignored: one failure is put down to another only when a run shows that.
        """
        return lambda function: Check(self, function, subject, weight, needs)

    def worth(
        self, weight: float, function: Callable[..., None], *subject: Any, **options: Any
    ) -> Check:
        """`check` as one line of a list, for a function that is already defined."""
        return self.check(weight, *subject, **options)(function)


@dataclass(frozen=True)
class Lab:
    title: str
    problems: tuple[Problem, ...]
    #: Files of `assignment/` that the student's code finds in its folder.
    data_files: tuple[str, ...] = ()
    # The catalog fills in the rest.
    name: str = ""
    checks: tuple[Check, ...] = ()
    #: The weight of all of a problem's checks, hidden ones too.
    weights: Mapping[int, float] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    #: Each function's parameters in the starter file: their names, and their defaults.
    signatures: Mapping[str, tuple[list[str], dict[str, Any]]] = field(default_factory=dict)
    #: Results of the right and of known wrong methods on the public problems, as plain data.
    answers: Mapping[str, Any] = field(default_factory=dict)
    #: Where its files lie. If it extends another lab, that one comes first.
    layouts: tuple[Layout, ...] = ()
    #: The files of its folder, besides public.py, that students get.
    helpers: tuple[str, ...] = ()
    #: The file of `assignment/` whose rules its handout gets, if any.
    rules: str = SOLVER_RULES

    @property
    def spec(self) -> str:
        """What `--lab` takes."""
        return self.layouts[-1].spec

    @property
    def functions(self) -> list[str]:
        return [function for problem in self.problems for function in problem.functions]

    def checks_of(self, problem: Problem) -> list[Check]:
        return [check for check in self.checks if check.problem == problem]
