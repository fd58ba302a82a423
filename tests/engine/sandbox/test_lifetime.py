"""No process outlives the run that started it. `make test-windows` runs this too."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil


def test_a_spawned_worker_ends_when_its_judge_is_killed():
    script = Path(__file__).with_name("endless_judge.py")
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as judge:
        folder = Path(judge.stdout.readline().strip())
        while not list(folder.rglob("started")) and judge.poll() is None:
            time.sleep(0.05)
        children = psutil.Process(judge.pid).children(recursive=True)
        judge.kill()
    deadline = time.monotonic() + 10
    while (left := list(filter(is_alive, children))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    shutil.rmtree(folder, ignore_errors=True)
    assert (len(children) >= 2, left) == (True, [])


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
