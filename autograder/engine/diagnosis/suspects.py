"""Finds where a run first holds a number that is none of the solution's, and leads to none."""

import ast
import itertools
import math
from functools import cached_property

import numpy as np

from autograder.engine.diagnosis.model import SHORT, Model, form_of, given_to
from autograder.engine.diagnosis.recording import Event, Recording, places_of, variable_of
from autograder.engine.diagnosis.traps import sure_trap
from autograder.engine.place import Place
from autograder.engine.sandbox.numbers import keys_in

MAX_SETTINGS = 100
#: What a line adds to the cost of an edit in it.
FIRST, NEAR, WRONG, UNKNOWN, SOUND = 0, 0.6, 1.0, 1.2, 2.4
CONTROLS = (ast.For, ast.While, ast.If)


class Suspects:
    def __init__(self, recording: Recording, model: Model) -> None:
        self._recording, self._model = recording, model
        self._has_the_answer = model.reproduced_by([recording.seen]).has_the_answer
        #: Those whose numbers the solution lacks, though they led to numbers that it has.
        self._temporaries: set[ast.AST] = set()
        self._given = {1.0, *given_to(recording.seen).tolist()}

    @property
    def first_wrong(self) -> Event | None:
        """A number that the solution lacks is a harmless temporary if a right one comes of it."""
        return next(iter(self.wrong), None)

    def line_of(self, wrong: Event) -> Place:
        """In a formula of several lines, the first that holds a number which the solution lacks."""
        own = (
            e for e in self._recording.parts(wrong) if e.inside(ast.stmt) is wrong.inside(ast.stmt)
        )
        computed = (e for e in own if isinstance(e.node, ast.BinOp) and e.value is not None)
        lacking = (
            e for e in computed if not all(map(self._model.weight_of, keys_in(e.value).tolist()))
        )
        return next(lacking, wrong).place

    @cached_property
    def wrong(self) -> list[Event]:
        events = [event for event, is_sound in self._judged.items() if is_sound is False]
        return [event for event in events if event.node not in self._temporaries] or events

    @cached_property
    def wrong_on_their_own(self) -> list[Event]:
        """Those that were made from nothing wrong, and so may each be a fault."""
        wrong = set(self.wrong)
        return [event for event in self.wrong if wrong.isdisjoint(self._recording.sources(event))]

    @cached_property
    def certain(self) -> list[Place]:
        """The lines of a trap that is a fault whatever the method."""
        return trap.places if (trap := sure_trap(self._recording)) else []

    @cached_property
    def stale(self) -> list[Event]:
        """Where a line that gave right numbers once gives nothing new."""
        sound = {event.place for event, is_sound in self._judged.items() if is_sound}
        idle = (event for event, is_sound in self._judged.items() if is_sound is None)
        return [event for event in idle if event.place in sound and np.any(event.value)]

    @cached_property
    def unused(self) -> list[Event]:
        """Where a loop computes an array that nothing then reads."""
        events = self._recording.events
        read = {variable_of(event.node) for event in events if not event.sets}
        arrays = (event for event in events if isinstance(event.value, np.ndarray))
        return [
            event
            for event in arrays
            if event.inside(ast.For, ast.While) and isinstance(event.parent, ast.Assign | ast.Expr)
            if (event.sets not in read if event.sets else isinstance(event.parent, ast.Expr))
        ][:1]

    def behind(self, place: Place, names: set[str]) -> list[Place]:
        """Where those of its variables that have these names were made, the least sound first."""
        runs = [e for e in self._recording.events if e.place == place and _is_kept(e)]
        run = next((event for event in runs if self._judged.get(event) is False), None)
        sources = self._recording.sources(run or runs[-1]) if runs else []
        direct = [e for e in sources if e.sets in names and not isinstance(e.parent, ast.For)]
        unproven = (e for e in direct if not self.is_sound(e))
        made = [*direct, *(source for e in unproven for source in self.unproven_sources(e, 1))]
        wrong = places_of(self.wrong)
        made.sort(key=lambda e: (e not in direct, e.place not in wrong, self._is_given(e)))
        return [each for each in places_of(made) if each != place]

    def unproven_sources(self, event: Event, depth: int = 2) -> list[Event]:
        """What it was made from, back to the numbers that are sound. The likeliest come first."""
        sources = [each for each in self._recording.sources(event) if not self.is_sound(each)]
        sources.sort(key=self._is_given)
        further = (
            e for each in sources if depth > 1 for e in self.unproven_sources(each, depth - 1)
        )
        return [each for each in (*sources, *further) if not isinstance(each.parent, ast.For)]

    def _is_given(self, event: Event) -> bool:
        keys = {*keys_in(event.value).tolist()} - {0, 1}
        return bool(keys) and keys <= self._given

    def is_sound(self, event: Event) -> bool:
        return bool(self._judged.get(event))

    def costs(self) -> dict[Place, float]:
        recording, judged, wrong = self._recording, self._judged, self.wrong
        costs = dict.fromkeys(places_of(recording.events), UNKNOWN)
        costs |= {event.place: SOUND for event, is_sound in judged.items() if is_sound}
        costs |= dict.fromkeys(places_of(wrong), WRONG)
        costs |= dict.fromkeys(places_of(self.stale), WRONG)
        if not wrong:  # Then it is the course of the run that is at fault, or what it returns.
            ends = [e for e in recording.events if isinstance(e.node, (*CONTROLS, ast.Return))]
            costs |= dict.fromkeys(places_of(ends), NEAR)
        costs |= dict.fromkeys(places_of(self.unused), NEAR)
        costs |= dict.fromkeys(self.certain, FIRST)
        is_misshapen = form_of(recording.seen.value) not in self._model.forms
        if recording.seen.returned and (is_misshapen or self._has_the_answer):
            costs |= dict.fromkeys(places_of(recording.last_statement[:1]), FIRST)
        crashed = recording.last_statement if recording.seen.crash else []
        for events in filter(None, (crashed, wrong[:1])):
            around = (node for node in events[0].ancestors if isinstance(node, CONTROLS))
            near = [events[0].block.place(node.lineno) for node in around]
            near += places_of(each for event in events for each in self.unproven_sources(event))
            costs |= dict.fromkeys(near, NEAR) | dict.fromkeys(_lines_of(events[0]), FIRST)
        return costs | {place: min(costs[place], NEAR) for place in places_of(wrong)[:2]}

    @cached_property
    def _judged(self) -> dict[Event, bool | None]:
        """For each time that a variable was set, whether its new numbers, if any, are sound."""
        known = set(self._given)
        judged: dict[Event, bool | None] = {}
        for event in itertools.islice(filter(_is_kept, self._recording.valued), MAX_SETTINGS):
            is_a_count = isinstance(event.value, int)
            new = set() if is_a_count else {*keys_in(event.value).tolist()} - known
            known |= new
            weights = [self._model.weight_of(key) for key in new if math.isfinite(key) and key]
            if weights and not all(weights) and not self._has_the_answer:
                judged[event] = False
            elif sum(weights) > SHORT:
                judged[event] = True
                self._clear_the_sources(event, judged)
            elif not (weights or is_a_count):
                judged[event] = None
        return judged

    def _clear_the_sources(
        self, event: Event, judged: dict[Event, bool | None], depth: int = 3
    ) -> None:
        for source in self._recording.sources(event) if depth and False in judged.values() else ():
            if not judged.get(source):
                self._temporaries |= {source.node} if judged.get(source) is False else set()
                judged |= {source: True} if source in judged else {}
                is_a_running_sum = source.node is event.node
                self._clear_the_sources(source, judged, depth - (not is_a_running_sum))


def _is_kept(event: Event) -> bool:
    """In a variable, a list or a result, or as the argument of a function that calls itself."""
    called = getattr(getattr(event.parent, "func", None), "id", "")
    is_handed_on = called == getattr(event.function, "name", None)
    is_an_item = isinstance(event.parent, ast.Tuple)
    whole = event.block.parents[event.parent] if is_an_item else event.parent
    is_gathered = isinstance(whole, ast.Return | ast.ListComp | ast.DictComp)
    return bool(event.sets) or is_gathered or is_handed_on


def _lines_of(event: Event) -> list[Place]:
    statement = event.inside(ast.stmt)
    last = statement.lineno if isinstance(statement, CONTROLS) else statement.end_lineno
    return [event.block.place(line) for line in range(statement.lineno, last + 1)]
