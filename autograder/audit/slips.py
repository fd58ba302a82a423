"""Measures the search for slips, and whether two mistakes are each found as they are alone."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from autograder.audit.cases import Sample, mistaken_samples, paired_samples
from autograder.audit.tasks import Findings, Task, grade_all
from autograder.checks import Lab
from autograder.result import ProblemResult, Result
from autograder.settings import Settings, Slips

#: With so small a cost, the credit shows whether the mended code is wholly right.
NEARLY_FREE = Slips(cost=0.001)
#: The share of its problem from which a mistake is costly.
COSTLY = 0.4


def audit_slips(
    findings: Findings, lab: Lab, settings: Settings, alone: Mapping[str, Result], jobs: int | None
) -> None:
    """`alone` holds each known mistake's result without the search."""
    settings = replace(settings, slips=NEARLY_FREE)
    tasks = [Task(lab.name, settings, s, only_its_problem=True) for s in mistaken_samples(lab)]
    located = elsewhere = costly = costly_located = 0
    searched: dict[str, Result] = {}
    for task, graded in grade_all(tasks, jobs):
        searched[task.sample.name] = graded.result
        sample, (problem,) = task.sample, graded.result.problems
        before = alone[sample.name].problems[problem.number - 1]
        for heading, text in slip_misses(sample, problem, before):
            findings.misses[heading].append(text)
        is_costly = before.points <= (1 - COSTLY) * before.max_points
        located += bool(problem.slips)
        elsewhere += _is_elsewhere(sample, problem) and _is_wholly_mended(problem)
        costly += is_costly
        costly_located += is_costly and bool(problem.slips)
    findings.lines += [
        f"Slips located: {located}, with {costly_located} of the {costly} mistakes that cost "
        f"{COSTLY:.0%} or more; {findings.count('lowered by the search')}",
        f"Lines named: {findings.count('at a wrong line')}, and {elsewhere} at another line "
        "where one edit makes the code wholly right",
    ]
    pairs = [Task(lab.name, settings, s, only_its_problem=True) for s in paired_samples(lab)]
    for task, graded in grade_all(pairs, jobs):
        findings.misses["lose a finding"] += pair_misses(task.sample, graded.result, searched)
    findings.lines.append(f"Pairs of mistakes: {len(pairs)}; {findings.count('lose a finding')}")


def slip_misses(
    sample: Sample, problem: ProblemResult, before: ProblemResult
) -> Iterator[tuple[str, str]]:
    if problem.points < before.points:
        yield "lowered by the search", sample.name
    if _is_elsewhere(sample, problem) and not _is_wholly_mended(problem):
        yield "at a wrong line", f"{sample.name}: {problem.slips}"


def pair_misses(sample: Sample, result: Result, alone: Mapping[str, Result]) -> list[str]:
    """Alone, a mistake gets its labelled name; or another, if its slip is located first."""
    missing = []
    for part, label in zip(sample.parts, sample.causes, strict=False):
        wanted = {label} & _causes(alone[part]) or _causes(alone[part]) or {label}
        missing += sorted(wanted - _causes(result))
    return [f"{sample.name} was not called {missing}"] if missing else []


def _causes(result: Result) -> set[str]:
    return {check.cause for check in result.checks} - {""}


def _is_elsewhere(sample: Sample, problem: ProblemResult) -> bool:
    return any(sample.lines.isdisjoint([slip.line, *slip.other_lines]) for slip in problem.slips)


def _is_wholly_mended(problem: ProblemResult) -> bool:
    return problem.points > 0.99 * problem.max_points
