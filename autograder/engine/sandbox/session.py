"""One submission's conversation with its workers. A lost worker is replaced by a fresh one."""

import shutil
import tempfile
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, field
from pathlib import Path, PurePath
from typing import Any

from autograder.engine.place import Place
from autograder.engine.sandbox.launcher import START_SECONDS, Launcher, Process
from autograder.engine.sandbox.loading import Loading
from autograder.engine.sandbox.meter import POLL_SECONDS, SEES_CPU_TIME, Meter
from autograder.engine.sandbox.observation import (
    Crash,
    Evaluation,
    Observation,
    Setup,
    read_crash,
    read_texts,
)
from autograder.engine.sandbox.policy import Policy, library_folders, readable_paths
from autograder.engine.sandbox.wire import Channel, Peer, RemoteError, Stopped
from autograder.engine.settings import Settings

#: The share of the time limit left to a function that has already run out of time once.
SECOND_CHANCE = 0.1
IMPORT_SECONDS = 60
ABANDONED = "abandoned"
MALFORMED = (RemoteError, TypeError, ValueError, LookupError, ArithmeticError, AttributeError)


@dataclass(frozen=True)
class Program:
    """A submission, decoded: its code as (name, text) cells, and the files beside it."""

    cells: list[tuple[str, str]]
    files: Mapping[str, bytes] = field(default_factory=dict)
    is_notebook: bool = False
    #: The names of the cells that hold code, but that the notebook shows as text.
    text_cells: tuple[str, ...] = field(default=(), repr=False)
    #: The written answers, by their questions' names.
    answers: Mapping[str, str] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Assignment:
    """What a worker needs of the lab."""

    module: str
    functions: list[str]
    files: Mapping[str, bytes]
    #: Each function's parameters in the starter file: their names, and their defaults.
    signatures: Mapping[str, tuple[list[str], dict[str, Any]]] = field(default_factory=dict)
    #: The dotted names whose calls are noted.
    forbidden: Sequence[str] = ()
    #: Each is there only during a call that is given its name, or its folder's.
    hidden_files: Mapping[str, bytes] = field(default_factory=dict)

    def files_named_in(self, value: Any) -> dict[str, bytes]:
        if isinstance(value, str | PurePath):
            given = PurePath(value)
            files = self.hidden_files.items()
            return {
                n: data for n, data in files if given.parts and PurePath(n).is_relative_to(given)
            }
        items = value.values() if isinstance(value, dict) else value
        if self.hidden_files and isinstance(value, list | tuple | dict):
            return {n: data for item in items for n, data in self.files_named_in(item).items()}
        return {}


@dataclass(frozen=True)
class Trial:
    """A call of a variant of the code, made to explain a failure."""

    #: Top-level statements to run again, as `Variant.for_worker` gives them.
    blocks: list[Any]
    #: Whether to record every expression, and whether to collect the numbers that it holds.
    records: bool = False
    collects: bool = False
    #: Whether each result is moved by a rounding error, to see how far that moves the answer.
    nudges: bool = False
    draws: bool = True
    #: It is abandoned after so many lines have run, or so many evaluations.
    max_steps: int | None = None
    max_evaluations: int = 0


