"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

from autograder.labs.lab12b.formulas import RADII, SYMMETRIC, B, G, S, Y
from autograder.labs.lab12b.hidden.formulas import RIGHT, dogleg_versions, update_versions
from autograder.labs.lab12b.hidden.references import lbfgs, quasi_newton, trust_region
from autograder.labs.lab12b.public.solvers import CASES


def public_answers() -> dict[str, Any]:
    solvers = (quasi_newton, lbfgs, trust_region)
    return {
        **{name: update_versions(name, SYMMETRIC, S, Y) for name in RIGHT},
        **{f"dogleg {where}": dogleg_versions(G, B, radius) for where, radius in RADII.items()},
        **{each.solver.key: each.published(CASES[each.solver]) for each in solvers},
    }
