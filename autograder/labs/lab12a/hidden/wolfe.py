"""Problem 3, the strong Wolfe conditions: the hidden checks, in order, each with its weight."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.seeded import random_quartic
from autograder.labs.common.problems import BOWL, case
from autograder.labs.lab12a import WOLFE
from autograder.labs.lab12a.hidden.undefined import stays_where_f_is_defined
from autograder.labs.lab12a.lines import Line, downhill, judge_wolfe
from autograder.labs.lab12a.public.wolfe import MEETS_WOLFE

MAX_EVALUATIONS = 200
#: The least that counts as the handout's "about 60".
ENOUGH_TRIALS = 45


def _hard_lines(rng: np.random.Generator) -> Iterator[Line]:
    for n, length in ((3, 0.002), (1, 7.0), (6, 0.3), (2, 40.0)):
        line = downhill(random_quartic(rng, n), length * rng.uniform(1, 2), c1=1e-4, c2=0.9)
        yield from (
            replace(line, options={"c1": c1, "c2": c2}) for c1, c2 in ((1e-4, 0.01), (0.45, 0.9))
        )
    # The full step overshoots: it decreases f, and meets the weak condition but not the strong.
    parabola = case("on a parabola", [1], [0], f=lambda x: x @ x / 2, Df=lambda x: x)
    yield downhill(parabola, 1.95, c1=1e-4, c2=0.9)
    # The full step is flat enough, but decreases f too little.
    yield downhill(parabola, 1.5, c1=0.4, c2=0.9)
    waves = case("on a wave", [0.1], [np.pi], f=lambda x: np.cos(x[0]), Df=lambda x: -np.sin(x))
    yield from (
        Line(waves, np.array([length]), {"c1": 1e-4, "c2": 0.1}) for length in (6.185, 10, 0.7)
    )


def copes_with_hard_lines(run: Runner) -> None:
    """Meets the conditions for other c1 and c2, on other functions, within 200 evaluations."""
    for line in _hard_lines(run.rng("wolfe")):
        judge_wolfe(run, line)
        if run.latest and len(run.latest.evaluations) > MAX_EVALUATIONS:
            message = f"It made {len(run.latest.evaluations)} evaluations."
            raise Failure(
                message, "Halve an interval that holds a good step.", "searches slowly"
            ).at(locate.the_loop)


def gives_up_on_a_bottomless_line(run: Runner) -> None:
    """Returns None when there is no such step, and only after about 60 trials."""
    ramp = case("on f(x) = x1, which has no minimum", [0], [0], f=np.sum, Df=np.ones_like)
    seen = downhill(ramp, 1).search(run, "wolfe")
    if seen.value is not None:
        message = "No step meets the curvature condition here, so it should return None."
        raise Failure(message, "Callers rely on the step, or on None.", "returns a failed step").at(
            locate.the_return
        )
    if run.failed("lengthens_a_short_step"):
        return
    seen = run.require_answer(downhill(BOWL, 1e-10).attempt(run, "wolfe"))
    trials = len({np.asarray(each.args[0]).tobytes() for each in seen.evaluations})
    if seen.value is None and trials < ENOUGH_TRIALS:
        raise Failure(
            f"It gave up after trying {trials} points, where 30 doublings find a step.",
            "Allow about 60 trials, and set no bound on alpha.",
            "gives up too soon",
        ).at(locate.the_last_test)


CHECKS = [
    WOLFE.worth(2.5, copes_with_hard_lines),
    WOLFE.worth(0.5, gives_up_on_a_bottomless_line),
    WOLFE.worth(0.5, stays_where_f_is_defined, "wolfe", judge_wolfe, MEETS_WOLFE),
]
