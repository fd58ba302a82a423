"""Locks a worker in before any student code runs, as far as the system allows."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

MAX_FILE_BYTES = 16 * 2**20
MAX_OPEN_FILES = 128
PROTECTIONS = {
    "files": "limits on which files student code can read and write",
    "network": "the ban on network connections",
    "signals": "the ban on signalling other processes",
    "processes": "the ban on starting processes",
    "memory": "the memory limit",
    "user": "the switch from root to an unprivileged user",
}

if sys.platform == "linux":
    from autograder.engine.sandbox.worker import linux


def confine(
    scratch: Path, libraries: list[str], readable: list[str], memory_mb: int, guards: list[str]
) -> list[str]:
    """Return the protections that could not be enforced."""
    _isolate_process_state(scratch)
    steps: dict[str, Callable[[], set[str]]] = {"resources": lambda: _limit_resources(memory_mb)}
    if sys.platform == "linux":
        steps["user"] = lambda: linux.leave_root(scratch, libraries)
        steps["landlock"] = lambda: linux.restrict_files(scratch, libraries, readable)
        steps["seccomp"] = linux.restrict_system_calls
    enforced = set() if hasattr(os, "geteuid") and os.geteuid() == 0 else {"user"}
    for guard, step in steps.items():
        if guard in guards:
            enforced |= step()
    return [text for protection, text in PROTECTIONS.items() if protection not in enforced]


def _isolate_process_state(scratch: Path) -> None:
    os.chdir(scratch)
    kept = {name: value for name, value in os.environ.items() if name in ("SYSTEMROOT", "PATH")}
    os.environ.clear()
    os.environ.update(kept, HOME=str(scratch), USERPROFILE=str(scratch), TMPDIR=str(scratch))
    tempfile.tempdir = str(scratch)
    sys.dont_write_bytecode = True
    sys.breakpointhook = lambda *args, **kwargs: None
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(nowhere, descriptor)


def _limit_resources(memory_mb: int) -> set[str]:
    if sys.platform == "win32":
        return set()
    import resource

    limits = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: MAX_FILE_BYTES,
        resource.RLIMIT_NOFILE: MAX_OPEN_FILES,
    }
    statm = Path("/proc/self/statm")
    if statm.exists():
        in_use = int(statm.read_text().split()[0]) * resource.getpagesize()
        limits[resource.RLIMIT_AS] = in_use + memory_mb * 2**20
    for kind, wanted in limits.items():
        ceiling = resource.getrlimit(kind)[1]
        limit = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
        resource.setrlimit(kind, (limit, limit))
    return {"memory"} if resource.RLIMIT_AS in limits else set()
