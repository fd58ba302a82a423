"""What a worker may touch."""

import functools
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from autograder.engine.kit import PACKAGE

GUARDS = frozenset({"resources", "user", "landlock", "seccomp"})
SYSTEM = (
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/etc/ld.so.cache"),
    *("/usr/share/fonts", "/usr/share/zoneinfo", "/etc/localtime", "/dev/urandom"),
)


@dataclass(frozen=True)
class Policy:
    #: Paths that stay closed even if they lie among the libraries.
    secrets: tuple[Path, ...] = ()
    #: Tests switch guards off, to show that each one is what stops an attempt.
    guards: frozenset[str] = GUARDS


@functools.cache
def library_folders() -> list[Path]:
    paths = sysconfig.get_paths()
    prefixes = [os.path.join(prefix, "lib") for prefix in (sys.prefix, sys.base_prefix)]
    folders = [paths["stdlib"], paths["platstdlib"], *site.getsitepackages(), *prefixes]
    folders += [entry for entry in sys.path if Path(entry, "numpy").is_dir()]
    folders += [entry for entry in sys.path if entry.endswith(("site-packages", "dist-packages"))]
    return _existing(folders)


@functools.cache
def readable_paths(policy: Policy) -> list[str]:
    """The libraries, less the kit itself, which a wheel installs among them."""
    secrets = [PACKAGE, *(path.resolve() for path in policy.secrets)]
    roots = [*library_folders(), *_existing(SYSTEM)]
    return sorted({str(path) for root in roots for path in _without(root, secrets)})


def _existing(paths: Iterable[str]) -> list[Path]:
    return sorted({Path(path).resolve() for path in paths if os.path.exists(path)})


def _without(root: Path, secrets: list[Path]) -> Iterator[Path]:
    if root in secrets:
        return
    if not any(root in secret.parents for secret in secrets):
        yield root
        return
    for child in root.iterdir():
        if not child.is_symlink():
            yield from _without(child, secrets)
