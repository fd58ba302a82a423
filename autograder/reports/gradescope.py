"""A result in the form of Gradescope's results.json."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from autograder.late import ON_TIME, Lateness
from autograder.reports import feedback
from autograder.result import Adjustment, ProblemResult, Result, Status
from autograder.settings import Settings

FAULT = "THE GRADER FAILED, so this score is not your grade. Please tell your instructor."


def results_json(
    result: Result,
    settings: Settings,
    adjustments: Sequence[Adjustment] = (),
    lateness: Lateness = ON_TIME,
) -> str:
    paragraphs = [
        *feedback.notes(result),
        feedback.public_summary(result.problems),
        *feedback.score_notes(adjustments, lateness),
    ]
    if result.status is Status.GRADER_ERROR:
        paragraphs.insert(0, FAULT)
    document = {
        "score": result.adjusted_points(adjustments, lateness.penalty),
        "output": "\n\n".join(paragraphs),
        "output_format": "text",
        "visibility": "visible",
        "stdout_visibility": "hidden",
        "extra_data": {"status": result.status.value, "not_enforced": result.not_enforced},
        "tests": [test for problem in result.problems for test in _tests(problem, settings)],
    }
    return json.dumps(document, indent=1, allow_nan=False)


def _tests(problem: ProblemResult, settings: Settings) -> Iterator[dict[str, Any]]:
    for check in problem.checks:
        yield {
            "number": check.number,
            "name": check.title,
            "score": check.points,
            "max_score": check.max_points,
            "status": "passed" if check.passed else "failed",
            "output": feedback.check_text(check, problem.slips_behind(check)),
            "output_format": "text",
            "visibility": "visible" if check.public else settings.hidden_results,
            "extra_data": {"check": check.name, "cause": check.cause},
        }
    if problem.departures:
        text = feedback.departure_text(problem)
        yield _change(problem, "deduction", -problem.deduction, text, "visible")
    if problem.credit:  # It depends on the hidden checks.
        text = feedback.credit_text(problem)
        yield _change(problem, "credit", problem.credit, text, settings.hidden_results)


def _change(
    problem: ProblemResult, kind: str, points: float, text: str, visibility: str
) -> dict[str, Any]:
    return {
        "number": f"{problem.number}.{kind}",
        "name": f"Problem {problem.number}: {kind}",
        "score": points,
        "max_score": 0,
        "status": "passed" if points > 0 else "failed",
        "output": text,
        "output_format": "text",
        "visibility": visibility,
        "extra_data": {"check": kind, "cause": ""},
    }
