"""Reads and validates a settings file."""

import difflib
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from autograder import kit
from autograder.checks.catalog import lab_names, load_lab, outline
from autograder.errors import UsageError
from autograder.intake.text import source_text
from autograder.settings import Late, Settings

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

DEFAULT = Settings()
Seconds = Annotated[float, Field(ge=0.1, le=3600)]
Percent = Annotated[float, Field(ge=0, le=100)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Limits(_Table):
    call_seconds: Seconds = DEFAULT.limits.call_seconds
    submission_seconds: Seconds = DEFAULT.limits.submission_seconds
    memory_mb: Annotated[int, Field(ge=100, le=10**6)] = DEFAULT.limits.memory_mb


class _Slips(_Table):
    search: bool = DEFAULT.slips.search
    credit: bool = DEFAULT.slips.credit
    cost: Annotated[float, Field(gt=0, le=1)] = DEFAULT.slips.cost


class _Late(_Table):
    percent_per_day: Percent
    grace_minutes: Annotated[float, Field(ge=0, le=10**6)] = Late.grace_minutes
    max_percent: Percent = Late.max_percent


class _File(_Table):
    format: Literal[1] = 1
    seed: Annotated[int, Field(ge=0)] = DEFAULT.seed
    hidden_results: Literal["after_published", "after_due_date", "visible", "hidden"] = (
        "after_published"
    )
    extra_packages: list[Annotated[str, Field(pattern=r"^[A-Za-z]\w*$")]] = []
    points: dict[str, list[Annotated[float, Field(ge=0)]]] = {}
    weights: dict[str, dict[str, dict[str, Annotated[float, Field(ge=0, le=10**6)]]]] = {}
    limits: _Limits = _Limits()
    slips: _Slips = _Slips()
    late: _Late | None = None


def parse_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(source_text(path.read_bytes()))
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not valid TOML: {error}.") from None


def load_settings(path: Path | None = None) -> Settings:
    path = path or kit.SETTINGS
    try:
        values = _File.model_validate(parse_toml(path))
    except ValidationError as error:
        raise UsageError("\n".join(f"{path}: {_explain(e)}" for e in error.errors())) from None
    for lab, points in values.points.items():
        if lab not in lab_names():
            raise UsageError(f"{path}: points.{lab} names no lab. Use {', '.join(lab_names())}.")
        if len(points) != len(outline(lab).problems) or not sum(points):
            wanted = f"{len(outline(lab).problems)} numbers, one a problem and not all zero"
            raise UsageError(f"{path}: points.{lab} needs {wanted}, but is {points}.")
    settings = Settings.from_dict(values.model_dump(exclude={"format"}))
    for lab in settings.weights:
        if fault := _fault_in_weights(settings, lab):
            raise UsageError(f"{path}: {fault}")
    return settings


def _fault_in_weights(settings: Settings, name: str) -> str:
    if name not in lab_names():
        return f"weights.{name} names no lab. {_nearest(name, lab_names())}"
    lab = load_lab(name)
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
                "or, to leave the problem out, give it 0 under [points]."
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
    if error["type"] != "extra_forbidden":
        return f"{key} = {error['input']!r} is not allowed. {error['msg']}."
    known = list(_File.model_fields)
    for table, model in (("limits", _Limits), ("slips", _Slips), ("late", _Late)):
        known += [f"{table}.{name}" for name in model.model_fields]
    return f"{key} is not a setting. {_nearest(key, known)}"
