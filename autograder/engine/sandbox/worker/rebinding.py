"""Undoes a later line such as `time = 3.2`, which breaks a function that worked before it."""

import ast
import builtins
from collections import defaultdict
from typing import Any

CALLED = "__call__"


class Rebindings:
    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        #: For each global name, the attributes that the functions defined so far ask of it.
        self._uses: defaultdict[str, set[str]] = defaultdict(set)
        #: The last value of each that served them, and the place that then took it away.
        self._served: dict[str, Any] = {}
        self._taken_at: dict[str, str] = {}

    def after(self, statement: ast.stmt, place: str) -> None:
        if isinstance(statement, ast.FunctionDef):
            self._note_uses(statement)
        for name, attributes in self._uses.items():
            value = self._namespace.get(name, vars(builtins).get(name))
            if value is self._served.get(name) or all(hasattr(value, a) for a in attributes):
                self._served[name] = value
                self._taken_at.pop(name, None)
            elif self._served.get(name) is not None:
                self._taken_at.setdefault(name, place)

    def undo(self) -> dict[str, str]:
        """Return the place at which each name was taken."""
        undone = {
            name: place
            for name, place in self._taken_at.items()
            if all(hasattr(self._served[name], attribute) for attribute in self._uses[name])
        }
        self._namespace.update({name: self._served[name] for name in undone})
        return undone

    def _note_uses(self, function: ast.FunctionDef) -> None:
        nodes = list(ast.walk(function))
        own = {node.arg for node in nodes if isinstance(node, ast.arg)}
        own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        for node in nodes:
            match node:
                case ast.Call(ast.Name(name)) if name not in own:
                    self._uses[name].add(CALLED)
                case ast.Attribute(ast.Name(name), attribute, ast.Load()) if name not in own:
                    self._uses[name].add(attribute)
