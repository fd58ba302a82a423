"""What a person should look at: where the grader is unsure, and not what it has settled."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from autograder.course.folder.marks_file import token
from autograder.engine.feedback.wording import number
from autograder.engine.lab.definitions import WRONG_VALUE
from autograder.engine.result import Aside, Finding, ProblemResult, Result, Status, is_unattempted

#: An attempt is always looked at if it kept at most the first share of its points, or lost the
#: second to what the grader could neither mend nor name. Marks that are far too low are here.
LOW_MARK, LARGE_LOSS = 0.35, 0.6
#: From these shares on, it is looked at while the queue holds under `ROOM` of the wrong functions.
MIDDLING_MARK, MIDDLING_LOSS, ROOM = 0.55, 0.25, 0.2
#: And so is one that kept this share with several faults, or with wrong numbers.
HIGH_MARK = 0.7
#: How doubtful each kind is. A low mark or a large loss adds up to 20.
GRADER_ERROR, MARKS, NOT_GRADED, ZERO, LOSS, COPY, BINDING, OTHER = 100, 95, 90, 85, 50, 45, 40, 30


@dataclass(frozen=True)
class Reason:
    #: None for the whole submission.
    problem: int | None
    text: str
    doubt: float
    #: Whether it is left out of a queue that is long enough without it.
    is_spare: bool = False
    #: The id of a classmate whom the text names.
    other: str = ""

    @property
    def key(self) -> str:
        """What a marks file calls it. How alike two files are varies with the rest of the class."""
        return f"q{token(self.problem, self.other or self.text)[:6]}"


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
    return [Reason(None, text, OTHER) for text in notes if not isinstance(text, Aside)]


def _doubts(problem: ProblemResult) -> Iterator[Reason]:
    """At most one reason for each problem."""
    findings = [finding for finding in problem.shown_findings() if not is_unattempted(finding)]
    if problem.points >= problem.max_points:
        return
    share = problem.points / problem.max_points
    score = f"{number(problem.points)} of {number(problem.max_points)}"
    unexplained = sum(finding.cost for finding in findings if not _is_explained(problem, finding))
    loss = f"It earned {score}, and {number(unexplained)} of the loss is unexplained."
    if findings and not problem.points:
        yield Reason(problem.number, "An attempt earned 0.", ZERO)
    elif unexplained >= LARGE_LOSS * problem.max_points:
        yield Reason(problem.number, loss, LOSS + 10 + 20 * (1 - share))
    elif findings and share <= LOW_MARK:
        yield Reason(problem.number, f"An attempt earned only {score}.", LOSS + 20 * (1 - share))
    elif problem.guesses:
        text = f"The grader guessed how to call it. {problem.guesses[0]}"
        yield Reason(problem.number, text, BINDING)
    elif share >= HIGH_MARK and (len(findings) > 1 or any(map(_is_only_a_symptom, findings))):
        text = f"It earned {score}, which may be too high: few checks notice what is wrong."
        yield Reason(problem.number, text, 6 + len(findings), is_spare=True)
    elif unexplained >= MIDDLING_LOSS * problem.max_points:
        doubt = 10 * (1 - share) + 3 * unexplained / problem.max_points
        yield Reason(problem.number, loss, doubt, is_spare=True)
    elif findings and share < MIDDLING_MARK:
        yield Reason(problem.number, f"An attempt earned {score}.", 10 * (1 - share), is_spare=True)


def within_room(reasons: Mapping[str, list[Reason]], wrong: int) -> dict[str, list[Reason]]:
    """Each student's, with only as many spare ones as keep the whole queue short."""
    about_functions = [(id, r) for id, own in reasons.items() for r in own if r.problem]
    ranked = sorted(about_functions, key=lambda pair: -pair[1].doubt)
    left_out = {pair for pair in ranked[int(ROOM * wrong) :] if pair[1].is_spare}
    return {id: [r for r in own if (id, r) not in left_out] for id, own in reasons.items()}


def _is_only_a_symptom(finding: Finding) -> bool:
    return not finding.cause and finding.symptom in ("", WRONG_VALUE)


def _is_explained(problem: ProblemResult, finding: Finding) -> bool:
    """By a small edit that mends it, or by a known mistake. An error's name explains nothing."""
    is_mended = any(slip.check in finding.checks for slip in problem.slips)
    return is_mended or (bool(finding.cause) and not finding.is_a_crash)
