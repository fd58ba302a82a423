"""Tries `estimates` on 2,000 seeds of three unlike correct functions, and of one that is biased.

Each seed is one grading of the check, through the grader's own workers.
"""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from autograder.checks import Failure, Observation, Runner, Setup
from autograder.engine.diagnosis.solution import Solution
from autograder.engine.lab.catalog import load_lab
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.session import Program, Session
from autograder.engine.settings import Settings
from autograder.packaging.zips import write_files

SEEDS, POINTS = 2000, 1000
STANDARD_ERROR = 4 * math.sqrt(math.pi / 4 * (1 - math.pi / 4) / POINTS)
HEAD = "import random\nimport numpy as np\ndef disc(n):\n    return "
SOLUTION = "4 * np.mean(np.sum(np.random.uniform(-1, 1, (n, 2)) ** 2, axis=1) < 1)"
CORRECT = {
    "a loop over Python's generator": (
        "4 * sum(random.random() ** 2 + random.random() ** 2 <= 1 for _ in range(n)) / n"
    ),
    "complex numbers from a new generator": (
        "4 * np.mean(abs(np.random.default_rng().random(2 * n).view(complex)) < 1)"
    ),
    "the mean height of the circle": "4 * np.sqrt(1 - np.random.rand(n) ** 2).mean()",
}
PUBLIC = f"from autograder.author import problem\nproblem('D', 'disc').estimates('D.', {POINTS})"


class Reseeded(Runner):
    """Gives the student's code other random numbers in each grading."""

    grading = 0

    def _observe(self, function: str, args: Any, kwargs: Any, setup: Setup) -> Observation:
        seed = 10_000 + 10 * self.grading + setup.seed
        return super()._observe(function, args, kwargs, replace(setup, seed=seed))


def failures(spec: str, answer: str, launcher: Launcher) -> int:
    lab, settings, failed = load_lab(spec), Settings(), 0
    program = Program([("disc.py", HEAD + answer)])
    with Session(launcher, Policy(), settings, lab.assignment, program) as session:
        session.allowed = math.inf
        run = Reseeded(session, lab, settings.seed, Solution.of(lab, settings, launcher))
        for run.grading in range(SEEDS):
            try:
                lab.checks[0].function(run, *lab.checks[0].subject)
            except Failure:
                failed += 1
    return failed


def main() -> bool:
    with tempfile.TemporaryDirectory() as temporary, Launcher() as launcher:
        files = {"solution.py": HEAD + SOLUTION, "public.py": PUBLIC}
        write_files(folder := Path(temporary, "disc"), {n: t.encode() for n, t in files.items()})
        docked = {what: failures(str(folder), each, launcher) for what, each in CORRECT.items()}
        caught = [
            failures(str(folder), f"{SOLUTION} {sign} {10 * STANDARD_ERROR}", launcher)
            for sign in "+-"
        ]
    for what, count in docked.items():
        print(f"Correct, by {what}: {count} of {SEEDS} gradings fail")
    print(f"Ten standard errors high, and low: {caught[0]} and {caught[1]} of {SEEDS} fail")
    return not any(docked.values()) and caught == [SEEDS, SEEDS]


if __name__ == "__main__":
    sys.exit(not main())
