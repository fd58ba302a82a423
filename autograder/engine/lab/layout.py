"""Where the parts of a lab lie, and which of them go into a zip."""

import contextlib
import importlib
import keyword
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from types import ModuleType

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.intake.files import is_clutter
from autograder.engine.intake.text import source_text

#: In a zip, a lab's folder lies here.
SHIPPED = kit.PACKAGE / "bundled" / "lab"
#: In the student zip, this takes the place of the solution and of the hidden checks.
PUBLISHED = "published.json"
PRIVATE = ("solution.py", "hidden.py")
#: A starter file with one of these names would hide the real thing.
TAKEN = ("numpy", "scipy", "matplotlib", "pylab", "autograder", "check", "checker", "test_public")


@dataclass(frozen=True)
class Layout:
    """A folder with handout.md, solution.py, public.py, and perhaps hidden.py and data/."""

    folder: Path
    #: Whether it lies inside this package, as our own labs do.
    is_built_in = False

    @property
    def name(self) -> str:
        return lab_name(self.folder.name)

    @property
    def spec(self) -> str:
        """What `--lab` takes."""
        return str(self.folder)

    @property
    def solution(self) -> Path:
        return self.folder / "solution.py"

    @property
    def solution_text(self) -> str:
        return source_text(self.solution.read_bytes()) if self.solution.exists() else ""

    @property
    def handout(self) -> Path:
        return self.folder / "handout.md"

    @property
    def starter(self) -> Path:
        return self.folder / f"{self.name}.py"

    @property
    def in_a_zip(self) -> str:
        """Its folder, from the top of the package."""
        return f"{SHIPPED.relative_to(kit.PACKAGE).as_posix()}/{self.name}"

    def modules(self, part: str) -> Iterator[tuple[ModuleType, str]]:
        """Those of the public or the hidden part, each with its file's name for people."""
        if (path := self.folder / f"{part}.py").exists():
            yield importlib.import_module(part), f"{self.folder.name}/{path.name}"

    def data(self) -> dict[str, bytes]:
        """What the student's code finds in its folder."""
        return self._read("data/**/*")

    def hidden_data(self) -> dict[str, bytes]:
        return self._read("hidden_data/**/*")

    def shipped(self, helpers: tuple[str, ...], *, with_secrets: bool) -> dict[str, bytes]:
        """By their names from the top of the package."""
        files = self.data() | {name: (self.folder / name).read_bytes() for name in helpers}
        files |= self._read("public.py")
        if with_secrets:
            files |= self._read("*.py") | self.hidden_data()
        return {f"{self.in_a_zip}/{name}": content for name, content in files.items()}

    @contextlib.contextmanager
    def importing(self) -> Iterator[None]:
        """Meanwhile its files import each other by their plain names, as `from public import`."""
        own = {path.stem for path in self.folder.glob("*.py")} - sys.stdlib_module_names - {*TAKEN}
        others = {name: sys.modules.pop(name) for name in own if name in sys.modules}
        before = list(sys.path), sys.dont_write_bytecode
        sys.path.insert(0, str(self.folder))
        sys.dont_write_bytecode = True
        importlib.invalidate_caches()
        try:
            with self.inside():
                yield
        finally:
            sys.path[:], sys.dont_write_bytecode = before
            for name in own:
                sys.modules.pop(name, None)
            sys.modules.update(others)

    @contextlib.contextmanager
    def inside(self) -> Iterator[None]:
        """So that the author's code finds `data/`, as a student's does."""
        before = Path.cwd()
        os.chdir(self.folder)
        try:
            yield
        finally:
            os.chdir(before)

    def _read(self, pattern: str) -> dict[str, bytes]:
        names = {
            path: PurePosixPath(*path.relative_to(self.folder).parts)
            for path in sorted(self.folder.glob(pattern))
        }
        return {
            name.as_posix(): path.read_bytes()
            for path, name in names.items()
            if path.is_file() and not is_clutter(name) and path.suffix != ".zip"
        }


def lab_name(folder: str) -> str:
    """Students import the starter file by this name."""
    name = re.sub(r"\W+", "_", folder.lower()).strip("_")
    is_taken = name in (*TAKEN, *sys.stdlib_module_names, "public", "hidden", "solution")
    if is_taken or keyword.iskeyword(name) or not (name.isidentifier() and name.isascii()):
        raise UsageError(
            f"A lab cannot be called {folder!r}, since its starter file would be {name}.py. Begin "
            "with a letter from a to z, and avoid the names of Python's modules."
        )
    return name
