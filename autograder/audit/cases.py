"""Builds the audit's submissions from the solution and a lab's `cases` folder."""

import ast
import contextlib
import difflib
import itertools
import random
import textwrap
from dataclasses import dataclass, field
from typing import Any

from autograder.checks import Lab
from autograder.checks.catalog import LABS
from autograder.errors import UsageError
from autograder.packaging.derived import solution_source
from autograder.settings_file import parse_toml

#: The share of its problem's points that a mistake of each size may cost.
SIZES = {
    "slip": (0.01, 0.25),
    "part": (0.15, 0.65),
    "formula": (0.2, 0.65),
    "method": (0.5, 1.0),
    "all": (1.0, 1.0),
}
PAIRS_A_FUNCTION = 15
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
    #: The lines of the solution that it changes, and its own lines that differ or border a gap.
    replaces: set[int] = field(default_factory=set)
    lines: set[int] = field(default_factory=set)
    #: The names of the mistakes that it is made of.
    parts: list[str] = field(default_factory=list)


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
    return [
        _mistaken(lab, function, {name: recipe})
        for function, mistakes in read_cases(lab, "mistakes").items()
        for name, recipe in mistakes.items()
    ]


def paired_samples(lab: Lab) -> list[Sample]:
    """Two named mistakes in one function, in different lines, that fail different checks."""
    samples = []
    for function, mistakes in read_cases(lab, "mistakes").items():
        alone = {
            name: _mistaken(lab, function, {name: recipe})
            for name, recipe in mistakes.items()
            if "cause" in recipe and "body" not in recipe and recipe["size"] in ("slip", "formula")
        }
        pairs = [
            {name: mistakes[name] for name in names}
            for names in itertools.combinations(alone, 2)
            if _are_unrelated(*(alone[name] for name in names))
        ]
        for recipes in random.Random(0).sample(pairs, min(len(pairs), PAIRS_A_FUNCTION)):
            if not any(recipes.keys() & each.get("undoes", {}) for each in recipes.values()):
                with contextlib.suppress(UsageError):  # One spoils the text that the other edits.
                    samples.append(_mistaken(lab, function, recipes))
    return samples


def _are_unrelated(one: Sample, other: Sample) -> bool:
    is_one_small = "slip" in (one.size, other.size)
    return is_one_small and not ({*one.fails} & {*other.fails} or one.replaces & other.replaces)


def _mistaken(lab: Lab, function: str, recipes: dict[str, dict[str, Any]]) -> Sample:
    source = solution = solution_source(lab.name)
    for name, recipe in recipes.items():
        source = _edited(source, function, recipe, name)
    for recipe in recipes.values():
        files = _files(lab, source, recipe)
        source = files[f"{lab.name}.py"]
    matcher = difflib.SequenceMatcher(None, solution.split("\n"), source.split("\n"), False)
    changes = [change[1:] for change in matcher.get_opcodes() if change[0] != "equal"]
    changes = [c for c in changes if 0 < c[0] < solution.count("\n")]  # Not what surrounds it.
    return Sample(
        f"{function}.{' + '.join(recipes)}",
        files,
        problem_of(lab, function),
        fails=[name for recipe in recipes.values() for name in recipe["fails"]],
        causes=[
            *(recipe.get("cause", "") for recipe in recipes.values()),
            *(cause for recipe in recipes.values() for cause in recipe.get("also", [])),
        ],
        size=recipe["size"],
        parts=[f"{function}.{name}" for name in recipes],
        replaces={n for first, last, _, _ in changes for n in range(first, max(last, first + 1))},
        lines={
            n + 1 for _, _, first, last in changes for n in range(first, last) or (first - 1, first)
        },
    )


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
