"""Grades the audit's samples, and lists each way in which the grader missed."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from unittest import mock

from autograder.engine.grading import Graded
from autograder.engine.lab.catalog import load_lab
from autograder.engine.lab.definitions import Lab, Tolerance
from autograder.engine.result import Result
from autograder.engine.settings import Settings, Slips
from autograder.packaging.audit.cases import (
    SIZES,
    Sample,
    correct_samples,
    mistaken_samples,
    read_cases,
)
from autograder.packaging.audit.mutants import mutant_samples
from autograder.packaging.audit.several import audit_several
from autograder.packaging.audit.tasks import Grading, Tally, grade_all

MIN_NAMED_SHARE = 0.9


def audit(
    name: str, settings: Settings, seeds: int, kernels: Sequence[str], jobs: int | None
) -> Tally:
    lab, tally = load_lab(name), Tally()
    # The samples are labelled for the kit's own points and weights, before any search for slips.
    settings = replace(settings, points={}, weights={}, labs={}, slips=Slips(search=False))
    correct, mistaken = correct_samples(lab), mistaken_samples(lab)
    tasks = [Grading(name, settings, sample) for sample in (*correct, *mistaken)]
    tasks += [
        Grading(name, settings, sample, only_its_problem=True, stop_at_failure=True)
        for sample in mutant_samples(lab)
    ]
    graded = grade_all(tasks, jobs)
    right = [(task.sample, g) for task, g in graded if task.sample in correct]
    wrong = [(task.sample, g) for task, g in graded if task.sample.size]
    mutants = [(task.sample, g.result) for task, g in graded if task.stop_at_failure]

    for sample, each in right:
        tally.misses["docked"] += docked(sample, each.result)
    styles = sum(len(sample.styles) for sample in correct)
    if styles:
        tally.lines.append(f"Correct styles: {styles}; {tally.count('docked')}")
    if wrong:
        _judge_mistakes(tally, [(sample, each.result) for sample, each in wrong])
        audit_several(tally, lab, settings, {s.name: g.result for s, g in wrong}, jobs)
    _judge_mutants(tally, lab, mutants)
    results = [each.result for _, each in graded]
    failed = {c.number for result in results for c in result.checks if c.status == "failed"}
    if wrong:  # A mutant is graded only up to its first failure.
        checks = right[0][1].result.checks
        tally.misses["never failed"] += [c.number for c in checks if c.number not in failed]
        tally.lines.append(f"Checks: {len(lab.checks)}; {tally.count('never failed')}")
    tally.note_faults(graded)

    scores = {sample.name: each.result.points for sample, each in (*right, *wrong)}
    if seeds > 1:
        others = [replace(settings, seed=settings.seed + n) for n in range(1, seeds)]
        again = [Grading(name, other, sample) for other in others for sample in correct]
        right += _repeat(tally, f"under {seeds} seeds", again, scores, jobs)
    for kernel in kernels:
        with mock.patch.dict(os.environ, OPENBLAS_CORETYPE=kernel):
            again = [Grading(name, settings, sample) for sample in (*correct, *mistaken)]
            right += _repeat(tally, f"on the {kernel} kernel", again, scores, jobs)
    tally.lines += _margins([g for _, g in right], [g for _, g in wrong]) if wrong else []
    return tally


def docked(sample: Sample, result: Result) -> list[str]:
    lost = [check for check in result.checks if not check.passed]
    return [f"{sample.name}: {lost[0].number} {lost[0].message} {result.notes}"] if lost else []


def misjudgements(sample: Sample, result: Result) -> Iterator[tuple[str, str]]:
    """Each way in which the result of a known mistake departs from its label."""
    own = next(problem for problem in result.problems if problem.number == sample.problem)
    failed = [check.name for check in own.checks if check.status == "failed"]
    if not failed or not set(sample.fails) <= set(failed):
        yield "missed", f"{sample.name} should fail {sample.fails}, but failed {failed}"
    if elsewhere := [c.number for c in result.checks if not c.passed and c.problem != own.number]:
        yield "costing other problems", f"{sample.name} lost {elsewhere}"
    share, (least, most) = round(1 - own.points / own.max_points, 3), SIZES[sample.size]
    if failed and not least <= share <= most:
        yield "out of proportion", f"{sample.name} ({sample.size}) lost {share:.0%}: {failed}"
    causes = {finding.cause for problem in result.problems for finding in problem.findings} - {""}
    if false := causes - set(sample.causes):
        yield "wrong diagnoses", f"{sample.name} was called {sorted(false)}"
    if sample.causes[0] and sample.causes[0] not in causes:
        yield "diagnoses missing", f"{sample.name} was not called {sample.causes[0]!r}"


def _judge_mistakes(tally: Tally, cases: list[tuple[Sample, Result]]) -> None:
    for sample, result in cases:
        for heading, text in misjudgements(sample, result):
            tally.misses[heading].append(text)
    named = sum(bool(s.causes[0]) for s, _ in cases) - len(tally.misses["diagnoses missing"])
    share = named / len(cases) if cases else 1
    if share < MIN_NAMED_SHARE:
        tally.misses["too few named"].append(f"{share:.0%} of the mistakes")
    counts = map(tally.count, ("missed", "costing other problems", "out of proportion"))
    tally.lines += [
        f"Known mistakes: {len(cases)}; {', '.join(counts)}",
        f"Named by their cause: {named} ({share:.0%}); {tally.count('wrong diagnoses')}",
    ]


def _judge_mutants(tally: Tally, lab: Lab, mutants: list[tuple[Sample, Result]]) -> None:
    groups = read_cases(lab, "equivalent").get("equivalent", [])
    listed = {name for group in groups for name in group["mutants"]}
    unsure = {name for g in groups if g.get("depends_on_libraries") for name in g["mutants"]}
    alive = {sample.name for sample, result in mutants if all(c.passed for c in result.checks)}
    tally.misses["unexplained"] += [
        f"{sample.name}\n{sample.diff}\n" for sample, _ in mutants if sample.name in alive - listed
    ]
    tally.misses["listed as correct, but docked or gone"] += sorted(listed - alive - unsure)
    tally.lines.append(
        f"Mutants: {len(mutants)}; {len(mutants) - len(alive)} lose points, "
        f"{len(alive & listed)} are still correct, {tally.count('unexplained')}"
    )
    if alive - listed:
        tally.lines.append(
            "Each change below passes every check. If it is wrong, add a check that it fails. If "
            "it is still correct, leave it, or list it in cases/equivalent.toml."
        )


def _repeat(
    tally: Tally, where: str, tasks: list[Grading], scores: dict[str, float], jobs: int | None
) -> list[tuple[Sample, Graded]]:
    """Grade again under other conditions; return the correct samples, for their margins."""
    graded = grade_all(tasks, jobs)
    heading = f"scores changed {where}"
    tally.misses[heading] += [
        f"seed {task.settings.seed}, {each.result.points:g} points: "
        + "".join(docked(task.sample, each.result) or [task.sample.name])
        for task, each in graded
        if each.result.points != scores[task.sample.name]
    ]
    tally.lines.append(f"Repeats: {len(tasks)}; {tally.count(heading)}")
    return [(task.sample, each) for task, each in graded if task.sample.problem is None]


def _margins(right: list[Graded], wrong: list[Graded]) -> list[str]:
    worst: dict[Tolerance, float] = {}
    for tolerance, error in (pair for each in right for pair in each.measurements):
        worst[tolerance] = max(error, worst.get(tolerance, 0))
    lines = []
    for tolerance, error in worst.items():
        errors = [max((e for t, e in g.measurements if t == tolerance), default=0) for g in wrong]
        nearest = min((e for e in errors if e > tolerance.limit), default=float("inf"))
        lines.append(
            f"Tolerance on {tolerance.name}: {tolerance.limit:g}; "
            f"correct work reaches {error:.1g}, rejected work begins at {nearest:.1g}"
        )
    return sorted(lines)
