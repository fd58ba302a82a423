"""Reads and validates a settings file."""

import contextlib
import difflib
import json
import re
import sys
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.intake.text import source_text
from autograder.engine.intake.times import read_deadline
from autograder.engine.lab.catalog import lab_names, layout_of, load_lab, outline
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.layout import lab_name
from autograder.engine.lab.rubric import kept_problems, problem_points
from autograder.engine.settings import Course, HandItem, LabSettings, Late, Limits, Settings, Slips
from autograder.packaging.starter import uses
from autograder.packaging.toml_files import parse_toml

FORMAT = 1
#: The columns of grades.csv, and the other items of a marks file.
TAKEN = re.compile(
    r"problem_\d+|student|name|status|(max_)?total|adjustment|late(_by|_penalty)?|note|unmarked"
    r"|comment|reviewed"
)


def settings_path(config: Path | None, lab: str) -> Path:
    """A lab in a folder of its own uses the file beside that folder."""
    layout = layout_of(lab)
    beside = layout.folder.parent / "settings.toml"
    return config or (beside if not layout.is_built_in and beside.exists() else kit.SETTINGS)


def load_settings(path: Path | None = None, lab: str = kit.DEFAULT_LAB) -> Settings:
    path = settings_path(path, lab)
    settings = _read(path)
    specs = {name: name for name in lab_names()} | {layout_of(lab).name: lab}
    checks = {"points": _fault_in_points, "weights": _fault_in_weights, "labs": _fault_in_choices}
    for table, fault_in in checks.items():
        _check_the_names(path, table, getattr(settings, table), lab)
        for name in getattr(settings, table):
            if name in specs and (fault := fault_in(settings, outline(specs[name]))):
                raise UsageError(f"{path}: {fault}")
    return settings


def _read(path: Path) -> Settings:
    values = parse_toml(path)
    if (version := values.pop("format", FORMAT)) != FORMAT:
        raise UsageError(f"{path}: format = {version!r} is not allowed. Input should be {FORMAT}.")
    try:
        # As JSON, a table may stand for a dataclass. TOML's own dates become text.
        settings = TypeAdapter(Settings).validate_json(json.dumps(values, default=str))
    except ValidationError as error:
        raise UsageError("\n".join(f"{path}: {_explain(e)}" for e in error.errors())) from None
    course = settings.course
    if course.policy:
        course = replace(course, policy=_policy(path, path.parent / course.policy))
    labs = {
        name: replace(own, due=_due(path, name, own.due)) for name, own in settings.labs.items()
    }
    return replace(settings, course=course, labs=labs)


def _due(path: Path, lab: str, due: str) -> str:
    if not due:
        return ""
    if not (time := read_deadline(due)):
        raise UsageError(
            f'{path}: labs.{lab}.due = {due!r} is not allowed; write it as "2027-02-12 23:59".'
        )
    return time.isoformat(" ", "minutes")


def _check_the_names(path: Path, table: str, tables: Mapping[str, Any], spec: str) -> None:
    """A file that is kept away from the labs may have tables for labs that it cannot see."""
    layout, beside = layout_of(spec), _labs_in(path.parent)
    known = sorted({layout.name, *lab_names(), *beside, *_labs_in(layout.folder.parent)})
    for name in (name for name in tables if name not in known):
        letters = re.sub(r"[\W_]", "", name.lower())
        is_jumbled = sorted(letters) == sorted(layout.name.replace("_", ""))
        if beside or path.resolve() == kit.SETTINGS or (is_jumbled and layout.name not in tables):
            raise UsageError(f"{path}: {table}.{name} names no lab. {_nearest(name, known)}")
        if layout.name not in tables and difflib.get_close_matches(name, [layout.name]):
            note = f"Note: {path}: {table}.{name} is not used, as this lab is {layout.name}."
            print(note, file=sys.stderr)