class Session:
    def __init__(
        self,
        launcher: Launcher,
        policy: Policy,
        settings: Settings,
        assignment: Assignment,
        program: Program,
    ) -> None:
        self._launcher, self._policy, self._settings = launcher, policy, settings
        self._assignment, self.program = assignment, program
        self._process: Process | None = None
        #: The seconds that student code may use in all, and those that it has used.
        self.allowed, self.spent = settings.limits.submission_seconds, 0.0
        self._files_at_loading: Mapping[str, bytes] = {}
        self._abandoned_statements: set[int] = set()
        self._preloads = bool(settings.extra_packages)
        self.overran: set[str] = set()
        self.loading = Loading()
        self.was_garbled = False
        self.not_enforced: list[str] = []

    def __enter__(self) -> "Session":
        try:
            self._ensure_worker()
        except BaseException:
            self._discard_worker()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self._discard_worker()

    @property
    def module_at_home(self) -> str:
        """What the student imports the functions from. In a notebook they are already there."""
        if self.program.is_notebook:
            return ""
        stem = self.program.cells[0][0].removesuffix(".py")
        return stem if stem.isidentifier() else self._assignment.module

    def call(
        self,
        function: str,
        args: Sequence[Any],
        kwargs: Mapping[str, Any],
        setup: Setup,
        trial: Trial | None = None,
    ) -> Observation:
        """Call a function of the student's. Callable arguments stay here, and are recorded."""
        account = f"{function} with lent solvers" if setup.stand_ins else function
        seen = Observation(function, setup=setup, seconds_allowed=self._seconds_for(account))
        if account not in self.overran:
            seen.seconds_allowed += setup.spare_seconds
        files_at_loading = setup.files if setup.reload else {}
        if files_at_loading != self._files_at_loading:
            self._discard_worker()
            self._files_at_loading = files_at_loading
        if not self._ensure_worker():
            seen.stopped = "budget"
            return seen

        def recorded(value: Any) -> Any:
            bound = trial.max_evaluations if trial else 0
            return _recorder(value, seen, setup, bound) if callable(value) else value

        self._peer.exported.clear()
        try:
            report = self._command(
                seen.seconds_allowed,
                "call",
                name=function,
                args=[recorded(value) for value in args],
                kwargs={name: recorded(value) for name, value in kwargs.items()},
                files=_as_text({**self._assignment.files, **setup.files} if setup.files else {}),
                lent_files=_as_text(self._assignment.files_named_in([*args, *kwargs.values()])),
                scenario=setup.scenario and astuple(setup.scenario),
                seed=setup.seed,
                watch=list(setup.watch),
                lent=dict(setup.stand_ins),
                real_calls=setup.real_calls,
                forced=dict(setup.forced),
                measure_memory=setup.measure_memory,
                trial=trial and {k: v for k, v in vars(trial).items() if k != "max_evaluations"},
            )
            seen.absorb(report)
            if trial and trial.max_steps and seen.steps > trial.max_steps:
                seen.stopped = ABANDONED
        except Stopped as stop:
            seen.stopped = stop.reason
            if stop.reason == "time":
                self.overran.add(account)
        except MALFORMED:
            seen.stopped = "garbled"
        self.was_garbled |= seen.stopped == "garbled"
        if seen.stopped not in (None, ABANDONED) or (seen.crash and seen.crash.is_a("MemoryError")):
            self._discard_worker()
        return seen

    def near_attributes(self) -> list[str]:
        """If the latest call asked for an attribute that does not exist, those nearest to it."""
        names = self._optional("near_attributes")
        return read_texts(names) if isinstance(names, list) else []

    def ask(self, function: Callable[..., Any], *args: Any) -> Any:
        """Evaluate a function that the latest call passed to a library; None if that fails."""
        return self._optional("ask", function=function, args=list(args))

    def pictures(self) -> list[bytes]:
        """The latest call's figures, as PNG."""
        try:
            images = [b64decode(text) for text in self._optional("pictures") or []]
        except MALFORMED:
            return []
        return [image for image in images if image.startswith(b"\x89PNG\r\n\x1a\n")]

    def _optional(self, command: str, **arguments: Any) -> Any:
        if not self._process:
            return None
        try:
            return self._command(self._settings.limits.call_seconds, command, **arguments)
        except MALFORMED:
            return None
        except Stopped:
            self._discard_worker()
            return None

    def _seconds_for(self, account: str) -> float:
        share = SECOND_CHANCE if account in self.overran else 1
        return share * self._settings.limits.call_seconds

    def _command(self, seconds: float, command: str, /, **arguments: Any) -> Any:
        assert self._process
        meter = Meter(self._process.pid, self._scratch, min(seconds, self.allowed - self.spent))
        self._peer.channel.on_idle = meter.on_idle
        self._peer.channel.on_message = meter.on_message
        try:
            reply = self._peer.request(0, command, **arguments)
            meter.check_scratch()
            return reply
        finally:
            self.spent += max(meter.spent(), 0.001)

    def _ensure_worker(self) -> bool:
        while not self._process and self.spent < self.allowed:
            self._start_worker()
            self._load()
        return self.spent < self.allowed

    def _start_worker(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(dir=self._launcher.folder))
        self._process = self._launcher.start()
        self._process.connection.settimeout(START_SECONDS)
        self._peer = Peer(Channel(self._process.connection))
        self._peer.channel.on_idle, self._peer.is_the_judges = _give_up, True
        self.not_enforced = self._peer.request(
            0,
            "confine",
            scratch=str(self._scratch),
            libraries=[str(folder) for folder in library_folders()],
            readable=readable_paths(self._policy),
            memory_mb=self._settings.limits.memory_mb,
            guards=sorted(self._policy.guards),
        )
        if not SEES_CPU_TIME:
            self.not_enforced.append("limits on processor time (the wall clock is used)")
        self._process.connection.settimeout(POLL_SECONDS)
        given = self._assignment.files
        by_bare_names = {name.removeprefix("data/"): content for name, content in given.items()}
        files = {**self.program.files, **by_bare_names, **given, **self._files_at_loading}
        for name, content in _as_text(files).items():
            self._peer.channel.on_idle = lambda: None  # No student code has run yet.
            self._peer.request(0, "write", files={name: content})

    def _load(self) -> None:
        """Run the top-level statements one by one, so that a bad one costs only itself."""
        statements = self._parse()
        if statements and self._preloads and not self._import_the_packages():
            return
        for index, (where, source) in enumerate(statements):
            if index in self._abandoned_statements:
                continue
            seconds = self._seconds_for("top level")
            try:
                crash = read_crash(self._command(seconds, "run_statement", index=index))
            except (Stopped, *MALFORMED) as stop:
                slow = isinstance(stop, Stopped) and stop.reason == "time"
                what = f"ran for more than {seconds:g} s" if slow else "ended the process"
                self.loading.failed[index] = Crash("Skipped", f"it {what}", Place(where), source)
                self._abandoned_statements.add(index)
                if slow:
                    self.overran.add("top level")
                self._discard_worker()
                return
            if crash:
                self.loading.failed[index] = crash
        try:
            if self._process:
                self.loading.absorb(self._optional("finish_loading"))
        except MALFORMED:
            self.was_garbled = True

    def _import_the_packages(self) -> bool:
        """No student code runs, and a slow library is no fault, so the time is not charged."""
        spent, self.allowed = self.spent, self.allowed + IMPORT_SECONDS
        try:
            self._command(IMPORT_SECONDS, "import_packages")
        except (Stopped, *MALFORMED):
            self._preloads = False
            self._discard_worker()
        self.spent, self.allowed = spent, self.allowed - IMPORT_SECONDS
        return bool(self._process)

    def _parse(self) -> list[tuple[str, str]]:
        """The place and the text of each statement to run."""
        signatures = self._assignment.signatures
        try:
            parsed = self._command(
                self._settings.limits.call_seconds,
                "parse",
                module=self._assignment.module,
                functions={name: signatures.get(name, ()) for name in self._assignment.functions},
                cells=self.program.cells,
                packages=self._settings.extra_packages,
                forbidden=list(self._assignment.forbidden),
            )
        except (Stopped, RemoteError):
            self.loading.syntax_errors = [("", Crash("SyntaxError", "too complex to parse"))]
            self.program = Program([])
            self._discard_worker()
            return []
        self.loading.syntax_errors = self.loading.syntax_errors or [
            (name, crash) for name, error in parsed["errors"] if (crash := read_crash(error))
        ]
        self.loading.skipped = parsed["skipped"]
        return list(parsed["statements"])

    def _discard_worker(self) -> None:
        if self._process:
            self._process.kill()
            self._process.connection.close()
            self._process = None
            shutil.rmtree(self._scratch, ignore_errors=True)


def _recorder(callback: Any, seen: Observation, setup: Setup, bound: int) -> Callable[..., Any]:
    name = callback.__name__

    def record(*args: Any, _by_library: bool = False, **kwargs: Any) -> Any:
        if len(seen.evaluations) >= setup.max_evaluations:
            raise Stopped("evaluations")
        try:
            evaluation = Evaluation(name, (*args, *kwargs.values()), callback(*args, **kwargs))
        except Exception as error:
            seen.callback_error = seen.callback_error or error
            raise
        if not _by_library:
            seen.evaluations.append(evaluation)
        elif len(seen.library_evaluations) < setup.max_evaluations:
            seen.library_evaluations.append(evaluation)
        if bound:
            if seen.evaluated > bound:
                seen.stopped = ABANDONED
            if seen.stopped:  # An error in the student's code ends the run, and keeps the worker.
                raise ValueError("this run was abandoned")
        return evaluation.value

    record.__name__ = name
    return record


def _as_text(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: b64encode(content).decode() for name, content in files.items()}


def _give_up() -> None:
    raise RuntimeError("the worker did not answer before any student code had run")
