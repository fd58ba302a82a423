"""Step 5: a problem earns what a mended version of it earns, less a share for each fault."""

import ast
import math
import re
from collections.abc import Sequence
from dataclasses import replace

from autograder.checks.definitions import WRONG_VALUE, NoAnswer, Problem
from autograder.checks.words import show
from autograder.explain.search import Fault, Repair
from autograder.explain.version import Version
from autograder.explain.workshop import Verdicts
from autograder.result import FUNCTION_MISSING, NOT_ATTEMPTED, ProblemResult
from autograder.sandbox.observation import Observation
from autograder.sandbox.source.names import names_in
from autograder.settings import Slips
from autograder.slips.edits import Kind
from autograder.slips.errors import PROSE

#: The share of its problem that an old name costs, and the least that an attempt earns.
OLD_NAME_COST = ATTEMPT = 0.1
#: In an author's problem, the share of a check for a computed answer of the right type and shape.
RIGHT_FORM = 0.3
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


def least_for_an_attempt(submitted: Verdicts, problem: Problem, policy: Slips) -> float:
    failures, outcome = list(submitted.failures.values()), submitted.outcome
    if not failures or not failures[0].seen or not failures[0].may_be_a_slip:
        return 0
    if failures[0].cause in (NOT_ATTEMPTED, FUNCTION_MISSING):
        return 0
    if not (problem.is_authors and _computes(submitted.version)):
        is_attempt = _is_at_work(submitted.version, failures[0].seen)
        return ATTEMPT * outcome.max_points if is_attempt else 0
    wrong = {name: f.seen for name, f in submitted.failures.items() if f.symptom == WRONG_VALUE}
    answers = {show(seen.value) for seen in wrong.values() if seen}
    in_form = sum(c.max_points for c in outcome.checks if c.name in wrong and len(answers) > 1)
    after_a_slip = (1 - policy.cost) * outcome.max_points
    points = min(outcome.points + RIGHT_FORM * in_form, after_a_slip)
    return max(ATTEMPT * outcome.max_points, points)


def _is_at_work(version: Version, seen: Observation) -> bool:
    """Code of some substance that crashes, hangs, or works with functions or linear systems."""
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
    return has_substance and bool(seen.crash or seen.evaluations or library)


def _computes(version: Version) -> bool:
    """A short function has no loop to show, but it does something with its arguments."""
    nodes = [node for block in version.readable for node in block.nodes]
    raised = {part for node in nodes if isinstance(node, ast.Raise) for part in ast.walk(node)}
    operations = [n for n in nodes if isinstance(n, ast.BinOp | ast.Call) and n not in raised]
    parameters = {node.arg for node in nodes if isinstance(node, ast.arg)}
    is_of_its_arguments = not parameters or any(names_in(n) & parameters for n in operations)
    return len(operations) > 1 and is_of_its_arguments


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
