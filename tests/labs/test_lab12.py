"""Lab 12's known answers, and how its feedback reads."""

import runpy
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import rosen_der, rosen_hess
from support import FAULTY, NO_SEARCH, SOLUTION, edited, scores, unwritten, with_function

from autograder.engine import kit
from autograder.engine.feedback.text import as_text
from autograder.engine.feedback.wording import check_text
from autograder.engine.lab.catalog import load_lab
from autograder.labs.lab12.census.models import EXPONENTIAL
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.hidden.other_census import second_dataset

solution = SimpleNamespace(**runpy.run_path(str(kit.SOLUTIONS / "lab12.py")))


def test_the_solution_gives_the_handouts_counts():
    x, converged, updates = solution.newton(rosen_der, rosen_hess, [-2, 2])
    assert (x.round(6).tolist(), converged, updates) == ([1, 1], True, 5)
    assert solution.bfgs(rosen_der, [1.01, 1.02])[1:] == (True, 8)
    assert solution.bfgs(lambda x: x * [1, -1], [1, 1])[1:] == (False, 1)


def test_the_census_answers_are_the_known_ones():
    best = load_lab("lab12").answers["census"]
    assert best["logistic"] == pytest.approx([184.7658, 0.321693, -12.05553], rel=2e-6)
    assert EXPONENTIAL.essentials(best["exponential"]) == pytest.approx(
        [0.184744, 9.0412], rel=1e-5
    )


def test_hidden_problems_follow_the_course_seed():
    first, second = (references.bfgs.seeded(seed, "steps")[0][0] for seed in (1, 2))
    assert not np.array_equal(first.x0, second.x0)


def test_every_seed_has_a_second_data_set():
    table = tuple(map(tuple, np.load(kit.DATA / "population.npy")))
    drawn = [second_dataset(seed, table) for seed in range(30)]
    assert len({data.best["logistic"][0] for data in drawn}) == 30
    # A solver that strays ends with a squared error in the tens of thousands.
    assert max(data.squared_error(EXPONENTIAL, data.best["exponential"]) for data in drawn) < 2000


def test_feedback_names_the_call_the_step_and_the_mistake(grade):
    (problem,) = grade(FAULTY, only=2, settings=NO_SEARCH).problems
    text = check_text(problem, problem.checks[0])
    assert "bfgs(Df, np.array([-4.0, 0.0]), tol=1e-08, maxiter=60)" in text
    assert "Your first step is right." in text
    assert ": the DFP update, not BFGS\n" in text
    assert "From step 2 on, your iterates match those of this mistake." in text


def test_a_crash_shows_the_students_line_and_none_of_ours(grade):
    text = as_text(
        grade("def newton(Df, D2f, x0, tol, maxiter):\n    return Df([1, 2, 3])\n", only=1)
    )
    assert "lab12.py, line 2: array shapes do not fit" in text
    assert "Line 2:   return Df([1, 2, 3])" in text
    assert "Df was given a point of shape (3,), not (2,)" in text
    assert "autograder" not in text
    assert "Traceback" not in text


def test_constant_answers_earn_nothing(grade):
    source = SOLUTION
    for name in ("newton", "bfgs", "gauss_newton"):
        source = with_function(name, "return np.ones(2), True, 5", source)
    source = with_function("prob3", "plt.loglog([1, 2], [3, 4], label='a'); plt.legend()", source)
    source = with_function(
        "prob5", "return [9.0412, 0.184744, 0], [184.77, 0.3217, -12.056]", source
    )
    assert scores(grade(source)) == [0] * 5


def test_unfinished_solvers_cost_nothing_in_the_problems_that_use_them(grade):
    styles = (kit.PACKAGE / "labs/lab12/cases/styles_figures.py").read_text()
    source = unwritten("newton", "bfgs", "gauss_newton")
    source += styles + "\nprob5 = prob5__gauss_newton_for_the_logistic_model\n"
    assert scores(grade(source)) == [0, 0, 10, 0, 10]


def test_points_follow_the_settings(grade):
    result = grade(FAULTY, settings=replace(NO_SEARCH, points={"lab12": [20, 1, 1, 0, 3]}))
    assert (scores(result), result.max_points) == ([18, 0.7, 0, 0, 0], 25)


@pytest.mark.parametrize(
    ("test", "ending"),
    [
        ("< 0:", "iterate 20, where the gradient is zero and the iterates stop moving."),
        ("< 1e-5:", "iterate 15."),
    ],
)
def test_a_late_stop_says_why_the_count_is_above_the_iterate(grade, test, ending):
    result = grade(edited("< tol:", test), only=1, settings=NO_SEARCH)
    assert f"It returned {ending}" in " ".join(as_text(result).split())
