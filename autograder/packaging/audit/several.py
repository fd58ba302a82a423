"""Measures places and marks: for each known mistake alone, and for sets of up to three."""

import ast
import contextlib
import itertools
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace

from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import Lab
from autograder.engine.result import ProblemResult, Result
from autograder.engine.settings import Settings, Slips
from autograder.packaging.audit.cases import Sample, mistaken, mistaken_samples, read_cases
from autograder.packaging.audit.restyling import STYLES, restyled
from autograder.packaging.audit.tasks import Grading, Tally, grade_all

SETS_A_FUNCTION, MOST_IN_A_SET = 5, 3


def audit_several(
    tally: Tally, lab: Lab, settings: Settings, alone: Mapping[str, Result], jobs: int | None
) -> None:
    """`alone` holds each known mistake's result without the search."""
    settings = replace(settings, slips=Slips())
    singles, sets = mistaken_samples(lab), list(drawn_sets(lab, settings.seed))
    tasks = [
        Grading(lab.spec, settings, sample, only_its_problem=True) for sample in singles + sets
    ]
    graded = grade_all(tasks, jobs)
    tally.note_faults(graded)
    problems = {task.sample.name: each.result.problems[0] for task, each in graded}
    for sample in singles:
        problem = problems[sample.name]
        if problem.points < alone[sample.name].problems[problem.number - 1].points:
            tally.misses["lowered by the search"].append(sample.name)
    for sample in sets:
        for heading, text in set_misses(sample, problems):
            tally.misses[heading].append(text)
    for title, samples in (("Single mistakes", singles), ("Sets of mistakes", sets)):
        counts = [count_places(sample, problems[sample.name]) for sample in samples]
        faults, located, placed, right = (
            sum(column) for column in zip((0,) * 4, *counts, strict=True)
        )
        tally.lines.append(
            f"{title}: {len(samples)}; {located} of {faults} faults get their line, "
            f"and {right} of {placed} findings with a place have a right one"
        )
    headings = ("lowered by the search", "lowered by a mend", "name an absent mistake")
    tally.lines.append(f"Marks and names: {', '.join(map(tally.count, headings))}")


def drawn_sets(lab: Lab, seed: int) -> Iterator[Sample]:
    """Mistakes in different lines of one function, with every smaller set of them, in one style."""
    rng, styles = random.Random(seed), itertools.cycle(STYLES)
    seen: set[str] = set()
    for function, recipes in read_cases(lab, "mistakes").items():
        alone = {
            name: mistaken(lab, function, {name: recipe})
            for name, recipe in recipes.items()
            if _can_be_combined(recipe)
        }
        choices = [
            names
            for size in range(MOST_IN_A_SET, 1, -1)
            for every in [list(itertools.combinations(alone, size))]
            for names in rng.sample(every, len(every))
            if all(_are_apart(alone[a], alone[b]) for a, b in itertools.combinations(names, 2))
        ]
        families = filter(None, (_family(lab, function, names) for names in choices))
        for family, style in zip(itertools.islice(families, SETS_A_FUNCTION), styles, strict=False):
            samples = [restyled(sample, function, style) for sample in family]
            yield from (sample for sample in samples if sample.name not in seen)
            seen |= {sample.name for sample in samples}


def set_misses(sample: Sample, problems: Mapping[str, ProblemResult]) -> Iterator[tuple[str, str]]:
    """`problems` holds the results of this set and of the smaller ones, by their names."""
    problem, function = problems[sample.name], sample.name.partition(".")[0]

    def of(parts: tuple[str, ...]) -> ProblemResult:
        return problems[f"{function}.{' + '.join(parts)}, {sample.styles[0]}"]

    for fewer in itertools.combinations(sample.faults, len(sample.faults) - 1):
        if fewer and of(fewer).points < problem.points:
            marks = f"{problem.points:g}, but {of(fewer).points:g} with only {' + '.join(fewer)}"
            yield "lowered by a mend", f"{sample.name}: {marks}"
    singly = {f.cause for part in sample.faults for f in of((part,)).findings}
    known = {"", *sample.causes, *(singly if len(sample.faults) > 1 else _causes(problem))}
    if absent := _causes(problem) - known:
        yield "name an absent mistake", f"{sample.name} was called {sorted(absent)}"


def count_places(sample: Sample, problem: ProblemResult) -> tuple[int, int, int, int]:
    """Faults, and those given their line; findings with a place, and those with a right one."""
    placed = [{place.line for place in f.places} for f in problem.findings if f.places]
    faults = list(sample.faults.values())
    located = sum(any(lines & fault for lines in placed) for fault in faults)
    right = sum(any(lines & fault for fault in faults) for lines in placed)
    return len(faults), located, len(placed), right


def _causes(problem: ProblemResult) -> set[str]:
    return {finding.cause for finding in problem.findings}


def _can_be_combined(recipe: dict[str, object]) -> bool:
    is_plain = not recipe.keys() & {"body", "before", "after", "files"}
    return is_plain and recipe["size"] in ("slip", "formula", "part")


def _family(lab: Lab, function: str, names: tuple[str, ...]) -> list[Sample]:
    """Nothing if one of them cancels another."""
    recipes = read_cases(lab, "mistakes")[function]
    if any(recipes[name].get("undoes", {}).keys() & names for name in names):
        return []
    sizes = range(1, len(names) + 1)
    subsets = [subset for size in sizes for subset in itertools.combinations(names, size)]
    with contextlib.suppress(UsageError, SyntaxError):  # One spoils the text that another edits.
        family = [mistaken(lab, function, {n: recipes[n] for n in subset}) for subset in subsets]
        if all(ast.parse(text) for sample in family for text in sample.files.values()):
            return family
    return []


def _are_apart(one: Sample, other: Sample) -> bool:
    return not (one.replaces & other.replaces or {*one.fails} & {*other.fails})
