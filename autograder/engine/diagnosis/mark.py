"""The rule for the mark. `docs/rubric.md` gives it in words."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from autograder.engine.diagnosis.recognise import Recognised
from autograder.engine.diagnosis.repair import Repair
from autograder.engine.judge.crashes import old_name
from autograder.engine.lab.definitions import Failure, Kind
from autograder.engine.result import ProblemResult
from autograder.engine.settings import Slips

#: The share of the problem that an old name costs.
OLD_NAME = 0.1
#: The shares that these earn at most.
JUNK, OTHER_METHOD = 0.1, 0.3
#: Work that computes more than this share of the solution's numbers is no junk, however short.
TOO_RIGHT_FOR_JUNK = 0.6
#: What an attempt that could not be mended earns, at least and at most.
UNMENDED = (0.45, 0.58)


@dataclass(frozen=True)
class Evidence:
    """All that the mark depends on."""

    submitted: ProblemResult
    #: What it earns after some of the repairs, with those. The last has them all.
    stages: Sequence[tuple[float, Sequence[Repair]]]
    #: What fails after all of them.
    failures: Collection[Failure]
    #: How much of the work is the student's own, and how much of the solution's run it reproduced.
    own_share: float
    reproduced: float
    #: The share of the problem that its forbidden calls cost.
    forfeited: float
    known: Recognised | None


def mark(evidence: Evidence, policy: Slips) -> float:
    for_forbidden_calls = evidence.forfeited * evidence.submitted.max_points
    return max(0, _for_the_work(evidence, policy) - for_forbidden_calls)


def _for_the_work(evidence: Evidence, policy: Slips) -> float:
    worth, as_submitted = evidence.submitted.max_points, evidence.submitted.points
    first = next(iter(evidence.failures), None)
    if any(failure.kind is Kind.NOT_OWN for failure in evidence.failures):
        return 0
    if (known := evidence.known) and known.mistake.cost is not None:
        return (worth - known.mistake.cost) * share_kept(sizes_of(known.earlier, policy))
    if first and first.kind is Kind.ANOTHER_METHOD:
        return min(as_submitted, OTHER_METHOD * worth)
    if not (evidence.own_share or evidence.reproduced > TOO_RIGHT_FOR_JUNK):
        return min(as_submitted, JUNK * worth)
    lent = [points for points, repairs in evidence.stages if not repairs]
    if not (policy.search and policy.credit):
        return max([as_submitted, *lent])
    mended = [points * share_kept(sizes_of(repairs, policy)) for points, repairs in evidence.stages]
    if any(failure.kind.may_be_mended for failure in evidence.failures):
        mended.append(worth * _share_for_an_attempt(evidence, policy))
    best, exact = max(mended), max([as_submitted, *lent])
    return max(exact, math.floor(10 * best + 0.5) / 10) if best > exact else exact


def _share_for_an_attempt(evidence: Evidence, policy: Slips) -> float:
    """Never more than if one more repair had mended it."""
    least, most = (share * (1 - policy.cost) / (1 - Slips.cost) for share in UNMENDED)
    own_share = max(evidence.own_share, min(1, 3 * evidence.reproduced))
    sizes = [*sizes_of(evidence.stages[-1][1], policy), policy.cost]
    return min((least + (most - least) * evidence.reproduced) * own_share, share_kept(sizes))


def share_kept(sizes: Sequence[float]) -> float:
    """The largest fault costs its size, and each of the others half of its own."""
    largest, *others = sorted([0, *sizes], reverse=True)
    return (1 - largest) * math.prod(1 - size / 2 for size in others)


def sizes_of(repairs: Sequence[Repair], policy: Slips) -> list[float]:
    """The same slip repeated is one fault, and so are all the slips in one line."""
    sizes: dict[object, float] = {}
    keys: dict[object, object] = {}
    for repair in repairs:
        is_an_old_name = size_of(repair, policy) <= OLD_NAME
        slip = "old names" if is_an_old_name else repair.edit.label or repair.edit
        names = [*repair.changed, slip]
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
