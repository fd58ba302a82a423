"""Finds whether faulty work behaves just like one of the lab's known mistakes."""

from collections.abc import Sequence
from dataclasses import dataclass

from autograder.engine.diagnosis.repair import Repair
from autograder.engine.diagnosis.trials import Trials, Verdicts
from autograder.engine.lab.definitions import Mistake, Problem


@dataclass(frozen=True)
class Recognised:
    mistake: Mistake
    #: The repairs of its other faults, after which it behaves so.
    earlier: Sequence[Repair]


def recognise(
    trials: Trials, problem: Problem, repairs: Sequence[Repair], last: Verdicts
) -> Recognised | None:
    mistakes = [each for each in trials.lab.mistakes if each.problem == problem.number]
    stages = [*(repair.before for repair in repairs), last] if mistakes else []
    for count, stage in enumerate(stages):
        if len(stage.outcome.checks) < len(last.outcome.checks):
            stage = trials.judge(stage.variant, problem)
        for mistake in mistakes:
            if _behave_alike(stage, trials.submitted.solution.verdicts_on(mistake)):
                return Recognised(mistake, repairs[:count])
    return None


def _behave_alike(work: Verdicts, mistake: Verdicts) -> bool:
    counted = {check.name for check in work.outcome.checks}
    failures = {name: each for name, each in mistake.failures.items() if name in counted}
    if not failures or failures.keys() != work.failures.keys():
        return False
    return all(failure.is_like(work.failures[name]) for name, failure in failures.items())
