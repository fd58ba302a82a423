"""The values that a method computes at each iterate, by which a wrong formula is found."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from autograder.labs.common.problems import Array, Case

Values = Mapping[str, Any]
#: Gives the values at a point, from those at the point before. Names that begin with _ are notes
#: to itself.
Formulas = Callable[[Case, Array, Values], Values]
#: Their name among a solver's published answers.
NAMED_VALUES = "named values"
#: By the solver's key. The hidden references fill this in, so a student's copy has none.
FORMULAS: dict[str, Formulas] = {}
#: The formulas use whole matrices, and run in the judge.
MAX_VARIABLES = 50


def moving(x: Array, step: Array) -> dict[str, Any]:
    """The values that every method has. Students write the step with either sign."""
    return {"step": step, "-step": -step, "x": x + step, "iterate": x}


def along(formulas: Formulas, case: Case, points: list[Array], known: list[Values]) -> Values:
    """The values at the last point. `known` keeps those that have been worked out."""
    if len(case.x0) > MAX_VARIABLES:
        return {}
    try:
        for point in points[len(known) :]:
            known.append(formulas(case, point, known[-1] if known else {}))
    except (np.linalg.LinAlgError, ValueError, StopIteration):
        return {}
    values = known[len(points) - 1].items()
    return {name: value for name, value in values if not name.startswith("_")}


def published_at(published: Values, case: Case, points: list[Array]) -> Values:
    """Only for the public problem, from its own start."""
    is_that_run = published.get("about") == case.about and np.array_equal(
        published["x0"], points[0]
    )
    if not is_that_run or len(points) > len(published["values"]):
        return {}
    return {name: np.array(v)[()] for name, v in published["values"][len(points) - 1].items()}
