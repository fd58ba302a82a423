"""Finds the labs, and collects each one's checks from its `public` and `hidden` folders."""

import ast
import functools
import importlib
import json
import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from autograder import kit
from autograder.checks.definitions import THE_METHOD, Check, Lab
from autograder.errors import UsageError

LABS = kit.PACKAGE / "labs"
#: In the student zip this file takes the place of the `hidden` folder.
PUBLISHED = "published.json"


def lab_names() -> list[str]:
    return sorted(path.parent.name for path in LABS.glob("*/public"))


def outline(name: str) -> Lab:
    """The lab without its checks, which take far longer to import."""
    if name not in lab_names():
        raise UsageError(f"There is no lab '{name}'. The labs are: {', '.join(lab_names())}.")
    lab: Lab = importlib.import_module(f"autograder.labs.{name}").LAB
    lab = replace(lab, name=name)
    return replace(lab, signatures=_signatures(lab))


@functools.cache
def load_lab(name: str) -> Lab:
    lab = outline(name)
    checks = tuple(check for part in ("public", "hidden") for check in _checks(lab, part))
    _validate(lab, checks)
    if (LABS / name / PUBLISHED).exists():
        published = json.loads((LABS / name / PUBLISHED).read_text(encoding="utf-8"))
        answers = published["answers"]
        weights = {int(number): weight for number, weight in published["weights"].items()}
    else:
        answers = _answers(name)
        weights = {p.number: sum(c.weight for c in checks if c.problem == p) for p in lab.problems}
    files = {file: (kit.ASSIGNMENT / file).read_bytes() for file in lab.data_files}
    return replace(lab, checks=checks, weights=weights, files=files, answers=answers)


def published_json(lab: Lab) -> str:
    return json.dumps({"weights": lab.weights, "answers": lab.answers})


def _checks(lab: Lab, part: str) -> Iterator[Check]:
    own_files = [problem.file for problem in lab.problems]
    files = [found.name for found in pkgutil.iter_modules([str(LABS / lab.name / part)])]
    for file in sorted(files, key=lambda file: file not in own_files):
        name = f"autograder.labs.{lab.name}.{part}.{file}"
        path = name.replace(".", "/") + ".py"
        for value in list(vars(importlib.import_module(name)).values()):
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, Check):
                    yield replace(item, public=part == "public", file=path)


def _signatures(lab: Lab) -> dict[str, tuple[list[str], dict[str, Any]]]:
    """From the solution; or in a zip, which has none, from the starter file."""
    paths = [folder / f"{lab.name}.py" for folder in (kit.SOLUTIONS, kit.ASSIGNMENT)]
    text = next((path.read_text(encoding="utf-8") for path in paths if path.exists()), "")
    signatures = {}
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef) and node.name in lab.functions:
            names = [parameter.arg for parameter in node.args.args]
            pairs = zip(reversed(names), reversed(node.args.defaults), strict=False)
            defaults = {n: value.value for n, value in pairs if isinstance(value, ast.Constant)}
            signatures[node.name] = names, defaults
    return signatures


def _answers(lab: str) -> Any:
    if not (LABS / lab / "hidden" / "answers.py").exists():
        return {}
    answers = importlib.import_module(f"autograder.labs.{lab}.hidden.answers").public_answers()
    # Through JSON, so that the checks see here just what they see in the student zip.
    return json.loads(json.dumps(answers, default=lambda array: array.tolist()))


def _validate(lab: Lab, checks: tuple[Check, ...]) -> None:
    for problem in lab.problems:
        earlier: list[str] = []
        for check in (check for check in checks if check.problem == problem):
            if check.name in earlier:
                raise UsageError(f"Problem {problem.number} has two checks named {check.name}.")
            if check.needs and check.needs not in (*earlier, THE_METHOD):
                raise UsageError(f"{check.name} needs {check.needs}, which is no earlier check.")
            earlier.append(check.name)
        if not earlier:
            raise UsageError(f"Problem {problem.number} of {lab.title} has no checks.")
