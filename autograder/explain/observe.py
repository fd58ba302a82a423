"""Step 1: what each part of the student's code did in a failed call."""

import ast
import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from autograder.sandbox.observation import NODES_A_BLOCK, Evaluation, Observation, Record
from autograder.sandbox.place import Place
from autograder.slips.edits import Block

FUNCTIONS = (ast.FunctionDef, ast.Lambda)
#: Methods that change the list that they are called on.
GROWING = ("append", "extend", "insert")


@dataclass(slots=True, eq=False)
class Event:
    """A statement began, an expression gave its value, or a variable was set."""

    position: int
    node: Any
    block: Block
    #: None unless it is numeric, and among the first or the last few that this node gave.
    value: Any = None
    identity: int = 0

    @property
    def place(self) -> Place:
        return self.block.place(self.node.lineno)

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
        return next((node for node in self.ancestors if isinstance(node, kinds)), None)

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

    @property
    def sets(self) -> str:
        """The variable that it sets or changes, if any."""
        node = self.node
        if isinstance(node, ast.Call):
            owner = getattr(node.func, "value", None)
            return variable_of(owner) if owner and self.called in GROWING else ""
        return variable_of(node) if isinstance(getattr(node, "ctx", None), ast.Store) else ""


class Recording:
    def __init__(self, seen: Observation, record: Record, blocks: list[Block]) -> None:
        self.seen, self.record = seen, record
        self.events = [
            Event(position, block.nodes[index], block, *record.values.get(position, ()))
            for position, number in enumerate(record.order)
            for block, index in [(blocks[number // NODES_A_BLOCK], number % NODES_A_BLOCK)]
        ]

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
        inside, scope = set(ast.walk(whole)), event.inside(*FUNCTIONS)
        start = event.position
        for position in range(event.position - 1, -1, -1):
            earlier = self.events[position]
            if earlier.node is whole or earlier.node is event.node:
                break
            if earlier.node in inside:
                start = position
            elif earlier.inside(*FUNCTIONS) is scope:
                break
        return self.events[start : event.position]

    def operand(self, event: Event, node: ast.AST) -> Event | None:
        return next((part for part in reversed(self.parts(event)) if part.node is node), None)

    def settings(self, event: Event) -> list[Event]:
        """Each time before it that the variable which it reads, or sets, was set."""
        scopes = {node for node in event.ancestors if isinstance(node, FUNCTIONS)}
        return [
            setting
            for setting in self._settings.get(event.sets or variable_of(event.node), [])
            if setting.position < event.position
            if "." in setting.sets or setting.inside(*FUNCTIONS) in scopes
        ]

    def sources(self, event: Event) -> list[Event]:
        """Where each variable that it reads was last set."""
        reads = (part for part in [*self.parts(event), event] if not part.sets)
        names = (part for part in reads if isinstance(part.node, ast.Name | ast.Attribute))
        return list(dict.fromkeys(found[-1] for name in names if (found := self.settings(name))))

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
    return bool(np.abs(value.astype(float) - right).max() <= 1e-7 * np.abs(right).max())


def _sort_of(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return {0: "number", 1: "vector"}.get(value.ndim, "matrix")
    return {bool: "flag", int: "count"}.get(type(value), "number")
