"""Remembers what the last run was told, so that a forgotten option does not pass unseen."""

import json
from dataclasses import asdict
from typing import Any

from autograder.classroom.request import Request
from autograder.classroom.store import Store
from autograder.writing import write

FORMAT = 1
FILE = ".last-run.json"
#: The tables of the settings that have an entry for each lab.
BY_LAB = ("points", "weights", "labs")


def choices(request: Request) -> dict[str, Any]:
    """All that was chosen and can change a grade, as in {"limits.memory_mb": 400}."""
    values = asdict(request.settings)
    del values["course"]
    for table in BY_LAB:
        values[table] = {
            lab: value for lab, value in values[table].items() if lab == request.lab_name
        }
    values["--due"] = request.due and request.due.isoformat(" ", "minutes")
    values["--adjustments"] = ", ".join(str(path.resolve()) for path in request.adjustments)
    plain: dict[str, Any] = json.loads(json.dumps(_flat(values)))
    return plain


def differences(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return [
        f"{key} was {_shown(old.get(key))}, and is now {_shown(new.get(key))}"
        for key in dict.fromkeys([*old, *new])
        if old.get(key) != new.get(key)
    ]


def warnings(request: Request, store: Store) -> list[str]:
    last, now = _read(store).get(request.lab_name), choices(request)
    if not last or not (changed := differences(last["choices"], now)):
        return []
    undo = []
    if any(not text.startswith("--") for text in changed):
        is_same_file = last["file"] == _file(request)
        undo.append(
            f"the old values put back in {last['file']}"
            if is_same_file
            else f"CONFIG={last['file']} (--config)"
        )
    for option in ("--due", "--adjustments"):
        if (old := last["choices"].get(option)) != now.get(option):
            name = option.lstrip("-").upper()
            undo.append(f"{name}='{old}' ({option})" if old else f"no {name}= ({option})")
    return [
        f"The settings differ from the last run's: {'; '.join(changed)}. If you did not mean "
        f"that, upload nothing, and grade again with {', and '.join(undo)}."
    ]


def remember(request: Request, store: Store) -> None:
    labs = _read(store) | {request.lab_name: {"choices": choices(request), "file": _file(request)}}
    write(store.root / FILE, json.dumps({"format": FORMAT, "labs": labs}))


def _read(store: Store) -> dict[str, Any]:
    try:
        stored = json.loads((store.root / FILE).read_text(encoding="utf-8"))
        return dict(stored["labs"]) if stored["format"] == FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _file(request: Request) -> str:
    return str(request.config.resolve())


def _flat(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        elif value not in (None, "", [], ()):
            flat[prefix + key] = value
    return flat


def _shown(value: Any) -> str:
    if value is None:
        return "not set"
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    return f"{value:g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
