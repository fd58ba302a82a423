"""The rule for the mark. `docs/rubric.md` gives it in five sentences."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from autograder.checks import Failure
from autograder.checks.crashes import old_name
from autograder.explain.own_work import Outline
from autograder.explain.repair import Repair
from autograder.explain.workshop import Verdicts
from autograder.settings import Slips

#: Shares of the problem: what an old name costs; what work that is not one's own earns at most;
#: what another method does; and what an attempt that could not be mended earns, at least and most.
OLD_NAME, JUNK, OTHER_METHOD = 0.1, 0.1, 0.3
UNMENDED = (0.45, 0.58)


@dataclass(frozen=True)
class Evidence:
    """All that the mark depends on."""

    submitted: Verdicts
    #: What it earns after some of the repairs, with those; and what fails after all of them.
    mended: Sequence[tuple[float, Sequence[Repair]]]
    failures: Collection[Failure]
    #: How much of the work is the student's own, and how much of the solution's run it reproduced.
    own_share: float
    reproduced: float


def mark(evidence: Evidence, policy: Slips) -> float:
    outcome = evidence.submitted.outcome
    worth, as_submitted = outcome.max_points, outcome.points
    failures = evidence.failures
    own_share = max(evidence.own_share, min(1, 3 * evidence.reproduced))
    if any(failure.is_not_own for failure in failures):
        return 0
    if any(failure.is_another_method for failure in failures):
        return min(as_submitted, OTHER_METHOD * worth)
    if not (evidence.own_share or evidence.reproduced > 0.6):
        return min(as_submitted, JUNK * worth)
    if not (policy.search and policy.credit):
        return as_submitted
    marks = [as_submitted]
    marks += [points * share_kept(sizes_of(repairs, policy)) for points, repairs in evidence.mended]
    if any(failure.may_be_a_slip for failure in evidence.failures):
        least, most = (share * (1 - policy.cost) / (1 - Slips.cost) for share in UNMENDED)
        repairs = evidence.mended[-1][1] if evidence.mended else []
        attempt = (least + (most - least) * evidence.reproduced) * own_share
        marks.append(worth * min(attempt, share_kept([*sizes_of(repairs, policy), policy.cost])))
    return max(
        as_submitted, math.floor(10 * max(marks) + 0.5) / 10 if max(marks) > as_submitted else 0
    )


def share_kept(sizes: Sequence[float]) -> float:
    """The largest fault costs its size, the next half of its own, the third a third, and so on."""
    ranked = enumerate(sorted(sizes, reverse=True), 1)
    return math.prod(1 - size / rank for rank, size in ranked)


def sizes_of(repairs: Sequence[Repair], policy: Slips) -> list[float]:
    """The same slip repeated is one fault, and so are all the slips in one line."""
    sizes: dict[object, float] = {}
    keys: dict[object, object] = {}
    for repair in repairs:
        is_an_old_name = size_of(repair, policy) <= OLD_NAME
        names = [
            *repair.changed,
            "old names" if is_an_old_name else repair.edit.label or repair.edit,
        ]
        key = next((keys[name] for name in names if name in keys), repair.edit)
        keys |= dict.fromkeys(names, key)
        sizes[key] = max(sizes.get(key, 0), size_of(repair, policy))
    return list(sizes.values())


def size_of(repair: Repair, policy: Slips) -> float:
    crash = repair.failure.seen and repair.failure.seen.crash
    if repair.is_a_typo and crash and old_name(crash):
        return min(OLD_NAME, policy.cost / 2)
    line = repair.edit.block.lines[repair.edit.line - 1].strip()
    only_hands_it_back = repair.had_the_answer and line.startswith(("return", "print"))
    return policy.cost / 2 if repair.is_a_typo or only_hands_it_back else policy.cost


def own_share(submitted: Verdicts, solution: Outline) -> float:
    """0 for junk, and 1 for an attempt of a fair length."""
    version, outcome = submitted.version, submitted.outcome
    measured = submitted.run.measured
    compared = [each.passed for each in outcome.checks if (outcome.number, each.name) in measured]
    if sum(compared) > max(1, len(compared) / 2):
        return 1.0
    outline = Outline.of(version)
    share = outline.operations / max(solution.operations, 1)
    calls = (each.seen.arguments[0] for each in submitted.failures.values() if each.seen)
    given = {n: value for args in calls for n, value in enumerate(args) if n in solution.inputs}
    functions = {n for n, value in given.items() if callable(value)}
    data = {n for n, value in given.items() if isinstance(value, list | str | np.ndarray)}
    if functions and functions.isdisjoint(outline.inputs):
        return 0.0
    if data and data.isdisjoint(outline.looked_at):
        return 0.0
    return (
        0.0 if share < (0.35 if data <= {*outline.inputs} else 0.7) else min(1.0, 2 * share - 0.5)
    )
