"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

from autograder.labs.common.problems import BOWL, BOWL_4D
from autograder.labs.lab12b.formulas import RADII, SYMMETRIC, B, G, S, Y
from autograder.labs.lab12b.hidden.references import lbfgs, quasi_newton, trust_region
from autograder.labs.lab12b.hidden.versions import RIGHT, dogleg_versions, update_versions


def public_answers() -> dict[str, Any]:
    cases = {quasi_newton: BOWL_4D, lbfgs: BOWL_4D, trust_region: BOWL}
    return {
        **{name: update_versions(name, SYMMETRIC, S, Y) for name in RIGHT},
        **{f"dogleg {where}": dogleg_versions(G, B, radius) for where, radius in RADII.items()},
        **{each.solver.key: each.published(case) for each, case in cases.items()},
    }
