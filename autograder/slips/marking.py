"""Charges a slip once, and marks the rest of the problem as if it were mended."""

import itertools

from autograder.checks import Lab, Problem
from autograder.result import CheckResult, ProblemResult, Result, Slip
from autograder.sandbox.session import Program
from autograder.settings import Slips
from autograder.slips.edits import STRUCTURAL
from autograder.slips.mending import Mended, Mender
from autograder.slips.renumbering import Renumbering


def locate_slips(
    mender: Mender, lab: Lab, program: Program, result: Result
) -> dict[int, list[Mended]]:
    """All that a student may see early is settled here, from the public checks alone."""
    problems = {problem.number: problem for problem in lab.problems}
    found = {}
    for outcome in result.problems:
        if steps := mender.mend(program, problems[outcome.number], outcome):
            found[outcome.number], outcome.slips = steps, [step.slip for step in steps]
            public = [check for check in outcome.checks if check.public]
            _explain(public, [step.outcome for step in steps], steps, program)
            for later, earlier in itertools.pairwise(reversed(outcome.slips)):
                earlier.check = earlier.check or later.check  # Mending it alone cured nothing.
    return found


def credit_slips(
    mender: Mender,
    lab: Lab,
    program: Program,
    outcome: ProblemResult,
    steps: list[Mended],
    policy: Slips,
) -> None:
    problem = next(problem for problem in lab.problems if problem.number == outcome.number)
    mended = [_judge_best_reading(mender, problem, step) for step in steps]
    for each in mended:
        _forgive_our_own_damage(outcome, each, _may_do_harm(steps))
    hidden = [check for check in outcome.checks if not check.public]
    _explain(hidden, mended, steps, program)
    if policy.credit:
        # Each further slip takes the same share of what the one before left.
        earned = [
            each.points - outcome.max_points * (1 - (1 - policy.cost) ** count)
            for count, each in enumerate(mended, 1)
        ]
        outcome.credit = round(max(0.0, max(earned) - outcome.points), 4)


def _may_do_harm(steps: list[Mended]) -> bool:
    return any(step.slip.kind in STRUCTURAL for step in steps)


def _judge_best_reading(mender: Mender, problem: Problem, step: Mended) -> ProblemResult:
    """Several edits may pass in public. The student must not pay for a poor choice of ours."""
    best = mender.judge(step.program, problem, hidden=True)
    for program, edit in step.rivals:
        if best.points == best.max_points:
            break
        rival = mender.judge(program, problem, hidden=True)
        if rival.points > best.points:
            best, step.slip.edit = rival, edit
    return best


def _forgive_our_own_damage(
    submitted: ProblemResult, mended: ProblemResult, is_structural: bool
) -> None:
    """A check that passed and now fails is our edit's doing, unless the slip was masking it."""
    for before, after in zip(submitted.checks, mended.checks, strict=True):
        if before.passed and (is_structural or not before.is_partial):
            after.status = "passed"


def _explain(
    checks: list[CheckResult],
    mended: list[ProblemResult],
    steps: list[Mended],
    program: Program,
) -> None:
    """A failure that a mend cures follows from that slip. Any other is a mistake of its own."""
    renumbering = Renumbering(program, steps[-1].program)
    for check in checks:
        afterwards = [next(c for c in each.checks if c.name == check.name) for each in mended]
        was_masked = check.passed and afterwards[-1].status == "failed"
        if check.status == "error" or (check.passed and not was_masked):
            continue
        cured = next((n for n, after in enumerate(afterwards) if after.passed), None)
        loses_its_name = cured is None and check.cause and not afterwards[-1].cause
        if loses_its_name and not check.public and _may_do_harm(steps):
            continue  # The new failure may be our edit's, and the named one is surely theirs.
        if was_masked or cured is None:
            _as_separate_mistake(check, afterwards[-1], renumbering)
        else:
            if cured and check.follows:  # What it followed from went with the earlier slip.
                earlier = Renumbering(program, steps[cured - 1].program)
                _as_separate_mistake(check, afterwards[cured - 1], earlier)
            _as_consequence(check, [step.slip for step in steps[: cured + 1]])


def _as_consequence(check: CheckResult, slips: list[Slip]) -> None:
    if not slips[-1].check:
        slips[-1].check, check.follows = check.number, ""
        return
    check.clear_feedback()
    check.follows = slips[-1].check
    lines = " and ".join(dict.fromkeys(f"line {slip.line}" for slip in slips))
    check.message = f"This passes with {lines} mended."


def _as_separate_mistake(check: CheckResult, after: CheckResult, renumbering: Renumbering) -> None:
    message = renumbering.retold(after.message)
    is_the_same = message == check.message or (after.cause and after.cause == check.cause)
    if is_the_same or after.status == "error" or not after.message:
        return
    check.clear_feedback()
    check.call, check.hint, check.cause = after.call, after.hint, after.cause
    check.follows, check.where = after.follows, renumbering.retold(after.where)
    opening = "This fails once the slip is mended" if check.passed else "Even with the slip mended"
    check.message = message if after.follows and not check.passed else f"{opening}: {message}"
