"""What each part of the student's code did in a failed call."""

import ast
import bisect
import contextlib
import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from autograder.engine.diagnosis.edits.block import Block
from autograder.engine.diagnosis.variant import Variant
from autograder.engine.place import Place
from autograder.engine.sandbox.numbers import keys_in
from autograder.engine.sandbox.observation import NODES_A_BLOCK, Evaluation, Observation, Record

FUNCTIONS = (ast.FunctionDef, ast.Lambda)
#: Methods that change the list that they are called on.
GROWING = ("append", "extend", "insert")


@dataclass(slots=True, eq=False)
class Event:
    """A statement began, an expression gave its value, or a variable was set."""

    position: int
    node: Any
    block: Block
    place: Place
    #: The innermost function that holds it, and the variable that it sets or changes, if any.
    function: Any
    sets: str
    #: None unless it is numeric, and among the first or the last few that this node gave.
    value: Any = None
    identity: int = 0

    @property
    def parent(self) -> Any:
        return self.block.parents[self.node]

    @property
    def ancestors(self) -> Iterator[Any]:
        """Its own node, and then those that hold it."""
        node = self.node
        while node:
            yield node
            node = self.block.parents.get(node)

    def inside(self, *kinds: type) -> Any:
        return self.block.around(self.node, *kinds)

    @property
    def text(self) -> str:
        """Its source, unless that is ours and not the student's."""
        is_edited = self.place.line in self.block.edited
        return "" if is_edited else " ".join(self.block.source(self.node).split())

    @property
    def called(self) -> str:
        """If it is a call, the last part of the function's name."""
        function = getattr(self.node, "func", None)
        return getattr(function, "id", "") or getattr(function, "attr", "")

    @property
    def is_test(self) -> bool:
        return isinstance(self.parent, ast.If | ast.While) and self.parent.test is self.node


