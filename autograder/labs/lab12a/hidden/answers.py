"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

from autograder.labs.common.problems import BOWL, BOWL_4D
from autograder.labs.lab12a.hidden.references import conjugate_gradient, lazy, newton, steepest


def public_answers() -> dict[str, Any]:
    cases = {newton: BOWL, steepest: BOWL, lazy: BOWL, conjugate_gradient: BOWL_4D}
    return {each.solver.key: each.published(case) for each, case in cases.items()}
