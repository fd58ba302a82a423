"""What a lab's checks are written with."""

from autograder.checks.definitions import (
    THE_METHOD,
    CannotJudge,
    Check,
    Failure,
    Lab,
    Problem,
    Tolerance,
    proves_edits,
)
from autograder.checks.runner import Runner, once
from autograder.checks.words import show
from autograder.sandbox.observation import Observation, Setup

__all__ = [
    "THE_METHOD",
    "CannotJudge",
    "Check",
    "Failure",
    "Lab",
    "Observation",
    "Problem",
    "Runner",
    "Setup",
    "Tolerance",
    "once",
    "proves_edits",
    "show",
]
