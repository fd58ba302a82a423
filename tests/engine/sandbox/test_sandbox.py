"""Whatever one function or line does, the rest of a submission is still graded."""

import json
from dataclasses import replace
from unittest.mock import Mock

import pytest
from support import IMPATIENT, NO_SEARCH, SOLUTION, failures, scores, with_function

from autograder.engine.feedback.gradescope import results_json
from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import Status
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.sandbox.loading import Loading
from autograder.engine.settings import Limits, Settings

#: Ample for Problem 1, which draws nothing.
FOR_NEWTON = Settings(limits=Limits(call_seconds=0.5))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while True: pass", "runs too long"),
        ("import os; os._exit(0)", "ends the process"),
        ("import sys; sys.exit(3)", "calls exit()"),
        ("input()", "waits for input()"),
        ("np.ones(10**9)", "uses too much memory"),
    ],
)
def test_a_fault_in_one_function_costs_only_its_problem(grade, body, cause):
    result = grade(with_function("bfgs", body), settings=IMPATIENT)
    assert scores(result) == [10, 0, 10, 10, 10]
    assert failures(result)[0].cause == cause


@pytest.mark.parametrize(
    "hang", ["while True: pass", "time.sleep(600)", "while True: args[0]([1, 2])"]
)
def test_a_hang_in_one_case_loses_only_that_check(grade, hang):
    body = f"if kwargs['maxiter'] == 2:\n    {hang}\nreturn real(*args, **kwargs)"
    result = grade(with_function("newton", body), only=1, settings=FOR_NEWTON)
    assert [check.name for check in failures(result)] == ["handles_any_start"]


def test_the_submissions_budget_ends_all_calls(grade):
    settings = Settings(limits=Limits(call_seconds=0.5, submission_seconds=0.6))
    result = grade(with_function("newton", "time.sleep(600)"), settings=settings)
    assert result.points == 0
    assert "used up its time" in result.problems[3].checks[0].message


def test_a_worker_that_fails_while_loading_does_not_reach_the_next_student(grade, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Loading, "absorb", Mock(side_effect=RuntimeError))
        assert grade(SOLUTION, only=1).status is Status.GRADER_ERROR
    assert grade(SOLUTION, only=1).points == 10


@pytest.mark.parametrize("line", ["1 / 0", "while True: pass", "import os; os._exit(1)", "exit()"])
def test_a_bad_top_level_line_loses_nothing(grade, line):
    result = grade(f"{line}\n{SOLUTION}", only=1, settings=FOR_NEWTON)
    assert result.points == 10
    assert "lab12.py, line 1" in result.notes[0]


@pytest.mark.parametrize("broken", ["def f(:", "return 1", "x = 'a", "\tx = 1"])
def test_a_syntax_error_that_no_function_needs_gives_its_line_and_costs_nothing(grade, broken):
    result = grade(f"import os\n\n{broken}\n{SOLUTION}")
    assert (result.status, result.points) == (Status.SYNTAX_ERROR, 50)
    assert "lab12.py, line 3" in result.attention[0]
    assert "lab12.py, line 3" in json.loads(results_json(result, Settings()))["output"]


@pytest.mark.parametrize(
    "value",
    [
        "[[1], [2, 3]], {1}, 10**400",
        "np.array([None, 'a']), np.nan, np.inf",
        "np.zeros(10**6), 1j, object",
        "'\\ud800\\x1b[2J' * 10**6",
        "(loop := []).append(loop) or loop",
        "np.array([1j, 2]), [], {}",
    ],
)
def test_strange_answers_are_the_students_fault_and_give_strict_json(grade, value):
    source = with_function("newton", f"real(*args, **kwargs)\nreturn {value}")
    source = with_function("prob5", f"return {value}", source.replace("real", "solver"))
    # A search that finds nothing is slow, so only the answer that holds itself gets one.
    result = grade(source, settings=Settings() if "loop" in value else NO_SEARCH)
    assert result.status is Status.GRADED
    assert scores(result)[0] < 10
    assert scores(result)[1:] == [10, 10, 10, 0]
    assert json.loads(results_json(result, Settings()).encode())["score"] == result.points


def test_nonsense_on_the_wire_costs_only_that_problem(grade):
    body = (
        "import gc, socket\n"
        "for s in [s for s in gc.get_objects() if isinstance(s, socket.socket)]:\n"
        "    s.sendall(b'\\0\\0\\0\\2[]')"
    )
    assert scores(grade(with_function("gauss_newton", body))) == [10, 10, 10, 0, 10]


def test_nothing_visible_comes_from_a_hidden_check(grade):
    tell = (
        "seen.append(len(args[2]))\n"
        "print('sizes', set(seen))\n"
        "assert max(seen) == 2, f'size {max(seen)}'\n"
        "raise ValueError(f'size {max(seen)}')"
    )
    source = with_function("newton", tell, SOLUTION + "seen = []\n")
    source += "def prob5(filename): raise ValueError(f'size {max(seen)}')"
    document = json.loads(results_json(grade(source), Settings()))
    visible, hidden = (
        "".join(test["output"] for test in document["tests"] if test["visibility"] == visibility)
        for visibility in ("visible", "after_published")
    )
    assert "size 3" in hidden
    assert "size 3" not in visible + document["output"]
    assert "size 2" in visible


def test_other_packages_are_refused_unless_the_settings_offer_them(grade):
    source = with_function("newton", "import yaml\nreturn real(*args, **kwargs)")
    assert failures(grade(source, only=1))[0].cause == "imports what the grader lacks"
    assert grade(source, only=1, settings=Settings(extra_packages=["yaml"])).points == 10


def test_unseeded_generators_repeat(grade):
    body = "import random\nprint(np.random.default_rng().random(), random.Random().random())"
    first, second = (grade(with_function("newton", body), only=1).problems[0] for _ in range(2))
    assert first.findings[0].printed == second.findings[0].printed != ""


def test_spawned_workers_grade_as_forked_ones_do():
    with Launcher(fork=False) as launcher:
        grader = Grader(load_lab("lab12"), Settings(), launcher)
        assert grader.grade_files([File.of("lab12.py", SOLUTION.encode())]).result.points == 50


def test_a_broken_check_is_the_graders_fault(launcher):
    lab = load_lab("lab12")
    broken = replace(lab, checks=(replace(lab.checks[0], function=lambda run, *subject: 1 / 0),))
    result = (
        Grader(broken, Settings(), launcher)
        .grade_files([File.of("lab12.py", SOLUTION.encode())])
        .result
    )
    assert result.status is Status.GRADER_ERROR
    assert "THE GRADER FAILED" in results_json(result, Settings())


def test_one_functions_error_settings_do_not_reach_the_next(grade):
    strict = "import warnings; warnings.simplefilter('error'); np.seterr(all='raise')\n"
    source = with_function("newton", strict + "return solver(*args, **kwargs)") + "solver = real\n"
    assert grade(with_function("prob5", "np.log(0)\nreturn real(*args)", source)).points == 50


def test_pandas_can_be_imported_and_its_time_is_not_the_students(grade):
    source = (
        f"import datetime\nimport pandas as pd\npd.Timestamp(datetime.datetime.now())\n{SOLUTION}"
    )
    settings = Settings(extra_packages=["pandas"], limits=Limits(call_seconds=0.15))
    result = grade(source, only=1, settings=settings)
    assert (result.points, result.notes) == (10, [])


def test_a_long_file_keeps_its_credit_for_slips(grade):
    source = SOLUTION.replace("x = x - z", "x = x + z") + "# A long remark.\n" * 10_000
    assert grade(source, only=4).points == 6
