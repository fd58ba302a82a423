"""The public checks of check.py, for `pytest`. More checks are hidden."""

import pytest
from check import FOLDER, entry

try:
    with entry("student") as student:
        from autograder.engine.feedback import wording
        from autograder.engine.result import counted

        RESULT = student.check_folder(FOLDER).result
except SystemExit as refusal:
    pytest.exit(str(refusal), returncode=2)


@pytest.fixture(scope="module", autouse=True)
def mention_hidden_checks(request: pytest.FixtureRequest):
    yield
    capture = request.config.pluginmanager.getplugin("capturemanager")
    with capture.global_and_fixture_disabled():
        print("\n\n" + wording.public_summary(RESULT.problems, RESULT.by_hand))


@pytest.mark.parametrize("check", RESULT.checks, ids=lambda c: f"problem{c.problem}-{c.name}")
def test_public(check):
    problem = next(each for each in RESULT.problems if each.number == check.problem)
    if not counted([problem]):
        pytest.skip("extra credit, not yet written")
    if not check.passed:
        lines = [*wording.notes(RESULT), f"{check.number} {check.title}"]
        pytest.fail("\n".join([*lines, wording.check_text(problem, check)]), pytrace=False)
