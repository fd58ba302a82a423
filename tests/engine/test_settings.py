import pytest

from autograder.course.settings_file import load_settings
from autograder.engine.errors import UsageError
from autograder.engine.settings import Settings


def test_an_empty_file_gives_the_defaults(tmp_path):
    (tmp_path / "s.toml").touch()
    assert load_settings(tmp_path / "s.toml") == Settings()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_keys_may_be_left_out(tmp_path, encoding):
    (tmp_path / "s.toml").write_text("seed = 7\r\n[limits]\r\nmemory_mb = 200", encoding=encoding)
    settings = load_settings(tmp_path / "s.toml")
    assert (settings.seed, settings.limits.memory_mb, settings.limits.call_seconds) == (7, 200, 5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sead = 1", "sead is not a setting. Did you mean seed"),
        ("seed = 'x'", "seed = 'x' is not allowed"),
        ("hidden_results = 'soon'", "hidden_results = 'soon'.*after_published"),
        ("[limits]\ncall_seconds = -1", "limits.call_seconds = -1"),
        ("[points]\nlab12 = [1, 2]", "points.lab12 needs 5 numbers"),
        ("[points]\nLab12 = [1]", "points.Lab12 names no lab"),
        ("format = 2", "format = 2"),
        ("[weights.lab12.problem_1]\nsolve_without_invert = 2", "mean solves_without_inverting"),
        ("[weights.lab12.problem_1]\nevaluates_once = -1", "evaluates_once = -1 is not allowed"),
        ("[weights.lab12.problem_6]\nx = 1", "problem_6 names no problem"),
        ("[weights.lab_12.problem_1]\nx = 1", "names no lab. Did you mean lab12"),
        ("[weights.lab12]\nevaluates_once = 1", "must stand under a heading"),
        ("[slips]\ncost = 0", "slips.cost = 0 is not allowed"),
        ("[slips]\ncots = 1", "slips.cots is not a setting. Did you mean slips.cost"),
        ("[slips]\nsearch = 'no'", "slips.search = 'no' is not allowed"),
        ("[late]\ngrace_minutes = 5", "late.percent_per_day is missing"),
        ("[points]\nlab12 = [inf, 1, 1, 1, 1]", "points.lab12 = inf is not allowed"),
        ("extra_packages = ['a b']", "extra_packages = 'a b' is not allowed"),
        ("seed = ", "not valid TOML"),
    ],
)
def test_a_wrong_key_or_value_is_named(tmp_path, text, words):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(UsageError, match=words):
        load_settings(tmp_path / "s.toml")
