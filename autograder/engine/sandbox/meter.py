"""Watches a worker from outside, and stops it when it passes a limit."""

import os
import time
from pathlib import Path

from autograder.engine.sandbox.wire import Stopped

POLL_SECONDS = 0.005
SAMPLE_SECONDS = 0.05
WALL_CLOCK_BACKSTOP = 30
#: Where only the wall clock can be read, it runs this much slower, to allow for other work.
WALL_CLOCK_ALLOWANCE = 2
MAX_THREADS = 64
MAX_SCRATCH_BYTES = 64 * 2**20
MAX_SCRATCH_FILES = 5000
MAX_TRAFFIC_BYTES = 96 * 2**20
SEES_CPU_TIME = Path("/proc/self/stat").exists()


class Meter:
    """Charges time spent computing or asleep, but not time spent waiting for a busy processor."""

    def __init__(self, pid: int, scratch: Path, seconds: float) -> None:
        self._stat = f"/proc/{pid}/stat"
        self._scratch = scratch
        self._allowed = seconds
        self._started = self._sampled = self._polled = time.monotonic()
        self._asleep = 0.0
        self._traffic = 0
        self._cpu_before = self._cpu(self._status())

    def spent(self) -> float:
        if not SEES_CPU_TIME:
            return (time.monotonic() - self._started) / WALL_CLOCK_ALLOWANCE
        return max(0.0, self._cpu(self._status()) - self._cpu_before) + self._asleep

    def on_idle(self) -> None:
        last, self._polled = self._polled, time.monotonic()
        if self._status()[0] in (b"S", b"T"):
            # A poll always overruns a little. Beyond that, it was the judge that had to wait.
            self._asleep += min(self._polled - last, 2 * POLL_SECONDS)
        self._sample()

    def on_message(self, size: int) -> None:
        self._traffic += size
        if self._traffic > MAX_TRAFFIC_BYTES:
            raise Stopped("evaluations")
        self._sample()

    def check_scratch(self) -> None:
        files = size = 0
        folders = [str(self._scratch)]
        while folders:
            try:
                for entry in os.scandir(folders.pop()):
                    files += 1
                    size += entry.stat(follow_symlinks=False).st_size
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    if files > MAX_SCRATCH_FILES or size > MAX_SCRATCH_BYTES:
                        raise Stopped("disk")
            except FileNotFoundError:
                continue
            except OSError:  # A folder made so that it cannot be measured.
                raise Stopped("disk") from None

    def _sample(self) -> None:
        now = time.monotonic()
        if now - self._sampled < SAMPLE_SECONDS:
            return
        self._sampled = now
        backstop = WALL_CLOCK_BACKSTOP * max(self._allowed, 1)
        if self.spent() > self._allowed or now - self._started > backstop:
            raise Stopped("time")
        if int(self._status()[17]) > MAX_THREADS:
            raise Stopped("threads")
        self.check_scratch()

    def _status(self) -> list[bytes]:
        """The fields of /proc/PID/stat that follow the process's name."""
        try:
            with open(self._stat, "rb", buffering=0) as stat:
                return stat.read(2048).rpartition(b")")[2].split()
        except OSError:
            return [b"0"] * 18

    @staticmethod
    def _cpu(status: list[bytes]) -> float:
        """The worker's processor time, and the judge's, which evaluates its callbacks."""
        ticks = sum(int(field) for field in status[11:15])
        return time.thread_time() + (ticks / os.sysconf("SC_CLK_TCK") if ticks else 0)
