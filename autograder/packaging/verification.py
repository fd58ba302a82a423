"""Catches an author's mistake before any zip is built."""

import ast
import inspect
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from autograder.checks import conduct, plotting
from autograder.engine.diagnosis.solution import Solution
from autograder.engine.errors import UsageError
from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.declared import top_level
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.rubric import kept_problems
from autograder.engine.result import Result, Status
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.settings import Settings
from autograder.packaging.handout import PROBLEM, own_text
from autograder.packaging.starter import stub_source

A_CONSTANT = "a function that always gives the same answer"
LAZY_ANSWERS = {
    "`return 0`": "0",
    A_CONSTANT: "_first.setdefault(0, _first[0] if _first else _real(*args, **kwargs))",
    **{f"returning argument {n + 1} unchanged": f"args[{n}]" for n in range(4)},
}
LAZY = """def {name}(*args, _real={name}, _first={{}}, **kwargs):
    args, kwargs = __import__("copy").deepcopy((args, kwargs))
    return {answer}"""
#: These look at something other than the answer.
NOT_OF_ANSWERS = (
    conduct.keeps_its_arguments,
    conduct.raises,
    *(check for check, *_ in plotting.CHECKS),
)
REMEDY = "Unless that is the right answer there, choose other arguments."
LOADS_THE_LAB = "from autograder.engine.lab.catalog import shipped_lab; shipped_lab()"


def verify(lab: Lab, settings: Settings) -> None:
    """The solution must earn every point, and the starter file none."""
    with Launcher() as launcher:
        grader = Grader(lab, settings, launcher)
        require_a_sound_solution(grader, "Nothing was built")
        stub = _graded(grader, stub_source(lab, settings))
    if passed := [check for check in stub.checks if check.passed and check.max_points]:
        lines = [f"Nothing was built: the stub earns {sum(c.points for c in passed):g}, not 0."]
        raise UsageError("\n".join(lines + [f"It passes {c.number}, {c.name}." for c in passed]))


def require_a_sound_solution(grader: Grader, consequence: str) -> None:
    result = _graded(replace(grader, explains=False), grader.lab.solution)
    failed = [check for check in result.checks if not check.passed]
    if failed or result.status is not Status.GRADED:
        lines = [*dict.fromkeys([*result.notes, *result.attention])]
        lines += [
            f"{consequence}: the solution earns {result.points:g}, not {result.max_with_extra:g}."
        ]
        lines += [f"It fails {c.number}, {c.name}. {c.message}" for c in failed]
        raise UsageError("\n".join(lines))


def gaps_in_the_handout(lab: Lab, settings: Settings) -> Iterator[str]:
    text = own_text(lab, settings)
    for problem in kept_problems(lab, settings):
        if missing := [f for f in problem.functions if f not in text]:
            yield f"Warning: the handout never mentions {missing[0]}, of Problem {problem.number}."
        elif str(problem.number) not in PROBLEM.findall(text):
            yield f"Warning: no part of the handout begins with **Problem {problem.number}.**"
    for number in settings.of(lab.name).drop:
        if re.search(rf"\bProblem {number}\b", text):
            yield f"Warning: the handout still speaks of Problem {number}, which is dropped."


def easy_checks(lab: Lab, settings: Settings) -> Iterator[str]:
    """A warning for each kind of lazy answer that passes one of the author's own checks."""
    own = [c for c in lab.checks if c.file.startswith(f"{lab.layout.folder.name}/")]
    written = {node.name for node in top_level(lab) if isinstance(node, ast.FunctionDef)}
    own = [check for check in own if {*check.problem.functions} <= written]
    own = [check for check in own if inspect.unwrap(check.function) not in NOT_OF_ANSWERS]
    names = {(check.problem.number, check.name) for check in own}
    functions = dict.fromkeys(name for check in own for name in check.problem.functions)
    with Launcher() as launcher:
        grader = Grader(lab, settings, launcher, explains=False)
        for what, answer in LAZY_ANSWERS.items():
            lazy = (LAZY.format(name=name, answer=answer) for name in functions)
            easy = []
            for problem in _graded(grader, "\n".join([lab.solution, *lazy])).problems:
                passed = [c for c in problem.checks if c.points and (c.problem, c.name) in names]
                # A constant is bound to pass the one check that it was taken from.
                if what != A_CONSTANT or len(passed) > 1 or len(problem.checks) == 1:
                    easy += [f"{check.number} ({check.title})" for check in passed]
            if easy:
                yield f"Warning: {what} passes {', '.join(easy)}. {REMEDY}"
        for mistake in lab.mistakes:
            if not Solution.of(lab, settings, launcher).verdicts_on(mistake).failures:
                yield f"Warning: {mistake.where}: no check fails on this mistake, so add one."


def _graded(grader: Grader, source: str) -> Result:
    return grader.grade_files([File.of(f"{grader.lab.name}.py", source.encode())]).result


def verify_unpacked(lab: Lab, student: Path, hosted: Path) -> None:
    """Each zip must work with only what it holds."""
    (student / f"{lab.name}.py").write_text(lab.solution, encoding="utf-8")
    _require(
        *(lab, student, student, ["check.py", f"{lab.name}.py"]),
        "the solution fails the students' check.py. They get only public.py, data/, and the files "
        "that it declares with lab(helpers=[...]).",
    )
    _require(
        *(lab, hosted, hosted / "checker", ["-c", LOADS_THE_LAB]),
        "the lab does not load in the Gradescope zip. That gets only the .py files at the top of "
        "the lab's folder, data/ and hidden_data/.",
    )


def _require(lab: Lab, root: Path, folder: Path, arguments: list[str], reason: str) -> None:
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        inside = root.resolve() / "checker" / "autograder" / lab.layout.in_a_zip
        output = (done.stdout + done.stderr).rpartition("UsageError: ")[2]
        raise UsageError(f"{output.replace(str(inside), lab.spec)}Nothing was built: {reason}")
