"""The check that a random answer lies within the spread of the solution's own answers."""

from typing import Any

import numpy as np

from autograder.checks import Failure, Runner
from autograder.checks.agreeing import authors_hint, require_agreement
from autograder.checks.answers import Answers
from autograder.checks.calls import Call, evaluations_in
from autograder.checks.comparing import Comparison, Path, numeric_parts
from autograder.checks.forms import untabled
from autograder.checks.tolerances import RELATIVE
from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import WRONG_VALUE

#: A normal answer lies so many standard deviations from the mean of so many others, which also
#: gave the deviation, once in 50 million times.
SOLUTIONS_RUNS, DEVIATIONS = 60, 6.5
#: One of a student's runs may stray, for answers whose spread has a long tail.
STUDENTS_RUNS, MAY_STRAY = 4, 1
FIRST_SEED_OF_THE_SOLUTION = 1000
HINT = "Chance cannot explain so large a gap. Check what is drawn, and each factor of the result."


def check(run: Runner, call: Call) -> None:
    expected = call.learnt(run, lambda: _spread(run, call))
    answers = Answers(call, expected["changes"], expected["value"])

    def allowed(path: Path, right: np.ndarray) -> Any:
        deviation = expected["deviations"].get(path, 0)
        return DEVIATIONS * deviation + RELATIVE * np.abs(right).max(initial=0)

    comparison, strays = Comparison(run, allowed, answers.name, about="about "), []
    with authors_hint(run, call):
        for seed in range(1, STUDENTS_RUNS + 1):
            seen = run.require_answer(
                call.seeded(seed).by_the_student(run, expected["evaluations"])
            )
            value = answers.of(seen)
            try:
                require_agreement(comparison, value, expected["mean"])
            except Failure as failure:
                strays.append(failure.about(seen))
            if len(strays) > MAY_STRAY:
                raise strays[0].but(hint=HINT) if strays[0].symptom == WRONG_VALUE else strays[0]
            if seed - len(strays) >= STUDENTS_RUNS - MAY_STRAY:
                return


def _spread(run: Runner, call: Call) -> dict[str, Any]:
    seeds = range(FIRST_SEED_OF_THE_SOLUTION, FIRST_SEED_OF_THE_SOLUTION + SOLUTIONS_RUNS)
    answers = Answers.like(call, first := call.seeded(seeds[0]).answer(run))
    values = [answers.of(call.seeded(seed).answer(run)) for seed in seeds]
    parts = [dict(numeric_parts(value)) for value in values]
    if len({tuple((path, part.shape) for path, part in each.items()) for each in parts}) > 1:
        raise UsageError(
            f"{call.where}: the solution's answers differ in shape. Give a `key` that sums them up."
        )
    samples = {path: np.array([each[path] for each in parts]) * 1.0 for path in parts[0]}
    deviations = {path: each.std(axis=0, ddof=1) for path, each in samples.items()}
    if not any(np.ptp(each.real, axis=0).any() for each in samples.values()):
        raise UsageError(
            f"{call.where}: the solution gives the same answer every time, so its spread is "
            "unknown. Take out its fixed seed, or use `agrees`."
        )
    means = {path: each.mean(axis=0) for path, each in samples.items()}
    return {
        "value": answers.model,
        "changes": answers.changes,
        "evaluations": evaluations_in(first),
        "mean": _with_parts(values[0], means),
        "deviations": deviations,
    }


def _with_parts(value: Any, parts: dict[Path, np.ndarray], path: Path = ()) -> Any:
    value = untabled(value, value)
    if path in parts:
        return parts[path]
    if isinstance(value, dict):
        return {key: _with_parts(each, parts, (*path, key)) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_with_parts(each, parts, (*path, n)) for n, each in enumerate(value))
    return value