class Recording:
    def __init__(self, seen: Observation, record: Record, blocks: list[Block]) -> None:
        self.seen, self.record, self.blocks = seen, record, blocks
        facts = {n: _facts(blocks[n // NODES_A_BLOCK], n % NODES_A_BLOCK) for n in {*record.order}}
        self.events = [
            Event(position, *facts[number], *record.values.get(position, ()))
            for position, number in enumerate(record.order)
        ]

    @classmethod
    def of(cls, seen: Observation, variant: Variant) -> "Recording | None":
        # The worker's numbers are not to be trusted.
        with contextlib.suppress(IndexError, AttributeError):
            if seen.record:
                return cls(seen, seen.record, variant.readable)
        return None

    @cached_property
    def shapes(self) -> dict[ast.AST, tuple[int, ...]]:
        return {event.node: np.squeeze(event.value).shape for event in reversed(self.valued)}

    @cached_property
    def numbers(self) -> list[tuple[ast.AST, list[float]]]:
        """The keys of those that each expression gave, as they came."""
        computed = (event for event in self.valued if not isinstance(event.node, ast.Name))
        return [(event.node, keys_in(event.value).tolist()) for event in computed]

    @cached_property
    def valued(self) -> list[Event]:
        return [event for event in self.events if event.value is not None]

    def last(self, is_wanted: Callable[[Event], Any], before: Event | None = None) -> Event | None:
        if not (before or self.record.is_whole):
            return None
        earlier = self.events[: before.position] if before else self.events
        return next(filter(is_wanted, reversed(earlier)), None)

    def first(self, is_wanted: Callable[[Event], Any], after: Event | None = None) -> Event | None:
        return next(filter(is_wanted, self.events[after.position + 1 if after else 0 :]), None)

    def evaluations(self) -> Iterator[tuple[Evaluation, Event]]:
        """Each evaluation of a given function, with the call that made it."""
        for evaluation, at in zip(self.seen.evaluations, self.record.evaluated_at, strict=False):
            if at < len(self.events):
                yield evaluation, self.events[at]

    def evaluations_by(self, event: Event) -> list[Evaluation]:
        """Those that had been made when it happened."""
        return self.seen.evaluations[: bisect.bisect(self.record.evaluated_at, event.position)]

    def parts(self, event: Event) -> list[Event]:
        """All that ran to give its value, in the functions that it called too."""
        whole = event.inside(ast.stmt) if event.sets else event.node
        inside = _nodes_in(whole)
        start = event.position
        for position in range(event.position - 1, -1, -1):
            earlier = self.events[position]
            if earlier.node is whole or earlier.node is event.node:
                break
            if earlier.node in inside:
                start = position
            elif earlier.function is event.function:
                break
        return self.events[start : event.position]

    def operand(self, event: Event, node: ast.AST | None) -> Event | None:
        return next((part for part in reversed(self.parts(event)) if part.node is node), None)

    def settings(self, event: Event) -> list[Event]:
        """Each time before it that the variable which it reads, or sets, was set."""
        return list(self._settings_back_from(event))[::-1]

    def sources(self, event: Event) -> list[Event]:
        """Where each variable that it reads was last set."""
        reads = (part for part in [*self.parts(event), event] if not part.sets)
        names = (part for part in reads if isinstance(part.node, ast.Name | ast.Attribute))
        latest = (next(self._settings_back_from(name), None) for name in names)
        return list(dict.fromkeys(filter(None, latest)))

    def _settings_back_from(self, event: Event) -> Iterator[Event]:
        settings = self._settings.get(event.sets or variable_of(event.node), [])
        end = bisect.bisect_left(settings, event.position, key=lambda each: each.position)
        for setting in reversed(settings[:end]):
            is_visible = setting.function is event.function or setting.function in event.ancestors
            if is_visible or "." in setting.sets:
                yield setting

    @property
    def last_statement(self) -> list[Event]:
        """What ran of it, which is all that a crash leaves to go by."""
        start = self.last(lambda event: isinstance(event.node, ast.stmt))
        return self.events[start.position :][-50:] if start else []

    def history(self, events: list[Event], depth: int) -> Iterator[list[Event]]:
        """What they were made from: first their own parts, then their sources, and so on."""
        layer, known = events, set(events)
        for _ in range(depth + 1):
            yield [part for each in layer for part in (each, *self.parts(each))]
            layer = [s for each in layer for s in self.sources(each) if s not in known]
            layer = list(dict.fromkeys(layer))
            known.update(layer)

    def origin(self, value: Any) -> Event | None:
        """Where these numbers first appear."""
        return next((event for event in self.valued if are_equal(event.value, value)), None)

    @cached_property
    def narrowed(self) -> list[Event]:
        """Where an array was made, and where it first cut off a fraction or an imaginary part."""
        for event in self.valued:
            is_a_part = isinstance(event.node, ast.Subscript) and event.sets
            if is_a_part and (kind := np.asarray(event.value).dtype.kind) in "if":
                value = getattr(event.parent, "value", None)
                is_read = kind == "i" or self._has_complex_numbers
                stored = self.operand(event, value) if is_read else None
                if stored and stored.value is not None and _is_wider(stored.value, kind):
                    made = [e for e in self.settings(event) if isinstance(e.node, ast.Name)]
                    return [*made[:1], event]
        return []

    @cached_property
    def _has_complex_numbers(self) -> bool:
        return any(np.iscomplexobj(event.value) for event in self.valued)

    @cached_property
    def sorts(self) -> dict[str, str]:
        """What each variable held: a flag, count, number, vector or matrix."""
        named = (event for event in self.valued if isinstance(event.node, ast.Name))
        return {event.node.id: _sort_of(event.value) for event in named}

    @cached_property
    def _settings(self) -> dict[str, list[Event]]:
        settings = defaultdict(list)
        for event in self.events:
            settings[event.sets].append(event)
        return settings | {"": []}


def _facts(block: Block, index: int) -> tuple[Any, Block, Place, Any, str]:
    node: Any = block.nodes[index]
    is_grown = isinstance(node, ast.Call) and getattr(node.func, "attr", "") in GROWING
    is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
    sets = variable_of(node.func.value if is_grown else node) if is_grown or is_stored else ""
    return node, block, block.place(node.lineno), block.around(node, *FUNCTIONS), sets


@functools.lru_cache(maxsize=256)
def _nodes_in(node: ast.AST) -> set[ast.AST]:
    return set(ast.walk(node))


def places_of(events: Iterable[Event | None]) -> list[Place]:
    return list(dict.fromkeys(event.place for event in events if event))


def variable_of(node: ast.AST) -> str:
    match node:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name(owner), name):
            return f"{owner}.{name}"
        case ast.Subscript(whole):
            return variable_of(whole)
    return ""


def are_equal(value: Any, right: Any) -> bool:
    """But for rounding, and for standing in a column."""
    value, right = np.squeeze(value), np.squeeze(right)
    if value.shape != right.shape or not right.size:
        return False
    return bool(np.abs(value + 0.0 - right).max() <= 1e-7 * np.abs(right).max())


def _sort_of(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return {0: "number", 1: "vector"}.get(value.ndim, "matrix")
    return {bool: "flag", int: "count"}.get(type(value), "number")


def _is_wider(value: Any, kind: str) -> bool:
    has_fractions = kind == "i" and np.any(np.real(value) % 1)
    return bool(
        has_fractions or np.any(np.abs(np.imag(value)) > 1e-9 * np.abs(value).max(initial=0))
    )
