"""Problems 1 and 3."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner
from autograder.labs.common.hidden.seeded import first_suitable, random_bowl, random_quartic
from autograder.labs.common.problems import BOWL, barrier, case
from autograder.labs.lab12a import ARMIJO, WOLFE
from autograder.labs.lab12a.lines import Judge, Line, downhill, judge_backtracking, judge_wolfe
from autograder.labs.lab12a.public.searches import BACKTRACKS, MEETS_WOLFE

Ceiling = Callable[[Line, float], float]
MAX_EVALUATIONS = 200
#: The least that counts as the handout's "about 60".
ENOUGH_TRIALS = 45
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


@ARMIJO.check(2.5, explained_by=(BACKTRACKS,))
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
                    failure.cause, failure.hint = cause, "Compare your test with the handout's."
            raise
    judge_backtracking(run, downhill(BOWL, 1000, rho=0.9))  # Over 60 trials.


def stays_where_f_is_defined(run: Runner, judge: Judge) -> None:
    """Treats a point where f is NaN as a step too far."""
    judge(run, downhill(barrier([0.1, 0.6]), 1))


@ARMIJO.check(1, needs=BACKTRACKS)
def evaluates_the_start_once(run: Runner) -> None:
    """Evaluates f and Df at x once, and not at every trial."""
    seen = run.require_answer(downhill(BOWL, 200).attempt(run, "backtracking"))
    for name in ("f", "Df"):
        repeats = sum(np.array_equal(e.args[0], BOWL.x0) for e in seen.evaluations_of(name))
        if repeats > 2:
            message = f"{name} was evaluated {repeats} times at x."
            raise Failure(message, "Compute it before the loop.", "evaluates the start again")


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


@WOLFE.check(2.5, explained_by=(MEETS_WOLFE, "lengthens_a_short_step"))
def copes_with_hard_lines(run: Runner) -> None:
    """Meets the conditions for other c1 and c2, on other functions, within 200 evaluations."""
    for line in _hard_lines(run.rng("wolfe")):
        judge_wolfe(run, line)
        if run.latest and len(run.latest.evaluations) > MAX_EVALUATIONS:
            message = f"It made {len(run.latest.evaluations)} evaluations."
            raise Failure(message, "Halve an interval that holds a good step.", "searches slowly")


@WOLFE.check(0.5, needs=MEETS_WOLFE, explained_by=("lengthens_a_short_step",))
def gives_up_on_a_bottomless_line(run: Runner) -> None:
    """Returns None when there is no such step, and only after about 60 trials."""
    ramp = case("on f(x) = x1, which has no minimum", [0], [0], f=np.sum, Df=np.ones_like)
    seen = run.require_answer(downhill(ramp, 1).attempt(run, "wolfe"))
    if seen.value is not None:
        message = "No step meets the curvature condition here, so it should return None."
        raise Failure(message, "Callers rely on the step, or on None.", "returns a failed step")
    if run.failed("lengthens_a_short_step"):
        return
    seen = run.require_answer(downhill(BOWL, 1e-10).attempt(run, "wolfe"))
    trials = len({np.asarray(each.args[0]).tobytes() for each in seen.evaluations})
    if seen.value is None and trials < ENOUGH_TRIALS:
        raise Failure(
            f"It gave up after trying {trials} points, where 30 doublings find a step.",
            "Allow about 60 trials, and set no bound on alpha.",
            "gives up too soon",
        )


CHECKS = [
    ARMIJO.check(1, judge_backtracking, needs=BACKTRACKS)(stays_where_f_is_defined),
    WOLFE.check(0.5, judge_wolfe, needs=MEETS_WOLFE)(stays_where_f_is_defined),
]
