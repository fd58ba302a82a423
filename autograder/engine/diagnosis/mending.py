"""Mends a problem's faults one after another, and keeps only the repairs that are no chance."""

from autograder.engine.diagnosis.probe import Probe
from autograder.engine.diagnosis.repair import Repair, is_proven, kind_of
from autograder.engine.diagnosis.search import Search
from autograder.engine.diagnosis.trials import Trials, Verdicts
from autograder.engine.diagnosis.unmended import where_it_fails
from autograder.engine.judge.crashes import NOTHING_TO_MEND
from autograder.engine.lab.definitions import Check, Failure, Kind, NoAnswer, Problem

MAX_REPAIRS, MAX_PROBES = 6, 9
#: Units of work for a whole problem; for one fault; and for one that can only get a better line.
MAX_EFFORT, EFFORT, EFFORT_FOR_A_LINE = 600, 220, 50
#: A check for which the solution computes so many numbers is as telling as any.
AMPLE = 12
#: So many other checks are asked whether an edit is progress.
WITNESSES = 2


def mend(
    trials: Trials, problem: Problem, now: Verdicts, tried: set[object], *, borrows: bool
) -> list[Repair]:
    """`tried` holds the checks and the lines on which to spend no more work. It is added to."""
    repairs: list[Repair] = []
    if now.shows(Kind.NOT_OWN):
        return repairs
    limit = trials.work + MAX_EFFORT
    for _ in range(MAX_PROBES):
        ranked = _ranked(trials, problem, now)
        efforts = ((c, _effort_for(trials, now, c)) for c in ranked if c.name not in tried)
        check, effort = next((pair for pair in efforts if pair[1]), (None, 0))
        if not check or len(repairs) >= MAX_REPAIRS or trials.work >= limit:
            break
        probe = Probe(trials, now, check)
        wrong = probe.suspects and probe.suspects.first_wrong
        fault = wrong.place if wrong else (kind_of(probe.failure), trials.sees_hidden)
        # The solution's statements would turn any other method into this one.
        may_borrow = borrows and not now.shows(Kind.ANOTHER_METHOD)
        witnesses = [other for other in ranked if other is not check][:WITNESSES]
        search = Search(trials, now, probe, witnesses, borrows=may_borrow)
        if fault not in tried and (repair := search.repair(min(limit, trials.work + effort))):
            repairs.append(repair)
            now = repair.after
        else:
            tried |= {check.name, fault}
    while repairs and not is_proven(repairs[-1]):
        repairs.pop()
    return repairs


def _ranked(trials: Trials, problem: Problem, now: Verdicts) -> list[Check]:
    """The checks to search with. Of those that fail alike, the most telling comes first."""
    kinds = [kind_of(failure) for failure in now.failures.values()]

    def rank(check: Check) -> tuple[int, float, int]:
        model, kind = trials.submitted.solution.model(check), kind_of(now.failures[check.name])
        length = model.steps // 200 + model.evaluations // 30
        return kinds.index(kind), -min(model.weights.sum(), AMPLE), length

    failed = (check for check in trials.lab.checks_of(problem) if check.name in now.failures)
    return sorted((check for check in failed if _may_be_mended(now.failures[check.name])), key=rank)


def _may_be_mended(failure: Failure) -> bool:
    return (
        bool(failure.seen) and failure.cause not in NOTHING_TO_MEND and failure.kind.may_be_mended
    )


def _effort_for(trials: Trials, now: Verdicts, check: Check) -> int:
    """A fault that has its line, and costs little more than a slip would, needs no search."""
    failure = now.failures[check.name]
    if isinstance(failure, NoAnswer):
        return EFFORT
    if not (failure.spot or failure.where):
        return EFFORT_FOR_A_LINE if failure.cause else EFFORT
    if _share_lost_to(now, check.name) > trials.settings.slips.cost:
        return 2 * EFFORT_FOR_A_LINE
    if failure.seen and failure.seen.axes:
        return 0
    return 0 if len(where_it_fails(trials, now, check).places) in (1, 2) else EFFORT_FOR_A_LINE


def _share_lost_to(now: Verdicts, name: str) -> float:
    failure, records = now.failures[name], now.outcome.checks
    alike = {other for other, each in now.failures.items() if kind_of(each) == kind_of(failure)}
    if name == next(iter(now.failures)):  # The failures after it may all come of it.
        alike = set(now.failures)
    numbers = {record.number for record in records if record.name in alike}
    lost = sum(r.max_points for r in records if r.number in numbers or r.follows in numbers)
    return lost / (sum(record.max_points for record in records) or 1)
