"""What the judge asks of a worker, and what it learns from one call."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.engine.place import NOWHERE, Place

NODES_A_BLOCK = 100_000


@dataclass(frozen=True)
class Scenario:
    """A function of the lab's that the worker runs. The call's keywords are its globals."""

    source: str
    name: str
    #: The functions, classes and variables of the student's file that it is handed.
    parameters: tuple[str, ...]


@dataclass(frozen=True)
class Setup:
    """The conditions under which one call runs."""

    #: Files to put in the worker's folder. The lab's other data files are then restored too.
    files: Mapping[str, bytes] = field(default_factory=dict)
    #: The student's functions whose calls are recorded and timed, as SciPy's solvers then are.
    watch: tuple[str, ...] = ()
    #: Functions that the judge lends, in place of watched ones.
    stand_ins: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    #: Keywords to force on library routines, by names such as "scipy.optimize.leastsq".
    forced: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    #: After this many calls, a watched function replays the results of its latest real runs.
    real_calls: int = 1000
    max_evaluations: int = 1500
    measure_memory: bool = False
    #: Load the student's file afresh once `files` are in place, for code that reads them at once.
    reload: bool = False
    #: Labs that were written for earlier releases may set it. It does nothing.
    max_trial_evaluations: int = 600
    #: Time beyond the usual limit, for a call whose test functions are evaluated very often.
    spare_seconds: float = 0.0
    #: Of every random generator that the code does not seed itself.
    seed: int = 0
    scenario: Scenario | None = None


@dataclass(frozen=True)
class Crash:
    kind: str
    message: str
    where: Place = NOWHERE
    source: str = ""
    #: The names of its class and of those that it derives from.
    kinds: str = ""

    def is_a(self, kind: str) -> bool:
        return kind in (self.kind, *self.kinds.split())

    def __str__(self) -> str:
        error = f"{self.kind}: {self.message}" if self.message else self.kind
        return f"{error}\n  {self.where}: {self.source}" if self.where else error


@dataclass(frozen=True)
class Evaluation:
    """One call of a callback. The judge records these itself, so they cannot be forged."""

    name: str
    args: tuple[Any, ...]
    value: Any


@dataclass(frozen=True)
class LibraryCall:
    """One call of a watched function, a linear algebra routine or a SciPy solver."""

    name: str
    group: str
    args: list[Any]
    kwargs: dict[str, Any]
    where: Place
    result: Any = None
    seconds: float = 0.0
    iterations: int | None = None
    #: How many times in a row this same call was made.
    times: int = 1
    #: The function did not run; an earlier call's result was handed back.
    replayed: bool = False


@dataclass(frozen=True)
class ForbiddenCall:
    #: The name that the lab forbids. It may be that of a whole module.
    ban: str
    #: The graded function or class that made the call, directly or through a helper.
    made_in: str
    where: Place
    name: str


@dataclass(frozen=True)
class Series:
    points: np.ndarray
    colours: list[str]
    joined: bool
    where: Place = NOWHERE


@dataclass(frozen=True)
class Axes:
    figure: int
    scales: tuple[str, str]
    labels: tuple[str, str]
    #: Text and colour of each legend entry.
    legend: list[tuple[str, str]]
    series: list[Series]
    #: Points along each contour level, and whether it bounds a filled band.
    contours: list[tuple[np.ndarray, bool]]
    #: The tail and the head of each arrow.
    arrows: list[np.ndarray] = field(default_factory=list)
    has_an_image: bool = False


@dataclass(frozen=True)
class Record:
    """What the parts of the code did, as the worker's recorder tells it."""

    #: The number of each node that ran, in order. An index into this is a position.
    order: list[int]
    #: False if the run was too long, so that its end is missing.
    is_whole: bool
    #: For some positions, the value and the identity of the object that held it.
    values: Mapping[int, tuple[Any, int]]
    #: The position at which each evaluation was made, and at which each argument first changed.
    evaluated_at: list[int]
    changed_at: Mapping[int | str, int]


