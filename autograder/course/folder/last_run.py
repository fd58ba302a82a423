"""Remembers what the last run was told: to repeat it, and so that no option is forgotten unseen."""

import contextlib
import json
import os
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from autograder.course.folder.index import ClassIndex
from autograder.course.folder.request import Request
from autograder.course.folder.store import Store
from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.writing import write

#: Format 1 lacks each lab's "options".
FORMAT = 2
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
    if not last:
        return []
    if request.gradebook and last.get("options", {}).get("gradebook"):
        last["choices"]["--column"], now["--column"] = last["options"]["column"], request.column
    has_moved = last.get("options", {}).get("out", str(store.root)) != str(store.root)
    if has_moved and request.adjustments and "--adjustments" in last["choices"]:
        last["choices"]["--adjustments"] = now["--adjustments"]
    if not (changed := differences(last["choices"], now)):
        return []
    undo = []
    if any(not text.startswith("--") for text in changed):
        is_same_file = last["file"] == _file(request)
        undo.append(
            f"the old values put back in {last['file']}"
            if is_same_file
            else f"CONFIG={last['file']} (--config)"
        )
    for option in ("--due", "--adjustments", "--column"):
        if (old := last["choices"].get(option)) != now.get(option):
            name = option.lstrip("-").upper()
            undo.append(f"{name}='{old}' ({option})" if old else f"no {name}= ({option})")
    return [
        f"The settings differ from the last run's: {'; '.join(changed)}. If you did not mean "
        f"that, upload nothing, and grade again with {', and '.join(undo)}."
    ]


def remember(request: Request, store: Store) -> None:
    def whole(path: Path | None) -> str | None:
        return str(path.resolve()) if path else None

    options = {
        "out": whole(request.out),
        "path": None if request.is_example else whole(request.submissions),
        "lab": request.lab,
        "config": None if request.config == kit.SETTINGS else whole(request.config),
        "gradebook": None if request.is_example else whole(request.gradebook),
        "column": request.column,
        "adjustments": [*map(whole, request.adjustments)],
        "earlier": [*map(whole, request.earlier)],
        "due": request.due and request.due.isoformat(),
        "reports": request.reports,
    }
    run = {"choices": choices(request), "file": _file(request), "options": options}
    labs = _read(store) | {request.lab_name: run}
    write(store.root / FILE, json.dumps({"format": FORMAT, "labs": labs}))


def options_of(out: Path, given: dict[str, Any]) -> dict[str, Any]:
    """The last run's options for `grade`, but for those that are `given` anew."""
    lab = ClassIndex.read(out).lab
    if not (options := _read(Store(out, lab)).get(lab, {}).get("options")):
        raise UsageError(
            f"An earlier version graded {out}, and did not note how. Run `grade` into it once more."
        )
    old_out = options.pop("out")

    def found(text: str) -> Path:
        """If the folder has moved, or is synced to another machine, its neighbours may have too."""
        places = [Path(text)]
        with contextlib.suppress(ValueError):  # On Windows, they may be on different drives.
            places.insert(0, (out.resolve() / os.path.relpath(text, old_out)).resolve())
        if path := next(filter(Path.exists, places), None):
            return path
        raise UsageError(
            f"The last run used {text}, which is not there. Put it back, or run `grade` in full."
        )

    for name in {"path", "config", "gradebook"} - set(given):
        options[name] = options[name] and found(options[name])
    for name in ("adjustments", "earlier"):
        options[name] = tuple(map(found, options[name]))
    if options["lab"] != lab:
        options["lab"] = str(found(options["lab"]))
    options["due"] = options["due"] and datetime.fromisoformat(options["due"])
    return options | given


def _read(store: Store) -> dict[str, Any]:
    try:
        stored = json.loads((store.root / FILE).read_text(encoding="utf-8"))
        return dict(stored["labs"]) if stored["format"] <= FORMAT else {}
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
