"""Grades a file that never ends, with a spawned worker, as on macOS and Windows."""

from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.catalog import load_lab
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.settings import Limits, Settings

# It holds the interpreter's lock, so no thread of the worker's could end it. It is bounded, in
# case nothing else does.
STUCK = b"def newton(*args, **kwargs):\n    open('started', 'w').close()\n    sum(range(3 * 10**9))"

if __name__ == "__main__":
    with Launcher(fork=False) as launcher:
        print(launcher.folder, flush=True)
        grader = Grader(
            load_lab("lab12"), Settings(limits=Limits(50, 50)), launcher, only_problem=1
        )
        grader.grade_files([File.of("lab12.py", STUCK)])
