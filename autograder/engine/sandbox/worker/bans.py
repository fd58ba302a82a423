"""Notes each call that the student's own code makes of a name that the lab forbids."""

import functools
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from types import FrameType, ModuleType
from typing import Any

from autograder.engine.sandbox.source.library_names import is_a_compiled_method, resolve
from autograder.engine.sandbox.worker.loader import Loader
from autograder.engine.sandbox.worker.spies import replace_everywhere

MAX_NOTED = 50


class Bans:
    def __init__(self, names: list[str], loader: Loader) -> None:
        self._loader, self._places, self._graded = loader, loader.places, loader.stated
        #: For each function that is watched, all the names that the libraries have for it.
        self._aliases: dict[str, set[str]] = {}
        self._noted: dict[tuple[str, str, str], str] = {}
        #: Python cannot replace these, so a profiler looks out for them.
        self._compiled: dict[str, str] = {}
        spies: dict[int, _Spy] = {}
        for ban in names:
            for name, real in _callables(ban, resolve(ban)):
                if is_a_compiled_method(real):
                    self._compiled[real.__qualname__] = ban
                else:
                    self._watch(ban, name, real, spies)
        if spies:
            packages = tuple(
                name.partition(".")[0] if "." in name else "builtins" for name in names
            )
            for attribute, spy in replace_everywhere(spies, (*packages, "pylab")):
                self._aliases.setdefault(spy.full_name, set()).add(attribute)

    def start(self) -> None:
        self._noted.clear()
        if self._compiled:
            sys.setprofile(self._on_call)

    def finish(self) -> list[list[str]]:
        """Each ban, the graded function that it was met in, the line, and the name called."""
        sys.setprofile(None)
        return [[*key, name] for key, name in self._noted.items()]

    def _watch(self, ban: str, name: str, real: Any, spies: dict[int, Any]) -> None:
        owner = resolve(name.rpartition(".")[0]) if "." in name else None
        if inspect.isclass(real):
            self._watch_a_method(ban, name, real, "__init__")
        elif inspect.isclass(owner):
            self._watch_a_method(ban, name, owner, name.rpartition(".")[2])
        else:
            spies[id(real)] = _Spy(spies.get(id(real), real), name, self._noter(ban, name))

    def _watch_a_method(self, ban: str, name: str, owner: type, method: str) -> None:
        real, note = inspect.getattr_static(owner, method), self._noter(ban, name)
        function = getattr(real, "__func__", real)

        @functools.wraps(function)
        def spy(*args: Any, **kwargs: Any) -> Any:
            note(sys._getframe(1))
            return function(*args, **kwargs)

        if inspect.isfunction(function):
            setattr(owner, method, spy if function is real else type(real)(spy))

    def _on_call(self, frame: FrameType, event: str, called: Any) -> None:
        if event == "c_call" and (ban := self._compiled.get(called.__qualname__)):
            self._note(ban, ban, frame)

    def _noter(self, ban: str, name: str) -> Callable[[FrameType], None]:
        return functools.partial(self._note, ban, name)

    def _note(self, ban: str, name: str, caller: FrameType) -> None:
        while caller.f_code.co_filename == __file__ and caller.f_back:  # One name, two bans.
            caller = caller.f_back
        file = caller.f_code.co_filename
        # A library's compiled code has no frame, so what it calls seems to be its caller's doing.
        is_unnamed = name in self._aliases and self._aliases[name].isdisjoint(self._words)
        if is_unnamed and file in self._places.cells:
            return
        if self._places.is_students_file(file) and len(self._noted) < MAX_NOTED:
            where = self._places.place(file, caller.f_lineno)[0]
            self._noted.setdefault((ban, self._graded_function_of(caller), where), name)

    @functools.cached_property
    def _words(self) -> set[str]:
        """All the names and strings in the student's code."""
        parts = (part for node in self._loader.nodes for part in vars(node).values())
        return {part for part in parts if isinstance(part, str)}

    def _graded_function_of(self, caller: FrameType) -> str:
        for frame, _ in traceback.walk_stack(caller):
            names = (type(frame.f_locals.get("self")).__name__, frame.f_code.co_name)
            is_students = self._places.is_students_file(frame.f_code.co_filename)
            if is_students and (found := [name for name in names if name in self._graded]):
                return found[0]
        return ""


class _Spy:
    """It has the attributes of what it stands for, such as a ufunc's `reduce`."""

    def __init__(self, real: Any, full_name: str, note: Callable[[FrameType], None]) -> None:
        self.__wrapped__, self.full_name, self._note = real, full_name, note

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        self._note(sys._getframe(1))
        return self.__wrapped__(*args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("__wrapped__"), name)


def _callables(name: str, value: Any, home: str = "") -> Iterator[tuple[str, Any]]:
    """A module stands for all that it offers, but not for what it has only imported."""
    if isinstance(value, ModuleType):
        for each in (each for each in getattr(value, "__all__", dir(value)) if each[0] != "_"):
            part, full = getattr(value, each, None), f"{name}.{each}"
            origin = (getattr(part, "__module__", None) or "").lstrip("_")
            if isinstance(part, ModuleType):
                yield from _callables(full, part, home or name) if part.__name__ == full else ()
            elif origin.startswith(home or name.partition(".")[0]) or not (origin or home):
                yield from _callables(full, part)
    elif callable(value) and not (inspect.isclass(value) and issubclass(value, BaseException)):
        yield name, value
