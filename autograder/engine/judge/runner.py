"""A check's way to the student's code."""

import contextlib
import functools
import warnings
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from autograder.engine.judge.bans import Breach, breaches_in
from autograder.engine.judge.crashes import explain
from autograder.engine.judge.words import call_text
from autograder.engine.lab.definitions import Failure, Lab, Tolerance
from autograder.engine.sandbox.observation import Observation, Setup
from autograder.engine.sandbox.session import Session

if TYPE_CHECKING:
    from autograder.engine.diagnosis.solution import Solution

T = TypeVar("T")
PLAIN = Setup()


class Runner:
    #: Labs that were written for earlier releases read it.
    wants_proof = False
    #: False while it runs a variant that the grader edited.
    runs_the_submission = True

    def __init__(
        self, session: Session, lab: Lab, seed: int, solution: "Solution", *, pictures: bool = False
    ) -> None:
        self.lab, self.seed, self.session, self.solution = lab, seed, session, solution
        #: The numbers of the problems whose checks have been run.
        self.problems: set[int] = set()
        self.wants_pictures = pictures
        #: The number of the problem, and the name of the check, that is being run.
        self.problem, self.check = 0, ""
        #: For each problem, the forbidden calls that its code has made.
        self.breaches: defaultdict[int, list[Breach]] = defaultdict(list)
        self.latest: Observation | None = None
        #: The earlier failure of this problem that the running check last learnt of, if any.
        self.looked_past: str | None = None
        self.failed_checks: set[tuple[int, str]] = set()
        #: For each (problem, check) that failed, why, and the name of the mistake if it is known.
        self.failures: dict[tuple[int, str], Failure] = {}
        self.causes: dict[tuple[int, str], str] = {}
        #: Each (problem, check) that compared the code's numbers with the right ones.
        self.measured: set[tuple[int, str]] = set()
        #: For each (problem, what a check may need), the number of the check that found a mistake.
        self.unmet_needs: dict[tuple[int, str], str] = {}
        #: For each function, how it departs from the starter file or the allowed packages.
        self.departures: defaultdict[str, dict[str, None]] = defaultdict(dict)
        #: For each problem, those departures that the grader worked round by a guess.
        self.guesses: defaultdict[int, dict[str, None]] = defaultdict(dict)
        #: For each (problem, check) that failed, the hint that the lab's author wrote for it.
        self.authors_hints: dict[tuple[int, str], str] = {}
        self.crashed_late: list[Observation] = []
        self.pictures: dict[int, list[bytes]] = {}
        self._pictured: Observation | None = None
        #: The functions that were lent to the call that drew each problem's pictures.
        self.drawn_with: dict[int, str] = {}
        #: Each comparison made, as (tolerance, error).
        self.measurements: list[tuple[Tolerance, float]] = []
        #: Prepares each function that a check passes, given the name of its parameter.
        self.test_function = _with_a_name
        self.memory: dict[Any, tuple[Any, Observation | None]] = {}

    def attempt(
        self, function: str, /, *args: Any, about: str = "", setup: Setup = PLAIN, **kwargs: Any
    ) -> Observation:
        """Call a student's function, and report whatever happens."""
        return self.attempt_with(function, args, kwargs, about, setup)

    def attempt_with(
        self,
        function: str,
        args: Sequence[Any],
        kwargs: Mapping[str, Any],
        about: str = "",
        setup: Setup = PLAIN,
    ) -> Observation:
        names = [*self.lab.signatures.get(function, ([],))[0], *(f"f{n}" for n in range(len(args)))]
        args = tuple(map(self._prepared, names, args))
        kwargs = {name: self._prepared(name, value) for name, value in kwargs.items()}
        seen = self.latest = self._observe(function, args, kwargs, setup)
        seen.text, seen.arguments = call_text(function, args, kwargs, about), (args, kwargs)
        if setup.scenario:
            seen.text = f"{setup.scenario.name}({', '.join(setup.scenario.parameters)})"
        if seen.forbidden:
            problem = self.lab.problems[self.problem - 1]
            self.breaches[self.problem] += breaches_in(seen, self.lab, problem, self.check)
        if seen.axes and self.problem not in self.pictures:
            self.keep_pictures()
        lacking = [
            f"{function} uses {name}, which this lab does not offer." for name in seen.lacking
        ]
        is_confirmed = seen.returned or not seen.unfilled  # Or else it was not worked round.
        departures = seen.departures if is_confirmed else []
        self.departures[function] |= dict.fromkeys([*departures, *lacking])
        self.guesses[self.problem] |= dict.fromkeys(seen.guesses)
        return seen

    def _prepared(self, parameter: str, value: Any) -> Any:
        return self.test_function(parameter, value) if callable(value) else value

    def _observe(
        self, function: str, args: Sequence[Any], kwargs: Mapping[str, Any], setup: Setup
    ) -> Observation:
        return self.session.call(function, args, kwargs, setup)

    def call(self, function: str, /, *args: Any, **kwargs: Any) -> Observation:
        """Like `attempt`, but a crash or a hang fails the check."""
        return self.require_answer(self.attempt(function, *args, **kwargs))

    def require_answer(self, seen: Observation) -> Observation:
        self.latest = seen
        if not seen.returned:
            raise explain(seen)
        return seen

    def grade_despite_crash(self, seen: Observation) -> None:
        """It crashed after doing some work. Whatever it then lacks is put down to the crash."""
        if seen.stopped:
            self.require_answer(seen)
        if seen.crash:
            self.crashed_late.append(seen)

    def rng(self, purpose: str) -> np.random.Generator:
        """Random numbers that depend only on the course seed and their purpose."""
        return seeded_rng(self.seed, purpose)

    def within(self, tolerance: Tolerance, error: float) -> bool:
        self.measurements.append((tolerance, float(error)))
        return bool(error <= tolerance.limit)

    def failed(self, check: str, problem: int | None = None) -> bool:
        """Whether an earlier check failed, so that this one can look past the same mistake."""
        has_failed = (problem or self.problem, check) in self.failed_checks
        if has_failed:
            self.looked_past = check if problem in (None, self.problem) else ""
        return has_failed

    def keep_pictures(self) -> None:
        """Put the latest call's figures in the report."""
        is_new = self.wants_pictures and self.latest is not self._pictured
        if is_new and (images := self.session.pictures()):
            self.pictures[self.problem], self._pictured = images, self.latest
            lent = self.latest.setup.stand_ins if self.latest else {}
            self.drawn_with[self.problem] = " and ".join(lent)


def _with_a_name(parameter: str, value: Any) -> Any:
    """Calls are recorded by name, and a lambda or a `functools.partial` has none."""
    if getattr(value, "__name__", "").isidentifier():
        return value

    def named(*args: Any, **kwargs: Any) -> Any:
        return value(*args, **kwargs)

    named.__name__, vars(named)["__wrapped__"] = parameter, value
    return named


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Wrong code hands the test functions NaN, infinities and complex numbers."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Casting complex")
        yield


def seeded_rng(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def once(function: Callable[..., T]) -> Callable[..., T]:
    """Run `function(run, ...)` once a submission, however many checks ask for its outcome."""

    @functools.wraps(function)
    def remembered(run: Runner, *args: Any) -> T:
        if (function, args) not in run.memory:
            try:
                outcome: Any = function(run, *args)
            except Failure as failure:
                outcome = failure
            run.memory[function, args] = outcome, run.latest
        outcome, run.latest = run.memory[function, args]
        if isinstance(outcome, Failure):
            raise outcome
        return outcome

    return remembered
