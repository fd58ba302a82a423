"""Builds the audit's submissions from the solution and a lab's `cases` folder."""

import ast
import difflib
import functools
import itertools
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import Lab
from autograder.packaging.toml_files import parse_toml

#: The share of its problem's points that a mistake of each size may cost.
SIZES = {
    "slip": (0.01, 0.25),
    "part": (0.15, 0.65),
    "formula": (0.2, 0.65),
    "method": (0.5, 1.0),
    "all": (1.0, 1.0),
}
#: Stands for a docstring while its function is edited.
DOCSTRING_MARK = "\0"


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
    #: The lines of the solution that it changes.
    replaces: set[int] = field(default_factory=set)
    #: For each mistake that it is made of, its own lines that hold that.
    faults: dict[str, set[int]] = field(default_factory=dict)
    #: For a mutant, how it differs from the solution.
    diff: str = ""


@functools.cache
def _cases(path: Path) -> dict[str, Any]:
    return parse_toml(path) if path.exists() else {}


def read_cases(lab: Lab, name: str) -> dict[str, Any]:
    return _cases(lab.layout.folder / "cases" / f"{name}.toml")


def problem_of(lab: Lab, function: str) -> int:
    return next(problem.number for problem in lab.problems if function in problem.functions)


def correct_samples(lab: Lab) -> list[Sample]:
    """Each combines one style of every function with one habit of the whole file."""
    paths = sorted((lab.layout.folder / "cases").glob("styles*.py"))
    library = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    names = [node.name for node in ast.parse(library).body if isinstance(node, ast.FunctionDef)]
    columns = [[name for name in names if name.startswith(f"{f}__")] for f in lab.functions]
    habits = list(read_cases(lab, "habits").items())
    samples = [Sample("the solution", {f"{lab.name}.py": lab.solution})]
    for row, habit in itertools.zip_longest(itertools.zip_longest(*columns), habits):
        styles = [style for style in row or () if style]
        choices = [f"{style.split('__')[0]} = {style}" for style in styles]
        source = "\n".join([lab.solution, library, *choices, ""])
        habit_name, recipe = habit or ("", {})
        if habit:
            styles.append(habit_name)
        samples.append(Sample(", ".join(styles), _files(lab, source, recipe), styles=styles))
    return samples


def mistaken_samples(lab: Lab) -> list[Sample]:
    return [
        mistaken(lab, function, {name: recipe})
        for function, mistakes in read_cases(lab, "mistakes").items()
        for name, recipe in mistakes.items()
    ]


def mistaken(lab: Lab, function: str, recipes: dict[str, dict[str, Any]]) -> Sample:
    def made_of(names: Iterable[str]) -> dict[str, str]:
        source = lab.solution
        for name in names:
            source = _edited(source, function, recipes[name], name)
        files = {f"{lab.name}.py": source}
        for name in names:
            files = _files(lab, files[f"{lab.name}.py"], recipes[name])
        return files

    files = made_of(recipes)
    source = files[f"{lab.name}.py"]
    without = {n: made_of([m for m in recipes if m != n])[f"{lab.name}.py"] for n in recipes}
    return Sample(
        f"{function}.{' + '.join(recipes)}",
        files,
        problem_of(lab, function),
        fails=[name for recipe in recipes.values() for name in recipe["fails"]],
        causes=[
            *(recipe.get("cause", "") for recipe in recipes.values()),
            *(cause for recipe in recipes.values() for cause in recipe.get("also", [])),
        ],
        size=list(recipes.values())[-1]["size"],
        replaces=_changed_lines(source, lab.solution),
        faults={name: _changed_lines(text, source) for name, text in without.items()},
    )


def _changed_lines(old: str, new: str) -> set[int]:
    """The lines of the new text that differ from the old, or that border a gap."""
    lines = new.split("\n")
    matcher = difflib.SequenceMatcher(None, old.split("\n"), lines, autojunk=False)
    spans = [change[3:] for change in matcher.get_opcodes() if change[0] != "equal"]
    changed = {n for first, last in spans for n in range(first, last) or (first - 1, first)}
    return {n + 1 for n in changed if 0 < n < len(lines) - 1 and lines[n].strip()}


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
    text = f"{head}{DOCSTRING_MARK}{body}"
    edits = recipe.get("edit", [])
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        if old not in text:
            raise UsageError(f"The mistake {function}.{name} edits {old!r}, which is not there.")
        text = text.replace(old, new)
    text = text.replace(DOCSTRING_MARK, "".join(lines[node.body[0].lineno - 1 : start]))
    return "".join([*lines[: node.lineno - 1], text, *lines[node.end_lineno :]])
