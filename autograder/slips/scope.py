"""The names and strings that an edit of one block can draw on."""

import ast
import difflib
import re
from collections.abc import Iterable

from autograder.slips.edits import Block, walk


class Scope:
    def __init__(self, block: Block, whole_file: str, top_level: Iterable[str]) -> None:
        nodes = [node for node, _ in walk(block.tree)]
        self.parameters = _unique(node.arg for node in nodes if isinstance(node, ast.arg))
        self.assigned = _unique(
            n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
        )
        inner = [node.name for node in nodes if isinstance(node, ast.FunctionDef)]
        self.top_level = _unique(top_level)
        own = _unique([*self.parameters, *self.assigned, *inner])
        called = {getattr(node.func, "id", "") for node in nodes if isinstance(node, ast.Call)}
        self.read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
        #: Names that are never read: whatever was meant to use them uses something else.
        self.unread = [name for name in own if name not in self.read and name != "_"]
        self.variables = [name for name in own if name not in called and name not in inner]
        self.variables += [n for n in self.top_level if n in self.read - called and n not in own]
        self.functions = _unique(
            [*(n for n in own if n in called or n in inner or n in self.unread), *self.top_level]
        )
        self.words = _unique(re.findall(r"""["'](\w+)["']""", whole_file))
        alias = re.search(r"^import numpy(?: as (\w+))?", whole_file, re.MULTILINE)
        self.numpy = (alias[1] or "numpy") if alias else "__import__('numpy')"

    def others(self, name: str, *, is_called: bool) -> list[tuple[str, float]]:
        """The names that may have been meant, each with its cost."""
        if name not in self.variables and name not in self.functions:
            return []
        pool = self.functions if is_called or name not in self.variables else self.variables
        return [(other, self._cost(name, other)) for other in pool if other != name]

    def _cost(self, name: str, other: str) -> float:
        if other in self.unread:
            return 1.2
        return 2 if are_alike(name, other) else 4.5


def are_alike(name: str, other: str) -> bool:
    """As x is to x0 and x_new, or g_old to g_new."""
    a, b = name.lower(), other.lower()
    return a[0] == b[0] or a in b.split("_") or b in a.split("_") or a[-3:] == b[-3:]


def nearest(word: str, known: Iterable[str], most: int = 4) -> list[str]:
    others = [each for each in _unique(known) if each != word]

    def likeness(other: str) -> float:
        return difflib.SequenceMatcher(None, word.lower(), other.lower()).ratio()

    return [each for each in sorted(others, key=likeness, reverse=True)[:most] if likeness(each)]


def _unique(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
