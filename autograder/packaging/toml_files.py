"""Reads a TOML file."""

import sys
from pathlib import Path
from typing import Any

from autograder.engine.errors import UsageError
from autograder.engine.intake.text import source_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


def parse_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(source_text(path.read_bytes()))
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not valid TOML: {error}.") from None
