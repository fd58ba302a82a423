"""What the public checks compare with. Students get these numbers, and not the code."""

from typing import Any

from autograder.labs.lab12c.hidden.fisher_scoring import error_versions
from autograder.labs.lab12c.hidden.models import paths
from autograder.labs.lab12c.hidden.references import fisher_scoring, modified_newton
from autograder.labs.lab12c.models import FAMILIES, public_data
from autograder.labs.lab12c.public.fisher_scoring import INFORMATION, SAMPLE
from autograder.labs.lab12c.public.modified_newton import HILLS


def public_answers() -> dict[str, Any]:
    return {
        "modified_newton": modified_newton.published(HILLS),
        "fisher_scoring": fisher_scoring.published(SAMPLE),
        "standard_errors": error_versions(INFORMATION),
        **{family: paths(public_data(family)) for family in FAMILIES},
    }
