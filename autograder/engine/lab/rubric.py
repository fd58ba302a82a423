"""Shares each problem's points among its checks, as the settings say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from autograder.engine.lab.definitions import Check, Lab, Problem
from autograder.engine.result import CheckResult, HandResult, ProblemResult, Result
from autograder.engine.settings import HandItem, Settings

DEFAULT_POINTS = 10.0


@dataclass(frozen=True)
class Item:
    """One line of the rubric. A check keeps its number when another is dropped."""

    number: str
    check: Check
    weight: float
    points: float

    @property
    def is_dropped(self) -> bool:
        return self.weight == 0


def kept_problems(lab: Lab, settings: Settings) -> list[Problem]:
    return [problem for problem in lab.problems if problem.number not in settings.of(lab.name).drop]


def problem_points(lab: Lab, settings: Settings, problem: Problem) -> float:
    points = settings.points.get(lab.name)
    return float(points[lab.problems.index(problem)]) if points else DEFAULT_POINTS


def items(lab: Lab, settings: Settings, problem: Problem) -> Iterator[Item]:
    total, points = _total_weight(lab, settings, problem), problem_points(lab, settings, problem)
    for position, check in enumerate(lab.checks_of(problem), 1):
        weight = _weight(lab, settings, check)
        share = round(points * weight / total, 8)
        yield Item(f"{problem.number}.{position}", check, weight, share)


def blank_result(lab: Lab, settings: Settings, only: int | None = None) -> Result:
    """Every check that counts, numbered and priced, with none run yet."""
    problems = [
        ProblemResult(
            problem.number,
            problem.title,
            problem_points(lab, settings, problem),
            [blank_record(item) for item in items(lab, settings, problem) if not item.is_dropped],
            is_extra=problem.number in settings.of(lab.name).extra_credit,
        )
        for problem in kept_problems(lab, settings)
        if only in (None, problem.number)
    ]
    by_hand = hand_results(settings.of(lab.name).by_hand) if only is None else []
    return Result(lab.name, lab.title, problems, by_hand=by_hand)


def hand_results(items: Sequence[HandItem]) -> list[HandResult]:
    return [HandResult(item.name, item.title, item.points, item.written) for item in items]


def blank_record(item: Item) -> CheckResult:
    check = item.check
    return CheckResult(
        number=item.number,
        name=check.name,
        title=check.title,
        problem=check.problem.number,
        public=check.public,
        max_points=item.points,
        status="skipped",
    )


def public_part(lab: Lab, settings: Settings) -> tuple[Lab, Settings]:
    """What the student zip may know: the same points, but no seed and no hidden check's name."""
    totals, public_weights = {}, {}
    for problem in lab.problems:
        # As the zip will count it: with the public checks at the weights in their files.
        hidden = [check for check in lab.checks_of(problem) if not check.public]
        totals[problem.number] = sum(
            check.weight if check.public else _weight(lab, settings, check)
            for check in lab.checks_of(problem)
        )
        chosen = settings.weights_of(lab.name, problem.number).items()
        public_weights[f"problem_{problem.number}"] = {
            name: weight for name, weight in chosen if all(name != each.name for each in hidden)
        }
    checks = tuple(check for check in lab.checks if check.public)
    return (
        replace(lab, checks=checks, weights=totals),
        replace(
            settings,
            seed=0,
            weights={lab.name: public_weights},
            labs={lab.name: settings.of(lab.name)},
        ),
    )


def _weight(lab: Lab, settings: Settings, check: Check) -> float:
    return settings.weights_of(lab.name, check.problem.number).get(check.name, check.weight)


def _total_weight(lab: Lab, settings: Settings, problem: Problem) -> float:
    """`lab.weights` includes the hidden checks, which the student zip does not have."""
    changes = (_weight(lab, settings, check) - check.weight for check in lab.checks_of(problem))
    return lab.weights[problem.number] + sum(changes)
