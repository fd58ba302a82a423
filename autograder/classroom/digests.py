"""Digests of whatever a stored result depends on, so that only what has changed is done again."""

import hashlib
import os
import sys
from importlib.metadata import version
from importlib.util import find_spec

from autograder import kit
from autograder.checks.catalog import outline
from autograder.settings import Settings


def digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()


def grader_digest(lab: str, settings: Settings) -> str:
    """Changes whenever the checks, the settings or the libraries do."""
    libraries = [version(name) for name in ("numpy", "scipy", "matplotlib")]
    extras = [_installation(name) for name in settings.extra_packages]
    paths = [*kit.PACKAGE.rglob("*.py"), *kit.PACKAGE.rglob("*.html")]
    paths += [kit.ASSIGNMENT / name for name in outline(lab).data_files]
    sources = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths)))
    return digest(lab, settings, libraries, extras, sys.version, sources.hexdigest())


def _installation(module: str) -> tuple[str | None, float] | None:
    if not (spec := find_spec(module)):
        return None
    return spec.origin, os.path.getmtime(spec.origin) if spec.origin and spec.has_location else 0
