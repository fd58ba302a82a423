"""The names and strings that an edit of one block can draw on."""

import ast
import difflib
import functools
import re
from collections.abc import Iterable, Mapping

from autograder.engine.diagnosis.edits.block import Block, walk


class Scope:
    """`sorts` says what each variable held when the unedited code ran, as far as that is known."""

    def __init__(
        self, block: Block, whole_file: str, top_level: Iterable[str], sorts: Mapping[str, str]
    ) -> None:
        nodes = [node for node, _ in walk(block.tree)]
        self.whole_file, self.sorts = whole_file, sorts
        self.parameters = _unique(node.arg for node in nodes if isinstance(node, ast.arg))
        self.assigned = stored_in(block.tree)
        inner = [node.name for node in nodes if isinstance(node, ast.FunctionDef)]
        self.top_level = _unique(top_level)
        own = _unique([*self.parameters, *self.assigned, *inner])
        called = {getattr(node.func, "id", "") for node in nodes if isinstance(node, ast.Call)}
        self.read = set(read_in(block.tree))
        loops = (node for node in nodes if isinstance(node, ast.For))
        counters = {name for loop in loops for name in stored_in(loop.target)}
        #: Names that are never read: whatever was meant to use them uses something else.
        self.unread = [name for name in own if name not in self.read | counters]
        self.variables = [name for name in own if name not in called and name not in inner]
        self.variables += [n for n in self.top_level if n in self.read - called and n not in own]
        self.functions = [n for n in own if n in called or n in inner or n in self.unread]
        self.functions += [name for name in self.top_level if name not in [*own, *inner[:1]]]
        alias = re.search(r"^import numpy(?: as (\w+))?", whole_file, re.MULTILINE)
        self.numpy = (alias[1] or "numpy") if alias else "__import__('numpy')"
        self._made_from = self._pairs_in_assignments(nodes)

    def others(self, name: str, *, is_called: bool) -> list[tuple[str, float]]:
        """The names that may have been meant, each with its cost."""
        if name not in self.variables and name not in self.functions:
            return []
        pool = self.functions if is_called or name not in self.variables else self.variables
        return [(other, self._cost(name, other)) for other in pool if other != name]

    def may_be(self, name: str, *sorts: str) -> bool:
        return self.sorts.get(name, sorts[0]) in sorts

    def are_of_a_sort(self, name: str, other: str) -> bool:
        both = {self.sorts.get(name), self.sorts.get(other)}
        return None in both or len(both) == 1

    def are_related(self, name: str, other: str) -> bool:
        return are_alike(name, other) or frozenset((name, other)) in self._made_from

    def _cost(self, name: str, other: str) -> float:
        if other in self.unread:
            return 1.2
        if name in self.unread and are_alike(name, other):
            return 0.3
        if not self.are_of_a_sort(name, other):
            return 3.5 if are_alike(name, other) else 6.5
        return 2 if self.are_related(name, other) else 2.8

    def _pairs_in_assignments(self, nodes: list[ast.AST]) -> set[frozenset[str]]:
        """Such as step and alpha in `step = alpha`, or s and p in `s = t * p`."""
        pairs = set()
        for node in nodes:
            if isinstance(node, ast.Assign):
                sources = [name for name in read_in(node.value) if name in self.variables]
                if len(sources) <= 3:
                    pairs |= {frozenset((a, b)) for a in stored_in(node) for b in sources}
        return pairs


def stored_in(tree: ast.AST) -> list[str]:
    return _names(tree, ast.Store)


def read_in(tree: ast.AST) -> list[str]:
    return _names(tree, ast.Load)


@functools.lru_cache(maxsize=512)
def _names(tree: ast.AST, use: type) -> list[str]:
    nodes = [tree, *(node for node, _ in walk(tree))]
    return _unique(n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, use))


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
