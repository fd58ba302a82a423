"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

import numpy as np

from .... import kit
from ..census import FILENAME
from ..public.solvers import SINE, TROUGH, VALLEY
from . import references
from .census import best_fits


def public_answers() -> dict[str, Any]:
    return {
        "newton": references.newton.published(VALLEY),
        "bfgs": references.bfgs.published(TROUGH),
        "gauss_newton": references.gauss_newton.published(SINE),
        "census": best_fits(np.load(kit.ASSIGNMENT / FILENAME)),
    }
