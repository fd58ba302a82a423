"""Builds the audit's submissions from the solution and a lab's `cases` folder."""

import ast
import itertools
import textwrap
from dataclasses import dataclass, field
from typing import Any

from autograder.checks import Lab
from autograder.checks.catalog import LABS
from autograder.errors import UsageError
from autograder.packaging.derived import solution_source
from autograder.settings_file import parse_toml

#: The share of its problem's points that a mistake of each size may cost.
SIZES = {"slip": (0.01, 0.25), "part": (0.15, 0.65), "method": (0.5, 1.0), "all": (1.0, 1.0)}


@dataclass(frozen=True)
class Sample:
    name: str
    files: dict[str, str]
    #: For a mistake or a mutant, the problem that it is in.
    problem: int | None = None
    #: For correct work, the styles and habits that it combines.
    styles: list[str] = field(default_factory=list)
    fails: list[str] = field(default_factory=list)
    #: The diagnosis that must appear, and then any others that are true too.
    causes: list[str] = field(default_factory=list)
    size: str = ""


def read_cases(lab: Lab, name: str) -> dict[str, Any]:
    path = LABS / lab.name / "cases" / f"{name}.toml"
    return parse_toml(path) if path.exists() else {}


def problem_of(lab: Lab, function: str) -> int:
    return next(problem.number for problem in lab.problems if function in problem.functions)


def correct_samples(lab: Lab) -> list[Sample]:
    """Each combines one style of every function with one habit of the whole file."""
    paths = sorted((LABS / lab.name / "cases").glob("styles*.py"))
    library = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    names = [node.name for node in ast.parse(library).body if isinstance(node, ast.FunctionDef)]
    columns = [[name for name in names if name.startswith(f"{f}__")] for f in lab.functions]
    habits = list(read_cases(lab, "habits").items())
    samples = [Sample("the solution", {f"{lab.name}.py": solution_source(lab.name)})]
    for row, habit in itertools.zip_longest(itertools.zip_longest(*columns), habits):
        styles = [style for style in row or () if style]
        choices = [f"{style.split('__')[0]} = {style}" for style in styles]
        source = "\n".join([solution_source(lab.name), library, *choices, ""])
        habit_name, recipe = habit or ("", {})
        if habit:
            styles.append(habit_name)
        samples.append(Sample(", ".join(styles), _files(lab, source, recipe), styles=styles))
    return samples


def mistaken_samples(lab: Lab) -> list[Sample]:
    samples = []
    for function, mistakes in read_cases(lab, "mistakes").items():
        for name, recipe in mistakes.items():
            source = _edited(solution_source(lab.name), function, recipe, name)
            samples.append(
                Sample(
                    f"{function}.{name}",
                    _files(lab, source, recipe),
                    problem_of(lab, function),
                    fails=recipe["fails"],
                    causes=[recipe.get("cause", ""), *recipe.get("also", [])],
                    size=recipe["size"],
                )
            )
    return samples


def _files(lab: Lab, source: str, recipe: dict[str, Any]) -> dict[str, str]:
    text = "\n".join([recipe.get("before", ""), source, recipe.get("after", "")])
    return {f"{lab.name}.py": text, **recipe.get("files", {})}


def _edited(source: str, function: str, recipe: dict[str, Any], name: str) -> str:
    """Replace the function's `body`, or make the `edit`s: old text, new text, and so on."""
    node = next(n for n in ast.parse(source).body if getattr(n, "name", "") == function)
    assert isinstance(node, ast.FunctionDef)
    lines = source.splitlines(keepends=True)
    start = node.body[0].end_lineno
    body = "".join(lines[start : node.end_lineno])
    if "body" in recipe:
        body = textwrap.indent(recipe["body"].strip(), "    ") + "\n"
    head = "".join(lines[node.lineno - 1 : node.body[0].lineno - 1])
    text = head + body
    edits = recipe.get("edit", [])
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        if old not in text:
            raise UsageError(f"The mistake {function}.{name} edits {old!r}, which is not there.")
        text = text.replace(old, new)
    return "".join([*lines[: node.lineno - 1], text, *lines[node.end_lineno :]])
