"""A result as the data for Otter's test files, one of which stands for each problem."""

from typing import Any

from autograder.reports import feedback, text
from autograder.reports.gradescope import FAULT
from autograder.result import ProblemResult, Result, Status


def problems_for_otter(result: Result) -> list[dict[str, Any]]:
    notes = feedback.notes(result)
    if result.status is Status.GRADER_ERROR:
        notes.insert(0, FAULT)
    return [
        _problem(problem, notes if position == 0 else [])
        for position, problem in enumerate(result.problems)
    ]


def _problem(problem: ProblemResult, notes: list[str]) -> dict[str, Any]:
    public = [check for check in problem.checks if check.public]
    hidden = [check for check in problem.checks if not check.public]
    if feedback.is_untouched(problem):
        shown, later = [text.untouched_text(problem)], []
    else:
        shown = [*text.failures(problem, public), *text.departures(problem)]
        later = list(text.failures(problem, hidden))
    if problem.credit:
        later.append(f"{feedback.credit_text(problem)} [+{feedback.number(problem.credit)}]")
    return {
        "name": f"Problem {problem.number}: {problem.title}",
        "passes_in_public": not shown,
        "public": "\n".join([*notes, feedback.public_summary([problem]), *shown]),
        "hidden": "\n".join(later or ["The public checks say why."]),
        "earned": problem.points,
        "lost": round(problem.max_points - problem.points, 4),
    }
