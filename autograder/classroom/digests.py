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
    layouts = outline(lab).layouts
    own = [each.shipped(outline(lab).helpers, with_secrets=True) for each in layouts]
    sources = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths)))
    sources.update(b"".join(b for files in own for name, b in files.items() if ".md" not in name))
    return digest(outline(lab).name, settings, libraries, extras, sys.version, sources.hexdigest())


def _installation(module: str) -> tuple[str | None, float] | None:
    if not (spec := find_spec(module)):
        return None
    return spec.origin, os.path.getmtime(spec.origin) if spec.origin and spec.has_location else 0
