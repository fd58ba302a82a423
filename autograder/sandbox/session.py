"""One submission's conversation with its workers. A lost worker is replaced by a fresh one."""

import shutil
import tempfile
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.sandbox.launcher import START_SECONDS, Launcher, Process
from autograder.sandbox.meter import POLL_SECONDS, SEES_CPU_TIME, Meter
from autograder.sandbox.observation import Crash, Evaluation, Observation, Setup, read_crash
from autograder.sandbox.policy import Policy, library_folders, readable_paths
from autograder.sandbox.wire import Channel, Peer, RemoteError, Stopped
from autograder.settings import Settings

#: The share of the time limit left to a function that has already run out of time once.
SECOND_CHANCE = 0.1
MALFORMED = (RemoteError, TypeError, ValueError, LookupError, ArithmeticError, AttributeError)


@dataclass(frozen=True)
class Program:
    """A submission, decoded: its code as (name, text) cells, and the files beside it."""

    cells: list[tuple[str, str]]
    files: Mapping[str, bytes] = field(default_factory=dict)
    is_notebook: bool = False


@dataclass(frozen=True)
class Assignment:
    """All that a worker is told about the lab."""

    module: str
    functions: list[str]
    files: Mapping[str, bytes]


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
        self._assignment, self._program = assignment, program
        self._process: Process | None = None
        self._budget = settings.limits.submission_seconds
        self._abandoned_statements: set[int] = set()
        self.overran: set[str] = set()
        self.syntax_error: Crash | None = None
        self.top_level_errors: dict[int, Crash] = {}
        self.not_enforced: list[str] = []

    def __enter__(self) -> "Session":
        self._ensure_worker()
        return self

    def __exit__(self, *error: object) -> None:
        self._discard_worker()

    def call(
        self, function: str, args: Sequence[Any], kwargs: Mapping[str, Any], setup: Setup
    ) -> Observation:
        """Call a function of the student's. Callable arguments stay here, and are recorded."""
        account = f"{function} with lent solvers" if setup.stand_ins else function
        seen = Observation(function, seconds_allowed=self._seconds_for(account))
        if not self._ensure_worker():
            seen.stopped = "budget"
            return seen

        def recorded(value: Any) -> Any:
            return self._recorder(value, seen, setup) if callable(value) else value

        self._peer.exported.clear()
        try:
            report = self._command(
                seen.seconds_allowed,
                "call",
                name=function,
                args=[recorded(value) for value in args],
                kwargs={name: recorded(value) for name, value in kwargs.items()},
                files=_as_text({**self._assignment.files, **setup.files} if setup.files else {}),
                watch=list(setup.watch),
                lent=dict(setup.stand_ins),
                real_calls=setup.real_calls,
                measure_memory=setup.measure_memory,
            )
            seen.absorb(report)
        except Stopped as stop:
            seen.stopped = stop.reason
            if stop.reason == "time":
                self.overran.add(account)
        except MALFORMED:
            seen.stopped = "garbled"
        if seen.stopped or (seen.crash and seen.crash.kind == "MemoryError"):
            self._discard_worker()
        return seen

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

    @staticmethod
    def _recorder(callback: Any, seen: Observation, setup: Setup) -> Callable[..., Any]:
        def record(*args: Any, _by_library: bool = False, **kwargs: Any) -> Any:
            if len(seen.evaluations) >= setup.max_evaluations:
                raise Stopped("evaluations")
            value = callback(*args, **kwargs)
            if not _by_library:
                name = callback.__name__
                seen.evaluations.append(Evaluation(name, (*args, *kwargs.values()), value))
            return value

        record.__name__ = callback.__name__
        return record

    def _seconds_for(self, account: str) -> float:
        share = SECOND_CHANCE if account in self.overran else 1
        return share * self._settings.limits.call_seconds

    def _command(self, seconds: float, command: str, /, **arguments: Any) -> Any:
        assert self._process
        meter = Meter(self._process.pid, self._scratch, min(seconds, self._budget))
        self._peer.channel.on_idle = meter.on_idle
        self._peer.channel.on_message = meter.on_message
        try:
            reply = self._peer.request(0, command, **arguments)
            meter.check_scratch()
            return reply
        finally:
            self._budget -= max(meter.spent(), 0.001)

    def _ensure_worker(self) -> bool:
        while not self._process and self._budget > 0:
            self._start_worker()
            self._load()
        return self._budget > 0

    def _start_worker(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(dir=self._launcher.folder))
        self._process = self._launcher.start()
        self._process.connection.settimeout(START_SECONDS)
        self._peer = Peer(Channel(self._process.connection))
        self._peer.channel.on_idle = _give_up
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
        for name, content in _as_text({**self._program.files, **self._assignment.files}).items():
            self._peer.channel.on_idle = lambda: None  # No student code has run yet.
            self._peer.request(0, "write", files={name: content})

    def _load(self) -> None:
        """Run the top-level statements one by one, so that a bad one costs only itself."""
        try:
            error, statements = self._command(
                self._settings.limits.call_seconds,
                "parse",
                module=self._assignment.module,
                functions=self._assignment.functions,
                cells=self._program.cells,
                is_notebook=self._program.is_notebook,
                packages=self._settings.extra_packages,
            )
        except (Stopped, RemoteError):
            error, statements = ["SyntaxError", "the file is too complex to parse"], []
        self.syntax_error = read_crash(error)
        for index, (where, source) in enumerate(statements):
            if index in self._abandoned_statements:
                continue
            seconds = self._seconds_for("top level")
            try:
                crash = read_crash(self._command(seconds, "run_statement", index=index))
            except (Stopped, *MALFORMED) as stop:
                slow = isinstance(stop, Stopped) and stop.reason == "time"
                what = f"ran for more than {seconds:g} s" if slow else "ended the process"
                self.top_level_errors[index] = Crash("Skipped", f"it {what}", where, source)
                self._abandoned_statements.add(index)
                if slow:
                    self.overran.add("top level")
                self._discard_worker()
                return
            if crash:
                self.top_level_errors[index] = crash

    def _discard_worker(self) -> None:
        if self._process:
            self._process.kill()
            self._process.connection.close()
            self._process = None
            shutil.rmtree(self._scratch, ignore_errors=True)


def _as_text(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: b64encode(content).decode() for name, content in files.items()}


def _give_up() -> None:
    raise RuntimeError("the worker did not answer before any student code had run")
