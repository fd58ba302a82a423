"""The ready checks, with a module for each kind, and the names that any check is written with.

`docs/architecture.md` lists the steps for adding a kind.
"""

from autograder.engine.judge.runner import Runner, once, seeded_rng
from autograder.engine.judge.words import count, show
from autograder.engine.lab.definitions import (
    THE_METHOD,
    CannotJudge,
    Check,
    Failure,
    Kind,
    Lab,
    Problem,
    Tolerance,
    proves_edits,
)
from autograder.engine.sandbox.observation import Observation, Setup

__all__ = [
    "THE_METHOD",
    "CannotJudge",
    "Check",
    "Failure",
    "Kind",
    "Lab",
    "Observation",
    "Problem",
    "Runner",
    "Setup",
    "Tolerance",
    "count",
    "once",
    "proves_edits",
    "seeded_rng",
    "show",
]
