"""Tells a student, in one sentence, which library to install."""

import importlib
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

OLDEST = {"numpy": (1, 26), "scipy": (1, 11), "matplotlib": (3, 8)}
MODULES = ("numpy", "scipy.optimize", "matplotlib.figure")


def require_installed() -> None:
    """Imports nothing, and so takes no time."""
    if lacking := [name for name in OLDEST if not _is_installed(name)]:
        wanted = (f"{name} {OLDEST[name][0]}.{OLDEST[name][1]}" for name in lacking)
        _refuse(f"The checks need {' and '.join(wanted)} or newer", "--upgrade", *lacking)


def require_working() -> None:
    for module in MODULES:
        try:
            importlib.import_module(module)
        except Exception as error:
            name, reason = module.partition(".")[0], str(error).strip().partition("\n")[0]
            _refuse(f"Python cannot import {name} ({reason})", "--force-reinstall", name)


def _is_installed(name: str) -> bool:
    try:
        spec = find_spec(name)
    except ImportError:
        return False
    if not spec or not spec.origin:
        return False
    records = Path(spec.origin).parents[1].glob(f"{name}-[0-9]*-info")
    versions = [tuple(map(int, re.findall(r"\d+", record.name)[:2])) for record in records]
    return max(versions, default=OLDEST[name]) >= OLDEST[name]


def _refuse(reason: str, *pip_arguments: str) -> NoReturn:
    pip = "%pip" if "IPython" in sys.modules else f"{Path(sys.executable).stem} -m pip"
    sys.exit(f"{reason}; run `{pip} install {' '.join(pip_arguments)}`, and try again.")
