"""A result in the form of Gradescope's results.json."""

import json
from collections.abc import Sequence

from autograder.reports import feedback
from autograder.result import Adjustment, Result, Status
from autograder.settings import Settings

FAULT = "THE GRADER FAILED, so this score is not your grade. Please tell your instructor."


def results_json(result: Result, settings: Settings, adjustments: Sequence[Adjustment] = ()) -> str:
    tests = [
        {
            "number": check.number,
            "name": check.title,
            "score": check.points,
            "max_score": check.max_points,
            "status": "passed" if check.passed else "failed",
            "output": feedback.check_text(check),
            "output_format": "text",
            "visibility": "visible" if check.public else settings.hidden_results,
            "extra_data": {"check": check.name, "cause": check.cause},
        }
        for check in result.checks
    ]
    paragraphs = [
        *feedback.notes(result),
        feedback.public_summary(result),
        *(f"Adjusted by {each.points:+g}: {each.reason}" for each in adjustments),
    ]
    if result.status is Status.GRADER_ERROR:
        paragraphs.insert(0, FAULT)
    document = {
        "score": result.adjusted_points(adjustments),
        "output": "\n\n".join(paragraphs),
        "output_format": "text",
        "visibility": "visible",
        "stdout_visibility": "hidden",
        "extra_data": {"status": result.status.value, "not_enforced": result.not_enforced},
        "tests": tests,
    }
    return json.dumps(document, indent=1, allow_nan=False)
