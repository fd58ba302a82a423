"""Calls the updates and the dogleg, and judges what they return."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.checks import Runner
from autograder.checks.formulas import check_value
from autograder.labs.lab12b.methods import MISTAKES

SYMMETRIC = np.array([[2.0, 0.5, 0.0], [0.5, 1.0, -0.3], [0.0, -0.3, 3.0]])
S, Y = np.array([1.0, -2.0, 0.5]), np.array([0.4, -1.0, 2.0])
G, B = np.array([1.0, 2.0]), np.array([[1.0, 0.5], [0.5, 4.0]])
#: For G and B, the Cauchy point is 0.59 from the origin, and the Newton point 0.89.
RADII = {"newton": 2.0, "cauchy": 0.55, "between": 0.7}


def check_call(
    run: Runner, function: str, args: tuple[Any, ...], versions: Mapping[str, Any]
) -> None:
    what = "the step" if function == "dogleg" else "the new matrix"
    check_value(run, run.call(function, *args).value, what, versions, MISTAKES)
