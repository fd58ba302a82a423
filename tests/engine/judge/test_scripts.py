"""Each call of a public check can be pasted, and then does what it did on the grader."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import NO_SEARCH, edited, notebook, with_function

from autograder.checks import Runner, show
from autograder.engine import kit
from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.judge.scripts import script_for
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.packaging.derived import solution_source


@pytest.mark.parametrize("name", lab_names())
def test_every_public_call_has_a_script_that_gives_the_same_answer(name, launcher, monkeypatch):
    calls, attempt = {}, Runner.attempt

    def recorded(*args, **kwargs):
        seen = attempt(*args, **kwargs)
        calls[seen.text] = seen
        return seen

    lab = load_lab(name)
    public = replace(lab, checks=tuple(check for check in lab.checks if check.public))
    monkeypatch.setattr(Runner, "attempt", recorded)
    monkeypatch.chdir(kit.ASSIGNMENT)
    plt.switch_backend("Agg")
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    files = [File.of(f"{name}.py", solution_source(name).encode())]
    Grader(public, NO_SEARCH, launcher, public_only=True).grade_files(files)
    assert len(calls) > 20
    for text, seen in calls.items():
        script, printed = script_for(seen.function, seen, home=""), []
        # A made-up f keeps a record of the run, which no script can repeat.
        assert bool(script) == ("made-up f" not in text), text
        if script and seen.returned:
            namespace = {}
            with np.errstate(all="ignore"):
                exec(solution_source(name), namespace)
                exec(script, namespace | {"print": printed.append})
            assert show(printed[0]) == show(seen.value), script


def test_only_a_public_check_gives_a_script_and_a_notebook_imports_nothing(grade):
    source = with_function("newton", "x, ok, k = real(*args, **kwargs)\nreturn x, ok, k + 1")
    source = edited(
        "np.linalg.solve(D2f(x), gradient)", "np.linalg.inv(D2f(x)) @ gradient", source=source
    )
    for files, imports in (({"lab12.py": source.encode()}, 1), ({"a.ipynb": notebook(source)}, 0)):
        public, *hidden = grade(files, only=1, settings=NO_SEARCH).problems[0].findings
        assert public.script.count("from lab12 import newton") == imports
        assert "print(newton(Df, D2f, np.array([-2.0, 2.0]), tol=" in public.script
        assert {finding.script for finding in hidden} == {""}
