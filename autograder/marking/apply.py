"""Puts the markers' points and words into a copy of the grader's result."""

import copy
from collections.abc import Mapping, Sequence

from autograder.checks.rubric import hand_results
from autograder.intake.answers import answer_to
from autograder.marking.book import Marks
from autograder.marking.files import Rubric
from autograder.reports.feedback import number, signed
from autograder.result import CheckResult, Comment, ProblemResult, Result
from autograder.settings import HandItem


def item_of(check: CheckResult) -> str:
    return f"problem_{check.problem}.{check.name}"


def rubric_of(result: Result) -> Rubric:
    limits = {item.name: item.max_points for item in result.by_hand}
    limits |= {item_of(check): check.max_points for check in result.checks}
    return Rubric(limits, [problem.number for problem in result.problems])


def marked(
    result: Result, marks: Marks, items: Sequence[HandItem], answers: Mapping[str, str]
) -> Result:
    result = copy.deepcopy(result) if marks.settled or marks.comments else copy.copy(result)
    settled = {item: (points, words) for item, points, words in marks.settled}
    result.by_hand = hand_results(items)
    for item in result.by_hand:
        item.points, item.comment = settled.get(item.name, (None, ""))
        item.answer = answer_to(item.name, [each.name for each in items if each.written], answers)
    result.disputed = [item for item, _ in marks.disputes]
    result.comments = [
        Comment(m.comment, m.points or 0, m.problem, m.cell, m.line) for m in marks.comments
    ]
    for problem in result.problems if settled or marks.comments else ():
        problem.marked = sum(c.points for c in result.comments if c.problem == problem.number)
        for check in problem.checks:
            points, check.comment = settled.get(item_of(check), (None, ""))
            if points is not None:
                _overrule(problem, check, points)
        if problem.uncounted:
            result.notes.append(uncounted_text(problem))
    return result


def uncounted_text(problem: ProblemResult) -> str:
    return (
        f"Problem {problem.number} earns from 0 to {number(problem.max_points)}, so "
        f"{signed(problem.uncounted)} from the comments on it does not count."
    )


def _overrule(problem: ProblemResult, check: CheckResult, points: float) -> None:
    """A finding goes once none of its checks fails any more."""
    regained, check.set_points = points - check.points, points
    check.status = "passed" if points >= check.max_points else "failed"
    if check.passed or not check.message:
        check.message = check.hint = check.cause = check.follows = ""
    for finding in [each for each in problem.findings if check.number in each.checks]:
        finding.cost = max(0.0, round(finding.cost - regained, 4))
        if check.passed:
            finding.checks.remove(check.number)
    problem.findings = [finding for finding in problem.findings if finding.checks]
