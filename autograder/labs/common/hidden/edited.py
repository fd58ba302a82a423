"""The functions of one of our solutions, as they are or with a mistake, to run in the judge."""

import ast
import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.checks.iterative.case import Array, Case
from autograder.checks.iterative.solvers import Solver
from autograder.engine import kit
from autograder.engine.intake.text import source_text
from autograder.engine.lab.mistakes import definitions_of
from autograder.engine.sandbox.observation import Evaluation
from autograder.labs.common.hidden import updates
from autograder.labs.common.hidden.replay import Method, Reference

#: Old text, new text, and so on.
Edits = tuple[str, ...]
#: It stands in place of each docstring, so that an edit can put a line first.
START = "pass"
#: A short run is enough for a wrong method, and a long one is made only if more is asked for.
MAXITERS = (18, 61)


@dataclass(frozen=True)
class Solved:
    lab: str
    name: str

    def edited(self, edits: Edits = ()) -> Callable[..., Any]:
        return _compiled(self, edits)

    def variants(self, wrong: Mapping[str, Edits]) -> dict[str, Callable[..., Any]]:
        """If an instructor rewrites the solution, a mistake that no longer fits goes unnamed."""
        fitting = {
            name: e for name, e in wrong.items() if all(old in self.source for old in e[::2])
        }
        return {name: self.edited(edits) for name, edits in fitting.items()}

    def answers(self, wrong: Mapping[str, Edits], *args: Any) -> dict[str, Any]:
        """The right one, and that of each mistake which gives one."""
        found = {"right": self.edited()(*args)}
        for name, function in self.variants(wrong).items():
            with contextlib.suppress(np.linalg.LinAlgError, ValueError), np.errstate(all="ignore"):
                found[name] = function(*args)
        return found

    @functools.cached_property
    def source(self) -> str:
        """With what it needs of the rest of the file, and no more."""
        whole = source_text((kit.SOLUTIONS / f"{self.lab}.py").read_bytes())
        texts, lines = [], whole.split("\n")
        for node in definitions_of(whole, [self.name]):
            own = lines[node.lineno - 1 : node.end_lineno]
            if isinstance(node, ast.FunctionDef) and ast.get_docstring(node):
                first, last = node.body[0].lineno, node.body[0].end_lineno or 0
                own[first - node.lineno : last - node.lineno + 1] = [f"    {START}"]
            texts.append("\n".join(own))
        return "\n".join(texts)


@functools.cache
def _compiled(solved: Solved, edits: Edits) -> Callable[..., Any]:
    names: dict[str, Any] = {"updates": updates, "lstsq": _finite_lstsq}
    source = solved.source
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        source = source.replace(old, new)
    exec(source.replace("np.linalg.lstsq", "lstsq"), names)
    return names[solved.name]


def _finite_lstsq(A: Array, b: Array, rcond: None) -> Any:
    """LAPACK may never return from an infinity, and nothing would stop it here."""
    return np.linalg.lstsq(np.asarray_chkfinite(A), np.asarray_chkfinite(b), rcond=rcond)


def reference(
    lab: str, solver: Solver, wrong: Mapping[str, Edits], always: Edits = (), **rest: Any
) -> Reference:
    """`always` is made in the right method too."""
    solved = Solved(lab, solver.name)
    right = solved.variants({"": always}).get("", solved.edited())
    variants = solved.variants({name: (*always, *edits) for name, edits in wrong.items()})
    methods = {name: _as_a_method(solver, function) for name, function in variants.items()}
    return Reference(solver, _as_a_method(solver, right), methods, **rest)


def _as_a_method(solver: Solver, function: Callable[..., Any]) -> Method:
    def points(case: Case, maxiter: int) -> list[Array]:
        made: list[Evaluation] = []

        def traced(name: str) -> Callable[..., Any]:
            def evaluate(*args: Any) -> Any:
                made.append(Evaluation(name, args, None))
                return case[name](*args)

            evaluate.__name__ = name
            return evaluate if name in solver.traced else case[name]

        arguments = [*map(traced, solver.callbacks), case.x0, *map(traced, solver.extras)]
        with contextlib.suppress(np.linalg.LinAlgError, ValueError):
            function(*arguments, **solver.options, tol=1e-300, maxiter=maxiter)
        return solver.points(made)[1:]

    def iterates(case: Case) -> Iterator[Array]:
        yield from (first := points(case, MAXITERS[0]))
        if len(first) >= MAXITERS[0] - 1:
            yield from points(case, MAXITERS[1])[len(first) :]

    return iterates
