"""The instructor's own weights, and the rubric wherever it is shown."""

import pytest
from support import SOLUTION, command, failures, run

from autograder.course.settings_file import load_settings
from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.settings import Settings
from autograder.packaging.handout import handout_source


def weights(**chosen):
    return Settings(weights={"lab12": {"problem_1": chosen}})


@pytest.mark.parametrize("name", lab_names())
def test_each_problem_has_a_public_and_a_hidden_file_of_its_own(name):
    for check in load_lab(name).checks:
        part = "public" if check.public else "hidden"
        assert check.file == f"autograder/labs/{name}/{part}/{check.problem.file}.py"
        assert check.name in (kit.ROOT / check.file).read_text()


def test_the_command_lists_the_checks_under_the_settings(tmp_path):
    config = tmp_path / "s.toml"
    config.write_text("[weights.lab12.problem_1]\nevaluates_once = 0\nsets_the_flag = 11")
    lines = [" ".join(x.split()) for x in run(command("rubric", config=config)).stdout.split("\n")]
    assert "1.1 takes_the_right_steps 1.5 0.75 public Takes the steps" in "".join(lines)
    assert any(line.startswith("1.12 evaluates_once 0 dropped hidden") for line in lines)
    assert any(line.startswith("2.13 stops_on_zero_curvature 0.5 0.5 hidden") for line in lines)


def test_the_handout_shares_out_the_instructors_points():
    handout = handout_source(load_lab("lab12"), weights(solves_without_inverting=11))
    assert "| 1.6 | Solves its linear systems, and never forms an inverse. | 5.5 |" in handout
    assert "| Hidden checks of this handout's rules | 2.5 |" in handout


def test_checks_that_rest_on_a_dropped_one_are_still_judged(grade):
    uphill = SOLUTION.replace("x - np.linalg.solve", "x + np.linalg.solve")
    checks = grade(uphill, only=1, settings=weights(takes_the_right_steps=0)).checks
    assert [check.number for check in checks][:2] == ["1.2", "1.3"]
    assert next(check for check in checks if check.name == "solves_without_inverting").passed
    assert sum(check.max_points for check in checks) == pytest.approx(10)


def test_a_dropped_checks_mistake_is_not_charged_elsewhere(grade):
    short = SOLUTION.replace("range(maxiter)", "range(maxiter - 1)")
    assert failures(grade(short, only=1, settings=weights(reports_running_out=0))) == []


def test_a_problem_keeps_at_least_one_check(tmp_path):
    lab = load_lab("lab12")
    dropped = "".join(f"{check.name} = 0\n" for check in lab.checks_of(lab.problems[2]))
    (tmp_path / "s.toml").write_text(f"[weights.lab12.problem_3]\n{dropped}")
    with pytest.raises(UsageError, match="problem_3 drops every check"):
        load_settings(tmp_path / "s.toml")
