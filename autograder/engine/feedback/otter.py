"""A result as the data for Otter's test files, one of which stands for each problem."""

from typing import Any

from autograder.engine.feedback import text, wording
from autograder.engine.feedback.gradescope import FAULT
from autograder.engine.late import Lateness
from autograder.engine.result import ProblemResult, Result, Status


def problems_for_otter(result: Result, lateness: Lateness) -> list[dict[str, Any]]:
    notes = [*wording.notes(result), *wording.score_notes((), lateness)]
    notes += wording.still_to_come(result.by_hand)
    # Otter's total is the sum of the problems, so each gives up its share of a late penalty.
    kept = result.adjusted_points((), lateness.penalty) / (result.points or 1)
    if result.status is Status.GRADER_ERROR:
        notes.insert(0, FAULT)
    return [
        _problem(problem, notes if position == 0 else [], round(problem.points * kept, 8))
        for position, problem in enumerate(result.problems)
    ]


def _problem(problem: ProblemResult, notes: list[str], earned: float) -> dict[str, Any]:
    public = [finding for finding in problem.findings if finding.public]
    hidden = [finding for finding in problem.findings if not finding.public]
    if problem.is_untouched:
        shown, later = [text.untouched_text(problem)], []
    else:
        shown = [
            *text.failures(problem, public, with_hidden=False),
            *text.departures(problem),
            *text.unjudged(problem, public=True),
            *text.script(public),
        ]
        later = [
            *text.failures(problem, hidden, with_hidden=True),
            *text.unjudged(problem, public=False),
        ]
    if problem.credit:
        later.append(f"{wording.credit_text(problem)} [{wording.signed(problem.credit)}]")
    if earned < problem.points:
        later.append(f"Its share of the late penalty. [-{wording.number(problem.points - earned)}]")
    return {
        "name": problem.heading,
        "passes_in_public": not shown,
        "public": "\n".join([*notes, wording.public_summary([problem]), *shown]),
        "hidden": "\n".join(later or ["The public checks say why."]),
        "earned": earned,
        "lost": 0 if problem.is_extra else round(problem.max_points - earned, 8),
        "is_short": earned < problem.max_points,
    }
