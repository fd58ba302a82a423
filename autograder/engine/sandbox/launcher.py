"""Starts workers: forked from a warm server on Linux, spawned afresh elsewhere."""

import contextlib
import functools
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from autograder.engine.kit import PACKAGE

START_SECONDS = 300
GUARDIAN = Path(__file__).with_name("guardian.py")
# What an interpreter and its libraries need in order to start. Nothing else is passed on.
INHERITED = (
    *("HOME", "LD_LIBRARY_PATH", "MPLCONFIGDIR", "OPENBLAS_CORETYPE", "XDG_CACHE_HOME"),
    *(("APPDATA", "LOCALAPPDATA", "PATH", "SYSTEMROOT", "USERPROFILE") if os.name == "nt" else ()),
)
ONE_BLAS_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}


@dataclass(frozen=True)
class Process:
    pid: int
    connection: socket.socket
    kill: Callable[[], None]


class Launcher:
    """Hands out workers. `warm` draws a figure first, which pays off for a class."""

    def __init__(self, *, warm: bool = False, fork: bool = sys.platform == "linux") -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="newton-lab-")).resolve()
        self.folder.chmod(0o711)
        self._warm = warm
        #: What is to be ended when it closes.
        self.closing = contextlib.ExitStack()
        self._server: subprocess.Popen[bytes] | None = None
        if fork:
            self._start_server()

    def __enter__(self) -> "Launcher":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self.closing.close()
        if self._server:
            self._control.close()
            self._server.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def share_core(self, core: int) -> None:
        """Judge and worker take turns, and hand over faster on one core than across two."""
        for pid in (0, self._server.pid) if self._server else ():
            with contextlib.suppress(OSError):
                os.sched_setaffinity(pid, {core})
                # So that neither is interrupted between sending and beginning to wait.
                os.sched_setscheduler(pid, os.SCHED_BATCH, os.sched_param(0))

    def start(self) -> Process:
        if not self._server:
            return self._spawn()
        if self._server.poll() is not None:
            self._control.close()
            self._start_server()
        ours, theirs = socket.socketpair()
        with theirs:
            socket.send_fds(self._control, [b"f"], [theirs.fileno()])
        pid = self._control.recv(32)
        if not pid:
            raise RuntimeError("the worker server did not start; its error is printed above")
        return Process(int(pid), ours, functools.partial(self._kill_forked, self._control, pid))

    @staticmethod
    def _kill_forked(control: socket.socket, pid: bytes) -> None:
        with contextlib.suppress(OSError):  # A server that has died has taken its children along.
            control.sendall(pid)
            control.recv(32)

    def _start_server(self) -> None:
        self._control, theirs = socket.socketpair()
        self._control.settimeout(START_SECONDS)
        with theirs:
            mode = "warm" if self._warm else "fork"
            self._server = self._python(mode, str(theirs.fileno()), keep=(theirs.fileno(),))

    def _spawn(self) -> Process:
        token = secrets.token_hex(16)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(0.2)
            child = self._python("spawn", str(listener.getsockname()[1]), token)
            while child.poll() is None:
                try:
                    connection = listener.accept()[0]
                    connection.settimeout(START_SECONDS)
                    if connection.recv(len(token)) == token.encode():
                        break
                    connection.close()
                except TimeoutError:
                    continue
            else:
                raise RuntimeError("the worker did not start; its error is printed above")
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        guardian = subprocess.Popen(
            [sys.executable, "-I", "-S", str(GUARDIAN), str(child.pid)],
            stdin=subprocess.PIPE,
            start_new_session=True,
        )

        def kill() -> None:
            guardian.kill()  # First, while the worker's pid cannot yet be another process's.
            guardian.communicate()
            child.kill()
            child.wait()

        # On Windows the child may be a launcher, whose end is the worker's too.
        return Process(child.pid, connection, kill)

    def _python(self, *arguments: str, keep: tuple[int, ...] = ()) -> "subprocess.Popen[bytes]":
        # This kit keeps its place in the path, or another that is installed would be the worker.
        folders = [*(Path(entry).resolve() for entry in sys.path), PACKAGE.parent]
        libraries = [each for each in folders if each != Path.cwd() or each == PACKAGE.parent]
        environment = {
            **{name: os.environ[name] for name in INHERITED if name in os.environ},
            **ONE_BLAS_THREAD,
            "MPLBACKEND": "Agg",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
            "PYTHONPATH": os.pathsep.join(map(str, libraries)),
        }
        return subprocess.Popen(
            [sys.executable, "-m", "autograder.engine.sandbox.worker", *arguments],
            cwd=self.folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            pass_fds=keep,
            start_new_session=True,
        )
