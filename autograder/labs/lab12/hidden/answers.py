"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

import numpy as np

from autograder.engine import kit
from autograder.labs.lab12.census.models import FILENAME
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.hidden.other_census import best_fits
from autograder.labs.lab12.public.bfgs import TROUGH
from autograder.labs.lab12.public.gauss_newton import SINE
from autograder.labs.lab12.public.newton import VALLEY


def public_answers() -> dict[str, Any]:
    return {
        "newton": references.newton.published(VALLEY),
        "bfgs": references.bfgs.published(TROUGH),
        "gauss_newton": references.gauss_newton.published(SINE),
        "census": best_fits(np.load(kit.ASSIGNMENT / FILENAME)),
    }
