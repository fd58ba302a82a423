"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

from ..models import FAMILIES, public_data
from ..public.solvers import HILLS, INFORMATION, SAMPLE
from .models import paths
from .references import fisher_scoring, modified_newton
from .solvers import error_versions


def public_answers() -> dict[str, Any]:
    return {
        "modified_newton": modified_newton.published(HILLS),
        "fisher_scoring": fisher_scoring.published(SAMPLE),
        "standard_errors": error_versions(INFORMATION),
        **{family: paths(public_data(family)) for family in FAMILIES},
    }