def _policy(settings: Path, policy: Path) -> str:
    try:
        return source_text(policy.read_bytes())
    except OSError as error:
        raise UsageError(
            f"{settings}: course.policy must name a file. Cannot read {policy}: {error.strerror}."
        ) from None


def _labs_in(folder: Path) -> list[str]:
    """Their settings are looked at closely only when they are used."""
    names = []
    for path in folder.glob("*/public.py"):
        with contextlib.suppress(UsageError):
            names.append(lab_name(path.parent.name))
    return names


def _fault_in_points(settings: Settings, lab: Lab) -> str:
    points = settings.points[lab.name]
    if len(points) == len(lab.problems) and any(points):
        return ""
    wanted = f"{len(lab.problems)} numbers, one a problem and not all zero"
    return f"points.{lab.name} needs {wanted}, but is {points}."


def _fault_in_choices(settings: Settings, lab: Lab) -> str:
    own, table = settings.of(lab.name), f"labs.{lab.name}"
    numbers = [problem.number for problem in lab.problems]
    for key, listed in (("drop", own.drop), ("extra_credit", own.extra_credit)):
        if unknown := [number for number in listed if number not in numbers]:
            return f"{table}.{key} has {unknown[0]}, but the problems are {numbers}."
    if both := set(own.drop) & set(own.extra_credit):
        return f"{table} has Problem {min(both)} both dropped and as extra credit."
    kept = kept_problems(lab, settings)
    if not any(problem_points(lab, settings, p) for p in kept if p.number not in own.extra_credit):
        return f"{table} leaves no required problem that is worth any points."
    for problem, dropped in ((p, d) for p in kept for d in lab.problems if d not in kept):
        if used := sorted(uses(lab, problem.functions) & set(dropped.functions)):
            return (
                f"{table} drops Problem {dropped.number}, but Problem {problem.number} calls its "
                f"{used[0]}. Drop both, or keep both."
            )
    names = [item.name.lower() for item in own.by_hand]
    for name in names:
        if names.count(name) > 1 or TAKEN.fullmatch(name):
            return f"{table}.by_hand cannot have an item named {name}, as that name is taken."
    return ""


def _fault_in_weights(settings: Settings, lab: Lab) -> str:
    name, lab = lab.name, load_lab(lab.spec)
    problems = {f"problem_{problem.number}": problem for problem in lab.problems}
    for key, weights in settings.weights[name].items():
        table = f"weights.{name}.{key}"
        if key not in problems:
            return f"{table} names no problem. Use {', '.join(problems)}."
        checks = {check.name: check.weight for check in lab.checks_of(problems[key])}
        for check in weights:
            if check not in checks:
                return f"{table} has no check {check}. {_nearest(check, list(checks))}"
        if not any((checks | weights).values()):
            return (
                f"{table} drops every check of the problem. Keep at least one; "
                f"or, to leave the problem out, put drop = [{problems[key].number}] under "
                f"[labs.{name}]."
            )
    return ""


def _nearest(name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name, known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(known)}."


def _explain(error: Mapping[str, Any]) -> str:
    key = ".".join(part for part in error["loc"] if isinstance(part, str))
    if key.startswith("weights") and error["type"] == "dict_type":
        return f"{key} must stand under a heading such as [weights.lab12.problem_1]."
    if error["type"] == "missing":
        return f"{key} is missing."
    if error["type"] != "unexpected_keyword_argument":
        return f"{key} = {error['input']!r} is not allowed. {error['msg']}."
    known = ["format", *(each.name for each in fields(Settings))]
    lab = ".".join(key.split(".")[:2]) if key.startswith("labs.") else "labs.lab12"
    tables = {"limits": Limits, "slips": Slips, "late": Late, "course": Course}
    for table, kind in (tables | {lab: LabSettings, f"{lab}.by_hand": HandItem}).items():
        known += [f"{table}.{each.name}" for each in fields(kind)]
    return f"{key} is not a setting. {_nearest(key, known)}"
