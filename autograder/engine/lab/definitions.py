"""Labs, problems, checks and failures."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Final, TypeVar

from autograder.engine.intake.files import File
from autograder.engine.intake.program import Intake, take_in
from autograder.engine.lab.layout import Layout
from autograder.engine.result import Paths
from autograder.engine.sandbox.observation import Observation
from autograder.engine.sandbox.session import Assignment

#: As what a check `needs`: it is skipped if an earlier one found a different method altogether.
THE_METHOD = "the method"
SOLVER_RULES, ITERATING_RULES = "rules.md", "iterating.md"
#: The symptom of a wrong answer with no known cause. Those of one function are told as one.
WRONG_VALUE = "a wrong value"
WRONG_FORM = "wrong type or shape"
AFailure = TypeVar("AFailure", bound="Failure")
CheckFunction = TypeVar("CheckFunction", bound=Callable[..., None])


class Kind(enum.Enum):
    """What a failure shows of the work as a whole."""

    #: Nothing: the method may be there, with a fault that an edit would mend.
    SLIP = enum.auto()
    #: An edit that passed would be luck, or would be another approach.
    NO_SLIP = enum.auto()
    ANOTHER_METHOD = enum.auto()
    #: The answer comes from a library.
    NOT_OWN = enum.auto()

    @property
    def may_be_mended(self) -> bool:
        return self in (Kind.SLIP, Kind.ANOTHER_METHOD)


@dataclass(eq=False)
class Failure(Exception):
    """A check's verdict. It never changes: each method gives a copy.

    Parameters
    ----------
    message : str
        What was wrong, as in "f was evaluated at 12 points, not 9."
    hint : str
        Where to look, without giving the cure.
    cause : str
        The mistake's name, if that is certain.
    paths : Paths, optional
        A solver's iterates beside the right ones, for the report to draw.
    """

    message: Final[str]
    hint: Final[str] = ""
    cause: Final[str] = ""
    paths: Final[Paths | None] = None
    #: What to call the fault if it has no `cause`.
    symptom: Final[str] = ""
    kind: Final[Kind] = Kind.SLIP
    #: The call to quote, if it is not the latest one.
    seen: Final[Observation | None] = None
    #: The fault's line, if that is known; and a way to find it in a recording: see `locate.py`.
    where: Final[str] = ""
    spot: Final[Callable[[Any], Any] | None] = None

    def __str__(self) -> str:
        return self.message

    def but(self: AFailure, **changes: Any) -> AFailure:
        copy = Exception.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy

    def about(self: AFailure, seen: Observation) -> AFailure:
        return self.but(seen=seen)

    def at(self: AFailure, where: str | Callable[[Any], Any]) -> AFailure:
        return self.but(spot=where) if callable(where) else self.but(where=where)

    def called(self: AFailure, symptom: str) -> AFailure:
        return self.but(symptom=symptom)

    def no_slip(self: AFailure) -> AFailure:
        return self.but(kind=Kind.NO_SLIP)

    def is_like(self, other: "Failure") -> bool:
        """Whether two programs failed a check in just the same way."""
        crash, others = (each.seen and each.seen.crash for each in (self, other))
        return crash.kind == others.kind if crash and others else self.message == other.message


@dataclass(eq=False)
class Several(Failure):
    """With the separate faults that the same check found."""

    others: Final[tuple[Failure, ...]] = ()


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
    """Does nothing. Labs that were written for earlier releases use it."""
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
    def title(self) -> str:
        return (self.function.__doc__ or self.name).strip().splitlines()[0]


@dataclass(frozen=True)
class Problem:
    number: int
    title: str
    functions: tuple[str, ...]
    #: Its own file in `public/` and in `hidden/`. Checks in other files are numbered after these.
    file: str = ""
    #: Each name that its code must not call, with the share of its points that a call costs.
    forbidden: tuple[tuple[str, float], ...] = ()
    keeps_arguments: bool = False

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
class Mistake:
    """One that the lab's author knows, and has words for."""

    problem: int
    words: str
    #: The whole solution, with the mistake in it.
    source: str
    #: In points. With None, the mark is the usual one.
    cost: float | None
    #: The author's line that declared it.
    where: str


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
    #: Those of its problems' `functions` that are variables.
    variables: tuple[str, ...] = ()
    mistakes: tuple[Mistake, ...] = ()
    hidden_files: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def spec(self) -> str:
        """What `--lab` takes."""
        return self.layout.spec

    @property
    def layout(self) -> Layout:
        """Its own, and not that of a lab which it extends."""
        return self.layouts[-1]

    @property
    def is_built_in(self) -> bool:
        return self.layout.is_built_in

    @property
    def functions(self) -> list[str]:
        return [function for problem in self.problems for function in problem.functions]

    @property
    def solution(self) -> str:
        """Its text. The student zip has none."""
        return "\n\n".join(filter(None, (layout.solution_text for layout in self.layouts)))

    @property
    def assignment(self) -> Assignment:
        functions = [name for name in self.functions if name not in self.variables]
        bans = sorted({name for problem in self.problems for name, _ in problem.forbidden})
        return Assignment(
            self.name, functions, self.files, self.signatures, bans, self.hidden_files
        )

    def take_in(self, files: list[File], named: str = "") -> Intake:
        """Picks the file to grade. If one is `named`, no other can be chosen."""
        return take_in(files, self.name, self.functions, named, self.signatures)

    def checks_of(self, problem: Problem) -> list[Check]:
        return [check for check in self.checks if check.problem == problem]
