"""A result in the form of Gradescope's results.json."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from autograder.engine.feedback import wording
from autograder.engine.late import ON_TIME, Lateness
from autograder.engine.result import (
    Adjustment,
    Finding,
    ProblemResult,
    Result,
    Status,
    is_unattempted,
)
from autograder.engine.settings import Settings

FAULT = "THE GRADER FAILED, so this score is not your grade. Please tell your instructor."


def results_json(
    result: Result,
    settings: Settings,
    adjustments: Sequence[Adjustment] = (),
    lateness: Lateness = ON_TIME,
) -> str:
    paragraphs = [
        *filter(None, [wording.course_line(settings, result.lab)]),
        *wording.notes(result),
        wording.public_summary(result.problems, result.by_hand),
        *filter(None, ["\n".join(_public_headings(result))]),
        *wording.score_notes(adjustments, lateness),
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
        "tests": [test for problem in result.problems for test in _tests(problem, settings)]
        + list(_by_people(result)),
    }
    return json.dumps(document, indent=1, allow_nan=False)


def _public_headings(result: Result) -> Iterator[str]:
    """The tests stand in the rubric's order, so the order of the lines is given here."""
    for problem in result.problems:
        for finding in problem.findings:
            if finding.public and not is_unattempted(finding):
                yield f"Check {finding.checks[0]}, {wording.heading(finding)}"


def _tests(problem: ProblemResult, settings: Settings) -> Iterator[dict[str, Any]]:
    for check in problem.checks:
        yield {
            "number": check.number,
            "name": f"Extra credit: {check.title}" if problem.is_extra else check.title,
            "score": check.points,
            "max_score": 0 if problem.is_extra else check.max_points,
            "status": "passed" if check.passed else "failed",
            "output": wording.check_text(problem, check),
            "output_format": "text",
            "visibility": "visible" if check.public else settings.hidden_results,
            "extra_data": {
                "check": check.name,
                "cause": check.cause,
                "lines": _lines(wording.told_at(problem, check)),
            },
        }
    if problem.departures:
        text = wording.departure_text(problem)
        yield _change(problem, "deduction", -problem.deduction, text, "visible")
    if problem.credit:  # It depends on the hidden checks.
        findings = problem.shown_findings()
        costs = (f"{wording.heading(f)} [-{wording.number(f.cost)}]" for f in findings)
        text = "\n".join([wording.credit_text(problem), *costs])
        yield _change(problem, "credit", problem.credit, text, settings.hidden_results)


def _by_people(result: Result) -> Iterator[dict[str, Any]]:
    parts = [
        (item.name, item.title, item.points, item.max_points, item.comment)
        for item in result.by_hand
        if item.points is not None
    ]
    if result.comments or any(check.set_points is not None for check in result.checks):
        counted = sum(check.points for check in result.checks) + sum(part[2] for part in parts)
        counted += sum(problem.credit - problem.deduction for problem in result.problems)
        words = "\n".join(map(wording.comment_text, result.comments))
        parts.append(
            ("comments", "Your marker's comments", round(result.points - counted, 4), 0, words)
        )
    for name, title, points, most, words in parts:
        yield {
            "number": name,
            "name": title,
            "score": points,
            "max_score": most,
            "output": wording.printable(words),
            "output_format": "text",
            "visibility": "visible",
            "extra_data": {"check": name, "cause": "", "lines": []},
        }


def _lines(findings: list[Finding]) -> list[int]:
    """In a notebook they count from the top of a cell, which the output names."""
    return list(dict.fromkeys(place.line for finding in findings for place in finding.places))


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
        "extra_data": {"check": kind, "cause": "", "lines": []},
    }
