"""Records what each part of the student's code does, while a failed call is run again.

A node of the code is known to the judge by its number: that of its block, times `NODES_A_BLOCK`,
plus its position in `ast.walk`.
"""

import ast
import copy
import math
import random
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from autograder.engine.sandbox.numbers import HEAD, Collector
from autograder.engine.sandbox.observation import NODES_A_BLOCK
from autograder.engine.sandbox.wire import MAX_RECORDED_SIZE

SEEN = "__seen__"
MAX_EVENTS, COLLECTED_EVENTS = 40_000, 10_000
#: A few rounding errors.
NUDGE = 1e-15
#: Of each node's values, so many of the first and of the last are kept.
FIRST, LAST = 8, 2
#: In all the values together, so that they fit in one message.
MAX_NUMBERS = 100_000
NOT_WRAPPED = (ast.Constant, ast.Starred, ast.Slice, ast.Lambda)
NOT_ENTERED = ("annotation", "returns", "decorator_list", "pattern", "type_params")


class Recorder:
    def __init__(self, changed_arguments: Callable[[], Iterable[int | str]]) -> None:
        self._changed_arguments = changed_arguments
        self._order: list[int] = []
        self._first: defaultdict[int, list[Any]] = defaultdict(list)
        self._last: defaultdict[int, deque[Any]] = defaultdict(lambda: deque(maxlen=LAST))
        self._evaluated_at: list[int] = []
        self._changed_at: dict[int | str, int] = {}
        self.numbers: Collector | None = None

    def seen(self, node: int, value: Any = None, is_stored: bool = False) -> Any:
        position = len(self._order)
        if position < MAX_EVENTS:
            self._order.append(node)
            if self.numbers and position < COLLECTED_EVENTS:
                self.numbers.add(value)
            if (kept := _plain(value)) is not None:
                has_room = len(self._first[node]) < FIRST
                (self._first if has_room else self._last)[node].append([position, kept, id(value)])
            # A call such as `x.sort()` gives None, or is followed by a statement, which does.
            for argument in self._changed_arguments() if is_stored or value is None else ():
                self._changed_at.setdefault(argument, position if is_stored else position - 1)
        return value

    def on_evaluation(self) -> None:
        self._evaluated_at.append(len(self._order))

    def report(self) -> dict[str, Any]:
        values, room = [], MAX_NUMBERS
        for kept in (*self._first.values(), *self._last.values()):
            for value in kept:
                room -= 10 + getattr(value[1], "size", 0)
                if room > 0:
                    values.append(value)
        return {
            "order": np.array(self._order, dtype=int),
            "is_whole": len(self._order) < MAX_EVENTS,
            "values": values,
            "evaluated_at": self._evaluated_at,
            "changed_at": self._changed_at,
        }


class Nudger:
    """Moves each new number a little, as another order of the operations might."""

    def __init__(self) -> None:
        self._random = random.Random(0)
        self._known: dict[int, np.ndarray] = {}

    def seen(self, node: int, value: Any = None, is_stored: bool = False) -> Any:
        if isinstance(value, np.ndarray) and value.dtype.kind in "fc" and value.flags.writeable:
            if id(value) not in self._known and value.base is None:
                self._known[id(value)] = value  # Kept, so that its id is not used again.
                rng = np.random.default_rng(len(self._known))
                value *= 1 + NUDGE * rng.uniform(-1, 1, value.shape)
        elif isinstance(value, float | complex) and not _is_exact(value):
            return value * (1 + NUDGE * self._random.uniform(-1, 1))
        return value


def _is_exact(value: complex) -> bool:
    """A whole number, or a power of two."""
    return value == round(value.real, 0) or abs(math.frexp(abs(value))[0]) == 0.5


def _plain(value: Any) -> Any:
    """A copy of a number, a short list, or an array or its beginning; and None for all else."""
    if isinstance(value, np.ndarray):
        kept = value if value.size <= MAX_RECORDED_SIZE else value.flat[: HEAD // 2]
        return np.array(kept) if value.dtype.kind in "biufc" else None
    if isinstance(value, complex):
        return np.array(value)
    if isinstance(value, int | float | np.floating | np.integer | np.bool_):
        return float(value) if isinstance(value, np.floating) else value
    is_short = isinstance(value, list | tuple) and 0 < len(value) <= 32
    if is_short and all(isinstance(item, int | float) for item in value):
        return np.array(value, dtype=float)
    return None


def instrumented(tree: ast.Module, block: int, nudges: bool) -> ast.Module:
    """Each statement reports that it begins, each expression its value, and each target its own.

    A comparison is not nudged: a method may well be about what rounding does there.
    """
    numbers = {node: block * NODES_A_BLOCK + n for n, node in enumerate(ast.walk(tree))}

    def report(node: ast.AST, *values: ast.expr) -> ast.expr:
        call = ast.Call(ast.Name(SEEN, ast.Load()), [ast.Constant(numbers[node]), *values], [])
        return ast.copy_location(call, node)

    def announce(node: ast.AST, *values: ast.expr) -> ast.stmt:
        return ast.copy_location(ast.Expr(report(node, *values)), node)

    def stores(targets: list[ast.expr]) -> list[ast.stmt]:
        found = []
        for target in targets:
            if isinstance(target, ast.Tuple | ast.List):
                found += stores(target.elts)
            elif variable := _variable(target):
                found.append(announce(target, variable, ast.Constant(True)))
        return found

    def statements(body: list[ast.stmt]) -> list[ast.stmt]:
        new = []
        for node in body:
            is_assignment = isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign)
            targets = vars(node).get("targets") or [vars(node).get("target")]
            stored = stores(targets) if is_assignment and vars(node)["value"] else []
            looped = stores(targets) if isinstance(node, ast.For) else []
            enter(node)
            if isinstance(node, ast.For):
                node.body[:0] = looped
            new += [announce(node), node, *stored]
        return new

    def wrapped(node: Any, is_a_value: bool) -> Any:
        if not isinstance(node, ast.AST) or (nudges and isinstance(node, ast.Compare)):
            return node
        is_index = isinstance(node, ast.Tuple) and any(isinstance(e, ast.Slice) for e in node.elts)
        if not isinstance(node, ast.JoinedStr):
            enter(node)
        is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        is_value = not isinstance(node, NOT_WRAPPED)
        is_wrapped = is_a_value and is_value and is_read and not is_index
        return report(node, node) if is_wrapped and isinstance(node, ast.expr) else node

    def enter(node: ast.AST) -> None:
        for name, value in ast.iter_fields(node):
            if name in NOT_ENTERED:
                continue
            if value and isinstance(value, list) and isinstance(value[0], ast.stmt):
                setattr(node, name, statements(value))
            elif isinstance(value, list):
                setattr(node, name, [wrapped(item, True) for item in value])
            else:
                setattr(node, name, wrapped(value, name != "func"))

    for node in tree.body:
        enter(node)
    return ast.fix_missing_locations(tree)


def _variable(target: ast.expr) -> ast.expr | None:
    """What reads back the variable that a target sets, or sets a part of."""
    while isinstance(target, ast.Subscript):
        target = target.value
    if isinstance(target, ast.Name) or isinstance(vars(target).get("value"), ast.Name):
        variable = copy.deepcopy(target)
        vars(variable)["ctx"] = ast.Load()
        return None if isinstance(target, ast.Starred) else variable
    return None
