"""Step 5: a problem earns what a mended version of it earns, less a share for each fault."""

import ast
import math
import re
from collections.abc import Sequence
from dataclasses import replace

from autograder.checks.definitions import WRONG_FORM, WRONG_VALUE, NoAnswer
from autograder.checks.words import show
from autograder.explain.search import Fault, Repair
from autograder.explain.workshop import Verdicts
from autograder.result import FUNCTION_MISSING, NOT_ATTEMPTED, ProblemResult
from autograder.settings import Slips
from autograder.slips.edits import Kind
from autograder.slips.errors import PROSE

#: The share of its problem that an old name costs, and the least that an attempt earns.
OLD_NAME_COST = ATTEMPT = 0.1
#: Code without a loop is taken for an attempt from so many statements on.
ATTEMPT_STATEMENTS = 6


def charge(repair: Repair, policy: Slips) -> float:
    """The share that it costs. A wrong formula costs the checks of its numbers instead."""
    if repair.fault is Fault.INHERITED:
        return 0
    if repair.fault is Fault.OLD_NAME:
        return min(OLD_NAME_COST, policy.cost / 2)
    if repair.fault is Fault.SLIP:
        return policy.cost
    if repair.fault is Fault.FORMULA and not isinstance(repair.failure, NoAnswer):
        return 0
    return policy.cost / 2


def share_kept(repairs: Sequence[Repair], policy: Slips) -> float:
    """The same slip repeated costs once, and so do all old names, and all crashes in formulas."""
    charges: dict[object, float] = {}
    for repair in repairs:
        key: object = repair.fault
        if repair.fault in (Fault.TYPO, Fault.SLIP):
            key = repair.edit.label or id(repair)
        charges[key] = max(charges.get(key, 0), charge(repair, policy))
    return math.prod(1 - each for each in charges.values())


def earned(
    submitted: Verdicts, repairs: Sequence[Repair], mended: Verdicts, policy: Slips
) -> float:
    """The better of two marks: with each slip charged, or with its formulas counted as wrong."""
    kept = _kept_checks(submitted, repairs, mended)
    marks = [0.0]
    if not mended.version.is_supplied:
        points = _points(mended.outcome, kept) + _partly_right(mended, kept) * (1 - policy.cost)
        marks.append(points * share_kept(repairs, policy))
    if any(repair.site for repair in repairs):
        wrong = [replace(r, fault=Fault.FORMULA) if r.site else r for r in repairs]
        unearned = mended.measured & submitted.lost
        marks.append(_points(mended.outcome, kept - unearned) * share_kept(wrong, policy))
    return max(marks)


def is_our_damage(submitted: Verdicts, repairs: Sequence[Repair], name: str) -> bool:
    """A check that passed and now fails is our edit's doing, unless a fault was masking it."""
    before = next(check for check in submitted.outcome.checks if check.name == name)
    return before.passed and (may_do_harm(repairs) or not before.is_partial)


def may_do_harm(repairs: Sequence[Repair]) -> bool:
    """Whether a whole statement was added or moved, other than to make the code parse."""
    moves = (repair for repair in repairs if repair.edit.kind in (Kind.PLACE, Kind.STATEMENT))
    return any(repair.fault is Fault.SLIP or repair.edit.kind is Kind.STATEMENT for repair in moves)


def least_for_an_attempt(submitted: Verdicts) -> float:
    """For code of some substance that crashes, hangs, or works with functions or linear systems."""
    failures = list(submitted.failures.values())
    if (
        not failures
        or not (seen := failures[0].seen)
        or failures[0].cause in (NOT_ATTEMPTED, FUNCTION_MISSING)
    ):
        return 0
    version = submitted.version
    nodes = [node for block in version.readable for node in block.nodes]
    has_substance = (
        any(isinstance(node, ast.For | ast.While) for node in nodes)
        or sum(isinstance(node, ast.stmt) for node in nodes) > ATTEMPT_STATEMENTS
        or any(
            len(re.findall(r"\S.*", PROSE.sub("", b.text))) > ATTEMPT_STATEMENTS
            for b in version.blocks
            if b not in version.readable
        )
    )
    library = seen.calls("watched", "optimize", "solve", "inverse")
    is_at_work = bool(seen.crash or seen.evaluations or library)
    # A short function has no loop to show, but it does something with its arguments.
    wrong = [f for f in failures if f.symptom == WRONG_VALUE or f.cause == WRONG_FORM]
    answers = {show(failure.seen.value) for failure in wrong if failure.seen}
    computes = any(isinstance(node, ast.BinOp | ast.Call) for node in nodes)
    if failures[0] in wrong and computes and (seen.evaluations or len(answers) > 1):
        has_substance = is_at_work = True
    is_attempt = has_substance and is_at_work and failures[0].may_be_a_slip
    return ATTEMPT * submitted.outcome.max_points if is_attempt else 0


def _kept_checks(submitted: Verdicts, repairs: Sequence[Repair], mended: Verdicts) -> set[str]:
    return {
        check.name
        for check in mended.outcome.checks
        if check.passed or is_our_damage(submitted, repairs, check.name)
    }


def _partly_right(mended: Verdicts, kept: set[str]) -> float:
    """Right numbers in a wrong answer earn what they would after a slip."""
    lost = (c for c in mended.outcome.checks if c.name in mended.failures.keys() - kept)
    return sum(check.max_points * mended.failures[check.name].right_share for check in lost)


def _points(outcome: ProblemResult, checks: set[str]) -> float:
    return sum(c.max_points for c in outcome.checks if c.name in checks) - outcome.deduction