@dataclass
class Observation:
    function: str
    #: The call, as the student would write it.
    text: str = ""
    #: The arguments that the judge passed, by position and by name.
    arguments: tuple[Sequence[Any], Mapping[str, Any]] = field(default_factory=lambda: ((), {}))
    setup: Setup = Setup()
    value: Any = None
    crash: Crash | None = None
    #: Why the worker was lost: time, evaluations, budget, disk, threads, died or garbled.
    #: Or, in the search for a slip, that the run was abandoned.
    stopped: str | None = None
    seconds_allowed: float = 0.0
    evaluations: list[Evaluation] = field(default_factory=list)
    #: The evaluations that SciPy's solvers made, which are not the student's own steps.
    library_evaluations: list[Evaluation] = field(default_factory=list)
    library: list[LibraryCall] = field(default_factory=list)
    axes: list[Axes] = field(default_factory=list)
    printed: str = ""
    #: Positions of the arguments that the call changed.
    changed: list[int] = field(default_factory=list)
    #: What each argument that it changed then held, by its position or its keyword.
    after: dict[int | str, Any] = field(default_factory=dict)
    forbidden: list[ForbiddenCall] = field(default_factory=list)
    #: Arguments that the student's signature does not take under their stated names.
    unaccepted: list[str] = field(default_factory=list)
    #: Parameters of its own that it requires, and that were given None.
    unfilled: list[str] = field(default_factory=list)
    #: A sentence on each other way in which its name or parameters differ from the stated ones.
    departures: list[str] = field(default_factory=list)
    #: Those of them that the grader worked round by a guess.
    guesses: list[str] = field(default_factory=list)
    #: The decorative packages that it used, and that the grader does not have.
    lacking: list[str] = field(default_factory=list)
    peak_bytes: int = 0
    #: How many lines ran, if the run was bounded.
    steps: int = 0
    record: Record | None = None
    #: The numbers that it held.
    numbers: np.ndarray = field(default_factory=lambda: np.zeros(0))
    #: The first error that a test function raised, here in the judge.
    callback_error: Exception | None = None

    @property
    def returned(self) -> bool:
        return not (self.crash or self.stopped)

    @property
    def evaluated(self) -> int:
        """How often the test functions were called, by the student's code or by a library."""
        return len(self.evaluations) + len(self.library_evaluations)

    def calls(self, *groups: str) -> list[LibraryCall]:
        return [call for call in self.library if call.group in groups]

    def evaluations_of(self, name: str) -> list[Evaluation]:
        return [evaluation for evaluation in self.evaluations if evaluation.name == name]

    def absorb(self, report: dict[str, Any]) -> None:
        """Take in a worker's report. It is untrusted, so each field is forced to its type."""
        self.value = report.get("value")
        self.crash = read_crash(report.get("crash"))
        self.printed = str(report.get("printed", ""))
        self.after = dict(report.get("changed", {}))
        self.changed = [position for position in self.after if isinstance(position, int)]
        self.forbidden = [
            ForbiddenCall(ban, made_in, Place(where), name)
            for ban, made_in, where, name in map(read_texts, report.get("forbidden", ()))
        ]
        self.unaccepted = read_texts(report.get("unaccepted"))
        self.unfilled = read_texts(report.get("unfilled"))
        self.departures = read_texts(report.get("departures"))
        self.guesses = read_texts(report.get("guesses"))
        self.lacking = read_texts(report.get("lacking"))
        self.peak_bytes = int(report.get("peak_bytes", 0))
        self.library = [_read_library_call(**call) for call in report.get("library", ())]
        self.axes = [_read_axes(**axes) for axes in report.get("axes", ())]
        self.steps = max(0, int(report.get("steps", 0)))
        if "numbers" in report:
            self.numbers = np.asarray(report["numbers"], dtype=float).ravel()
        self.record = _read_record(**report["record"]) if report.get("record") else None


def read_texts(texts: list[Any] | None) -> list[str]:
    return [str(text)[:300] for text in (texts or ())][:20]


def read_crash(fields: list[Any] | None) -> Crash | None:
    if not fields:
        return None
    kind, message, where, source, kinds = (str(text)[:500] for text in fields)
    return Crash(kind, message, Place(where), source, kinds)


def _read_record(
    order: Any, is_whole: bool, values: list[Any], evaluated_at: list[int], changed_at: Any
) -> Record:
    return Record(
        np.asarray(order, dtype=int).ravel().tolist(),
        bool(is_whole),
        {
            int(position): (value, int(identity))
            for position, value, identity in values
            if isinstance(value, int | float)
            or (isinstance(value, np.ndarray) and value.dtype.kind in "biufc")
        },
        [int(position) for position in evaluated_at],
        {argument: int(position) for argument, position in dict(changed_at).items()},
    )


def _read_library_call(
    name: str, group: str, args: list[Any], kwargs: dict[str, Any], where: str, **outcome: Any
) -> LibraryCall:
    iterations = outcome.get("iterations")
    return LibraryCall(
        str(name),
        str(group),
        list(args),
        dict(kwargs),
        Place(where),
        result=outcome.get("result"),
        seconds=float(outcome.get("seconds", 0)),
        iterations=None if iterations is None else int(iterations),
        times=int(outcome.get("times", 1)),
        replayed=bool(outcome.get("replayed")),
    )


def _points(data: Any) -> np.ndarray:
    return np.asarray(data, dtype=float).reshape(-1, 2)


def _read_axes(
    figure: int, scales: Any, labels: Any, legend: Any, series: Any, contours: Any, **rest: Any
) -> Axes:
    drawn = []
    for points, colours, joined, where in series:
        xy = _points(points)
        each = list(itertools.islice(itertools.cycle([str(c) for c in colours] or [""]), len(xy)))
        drawn.append(Series(xy, each, bool(joined), Place(where)))
    return Axes(
        int(figure),
        (str(scales[0]), str(scales[1])),
        (str(labels[0]), str(labels[1])),
        [(str(text), str(colour)) for text, colour in legend],
        drawn,
        [(_points(level), bool(filled)) for level, filled in contours],
        [_points(arrow) for arrow in rest["arrows"]],
        bool(rest["has_an_image"]),
    )
