"""Puts the markers' points and words into a copy of the grader's result."""

import copy
from collections.abc import Mapping, Sequence

from autograder.course.marking.marks import Marks
from autograder.engine.feedback.wording import number, signed
from autograder.engine.intake.answers import answer_to
from autograder.engine.lab.rubric import hand_results
from autograder.engine.result import (
    NOT_ATTEMPTED,
    CheckResult,
    Comment,
    Finding,
    ProblemResult,
    Result,
    same_reason,
)
from autograder.engine.settings import HandItem

GIVEN_BACK = "Your marker has given back the points that this cost."


def item_of(check: CheckResult) -> str:
    return f"problem_{check.problem}.{check.name}"


def limits_of(result: Result) -> dict[str, float]:
    limits = {item.name: item.max_points for item in result.by_hand}
    return limits | {item_of(check): check.max_points for check in result.checks}


def is_the_starter(result: Result, answers: Mapping[str, str]) -> bool:
    """It has no work in it, in code or in words, so there is nothing to mark."""
    roots = [check for check in result.checks if check.public and not check.follows]
    is_blank = bool(roots) and all(check.cause == NOT_ATTEMPTED for check in roots)
    return is_blank and not any(answers.values())


def marked(
    result: Result, marks: Marks, items: Sequence[HandItem], answers: Mapping[str, str]
) -> Result:
    result = copy.deepcopy(result) if marks.settled or marks.comments else copy.copy(result)
    settled = {item: (points, words) for item, points, words in marks.settled}
    result.by_hand = hand_results(items)
    unmarked = 0.0 if is_the_starter(result, answers) else None
    for item in result.by_hand:
        points, item.comment = settled.get(item.name, (None, ""))
        item.points = unmarked if points is None else points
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
    """A finding goes once it costs nothing, or none of its checks fails any more."""
    regained, check.set_points = points - check.points, points
    check.status = "passed" if points >= check.max_points else "failed"
    if check.passed or not check.message:
        check.message = check.hint = check.cause = check.follows = ""
    for finding in [each for each in problem.findings if check.number in each.checks]:
        was_charged, finding.cost = finding.cost, max(0.0, round(finding.cost - regained, 4))
        if check.passed:
            finding.checks.remove(check.number)
        if was_charged and not finding.cost:
            problem.findings.remove(finding)
            for other in (each for each in problem.checks if each.number in finding.checks):
                other.message, other.hint, other.cause, other.follows = GIVEN_BACK, "", "", ""
        elif not finding.checks:
            problem.findings.remove(finding)
        elif check.passed:
            _tell_at_its_first_check(problem, finding, check.number)


def _tell_at_its_first_check(problem: ProblemResult, finding: Finding, overruled: str) -> None:
    for check in (each for each in problem.checks if each.follows == overruled):
        if check.number == finding.checks[0]:
            check.message, check.hint = finding.statement, finding.hint
            check.cause, check.follows = finding.cause, ""
        elif check.number in finding.checks:
            check.follows = finding.checks[0]
            check.message = same_reason(check.follows)
