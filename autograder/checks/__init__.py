"""What a lab's checks are written with."""

from ..sandbox.observation import Observation, Setup
from .definitions import Check, Failure, Lab, Problem, Tolerance
from .runner import Runner, once
from .words import show

__all__ = [
    "Check",
    "Failure",
    "Lab",
    "Observation",
    "Problem",
    "Runner",
    "Setup",
    "Tolerance",
    "once",
    "show",
]
