"""Spreads work over the processor's cores. Each process has a warm launcher of its own."""

import functools
import itertools
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from multiprocessing.queues import SimpleQueue
from multiprocessing.util import Finalize
from typing import TypeVar

from autograder.engine.errors import UsageError
from autograder.engine.sandbox.launcher import Launcher

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
#: Python refuses a larger pool there.
MAX_JOBS_ON_WINDOWS = 61


def available_cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


@functools.cache
def process_launcher() -> Launcher:
    launcher = Launcher(warm=True)
    Finalize(None, launcher.close, exitpriority=0)
    return launcher


def in_parallel(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int | None = None
) -> Iterator[Outcome]:
    """Yield outcomes as they finish. Tasks are drawn only as needed, to bound memory."""
    cores = available_cores()
    jobs = jobs or len(cores)
    if sys.platform == "win32":
        jobs = min(jobs, MAX_JOBS_ON_WINDOWS)
    remaining = iter(tasks)
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    free_cores: SimpleQueue[int | None] = context.SimpleQueue()
    for job in range(jobs):  # With cores to spare, the system places the processes better.
        free_cores.put(cores[job] if jobs == len(cores) else None)
    pool = ProcessPoolExecutor(jobs, context, _start_process, (lifeline, free_cores))
    running: set[Future[Outcome]] = set()
    try:
        while True:
            fresh = itertools.islice(remaining, 2 * jobs - len(running))
            running |= {pool.submit(function, task) for task in fresh}
            if not running:
                break
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
        pool.shutdown()
    except BrokenProcessPool:
        raise UsageError("A grading process was killed. Run the command again to go on.") from None
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)


def _start_process(lifeline: Connection, free_cores: "SimpleQueue[int | None]") -> None:
    """End at once when the parent lets go of the line, as it does however it ends."""

    def watch() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    launcher = process_launcher()  # Now, so that it warms up while the checks load.
    if (core := free_cores.get()) is not None:
        launcher.share_core(core)
