"""What a person should look at: where the grader is unsure, and not what it has settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from autograder.checks.crashes import CHANGED_SIGNATURE
from autograder.reports.feedback import is_unattempted, number
from autograder.result import Finding, ProblemResult, Result, Status

#: A fair marker seldom raises an attempt far unless it kept less than this share of its points,
#: or lost this share to what the grader could neither mend nor name.
LOW_MARK, LARGE_LOSS = 0.5, 0.4
#: How doubtful each kind is. A low mark or a large loss adds up to 20.
GRADER_ERROR, MARKS, NOT_GRADED, ZERO, LOSS, COPY, BINDING, OTHER = 100, 95, 90, 85, 50, 45, 40, 30
#: Notes for the instructor that the queue says in its own way, or that need nobody.
SETTLED = (
    *("Python cannot read", "Earned no points", "Graded the function", "Ran out of time in"),
    *("The last of", "Sent nothing", "Problem "),
)


@dataclass(frozen=True)
class Reason:
    #: None for the whole submission.
    problem: int | None
    text: str
    doubt: float


def reasons_in(result: Result) -> list[Reason]:
    """It needs the whole result, as the grader gave it."""
    if result.status not in (Status.GRADED, Status.SYNTAX_ERROR):
        doubt = GRADER_ERROR if result.status is Status.GRADER_ERROR else NOT_GRADED
        lines = dict.fromkeys(text.strip().split("\n")[-1] for text in result.attention)
        return [Reason(None, " ".join(lines)[:500], doubt)]
    reasons = [reason for problem in result.problems for reason in _doubts(problem)]
    if not result.points and not reasons:
        reasons.append(Reason(None, "Nothing is attempted. It may be the wrong file.", OTHER))
    return reasons + from_notes(result.attention)


def from_notes(notes: Sequence[str]) -> list[Reason]:
    return [Reason(None, text, OTHER) for text in notes if not text.startswith(SETTLED)]


def _doubts(problem: ProblemResult) -> Iterator[Reason]:
    """At most one reason for each problem."""
    findings = [finding for finding in problem.findings if not is_unattempted(finding)]
    if not problem.max_points:
        return
    share, score = (
        problem.points / problem.max_points,
        f"{number(problem.points)} of {number(problem.max_points)}",
    )
    unexplained = sum(finding.cost for finding in findings if not _is_explained(problem, finding))
    guesses = [f.message for f in findings if f.cause == CHANGED_SIGNATURE] + problem.departures
    guesses = [text for text in guesses if "should be named" in text or "should take" in text]
    if findings and not problem.points:
        yield Reason(problem.number, "An attempt earned 0.", ZERO)
    elif unexplained >= LARGE_LOSS * problem.max_points and share <= 1 - LARGE_LOSS:
        text = f"It earned {score}, and {number(unexplained)} of the loss is unexplained."
        yield Reason(problem.number, text, LOSS + 10 + 20 * (1 - share))
    elif findings and share < LOW_MARK:
        yield Reason(problem.number, f"An attempt earned only {score}.", LOSS + 20 * (1 - share))
    elif unplaced := sum(f.cost for f in findings if not f.places and not f.cause):
        if unplaced >= 0.25 * problem.max_points:
            text = f"It earned {score}, and {number(unplaced)} of the loss has no line."
            yield Reason(problem.number, text, LOSS + 20 * (1 - share))
    elif guesses:
        yield Reason(problem.number, f"The grader guessed how to call it. {guesses[0]}", BINDING)


def _is_explained(problem: ProblemResult, finding: Finding) -> bool:
    """By a small edit that mends it, or by a known mistake. An error's name explains nothing."""
    is_mended = any(slip.check in finding.checks for slip in problem.slips)
    return is_mended or (bool(finding.cause) and not finding.symptom.startswith("raises "))
