"""Problem 1, backtracking: the hidden checks, in order, each with its weight."""

from collections.abc import Callable

import numpy as np

from autograder.checks import Failure, Runner
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.seeded import first_suitable, random_bowl
from autograder.labs.common.problems import BOWL
from autograder.labs.lab12a import ARMIJO
from autograder.labs.lab12a.hidden.undefined import stays_where_f_is_defined
from autograder.labs.lab12a.lines import Line, downhill, judge_backtracking
from autograder.labs.lab12a.public.backtracking import BACKTRACKS

Ceiling = Callable[[Line, float], float]
#: What the Armijo test becomes under each slip, as the ceiling on f for a step.
WRONG_CEILINGS: dict[str, Ceiling] = {
    "c1 plays no part": lambda line, alpha: line.value(0) + 1e-4 * alpha * line.slope(0),
    "the Armijo term has the wrong sign": lambda line, a: 2 * line.value(0) - line.ceiling(a),
}


def _first_step(line: Line, ceiling: Ceiling = Line.ceiling, margin: float = 0) -> float:
    alpha = line.options["alpha"]
    while line.value(alpha) > ceiling(line, alpha) + margin:
        alpha *= line.options["rho"]
    return alpha


def _telling_line(rng: np.random.Generator, n: int) -> Line:
    """One on which each slip gives another step, and no trial is near the borderline."""

    def draw() -> Line:
        alpha, rho, c1 = rng.uniform([1.5, 0.6, 0.4], [3, 0.85, 0.7]).round(2).tolist()
        return downhill(random_bowl(rng, n), 2, alpha=alpha, rho=rho, c1=c1)

    def suits(line: Line) -> bool:
        steps = {_first_step(line, each) for each in (Line.ceiling, *WRONG_CEILINGS.values())}
        return len(steps) == 3 and _first_step(line, margin=1e-6) == _first_step(line, margin=-1e-6)

    return first_suitable(draw, suits)


def follows_its_parameters(run: Runner) -> None:
    """Uses alpha, rho and c1, in any dimension."""
    rng = run.rng("backtracking")
    for line in (_telling_line(rng, n) for n in (3, 1, 6)):
        try:
            judge_backtracking(run, line)
        except Failure as failure:
            theirs = run.latest.value if run.latest else None
            for cause, ceiling in WRONG_CEILINGS.items():
                if isinstance(theirs, float) and np.isclose(theirs, _first_step(line, ceiling)):
                    failure = failure.but(cause=cause, hint="Compare your test with the handout's.")
            raise failure from None
    judge_backtracking(run, downhill(BOWL, 1000, rho=0.9))  # Over 60 trials.


def evaluates_the_start_once(run: Runner) -> None:
    """Evaluates f and Df at x once, and not at every trial."""
    seen = downhill(BOWL, 200).search(run, "backtracking")
    for name in ("f", "Df"):
        repeats = sum(np.array_equal(e.args[0], BOWL.x0) for e in seen.evaluations_of(name))
        if repeats > 2:
            message = f"{name} was evaluated {repeats} times at x."
            raise Failure(message, "Compute it before the loop.", "evaluates the start again").at(
                locate.repeats_of(name)
            )


CHECKS = [
    ARMIJO.worth(2.5, follows_its_parameters),
    ARMIJO.worth(1, evaluates_the_start_once),
    ARMIJO.worth(1, stays_where_f_is_defined, "backtracking", judge_backtracking, BACKTRACKS),
]
