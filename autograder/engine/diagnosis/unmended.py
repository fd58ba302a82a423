"""Chooses the lines to circle for a failure that no edit has mended."""

import ast
import functools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from autograder.engine.diagnosis.locate import (
    LOOPS,
    SIMPLE,
    Located,
    Spot,
    all_of,
    first_of,
    last_returned,
    lines,
    repeats_of,
    returned,
    the_change,
    the_crash,
    the_heading,
    the_last_test,
    the_loop,
    the_result,
    the_return,
)
from autograder.engine.diagnosis.model import Model, form_of, weights_of
from autograder.engine.diagnosis.recording import (
    Recording,
    places_of,
    variable_of,
)
from autograder.engine.diagnosis.suspects import Suspects
from autograder.engine.diagnosis.trials import Trials, Verdicts
from autograder.engine.diagnosis.variant import Variant
from autograder.engine.judge.crashes import CHANGED_SIGNATURE
from autograder.engine.lab.definitions import WRONG_VALUE, Check, Failure
from autograder.engine.place import Place
from autograder.engine.result import NOT_ATTEMPTED
from autograder.engine.sandbox.numbers import keys_in
from autograder.engine.sandbox.observation import Observation

DRAW = re.compile(r"\b(rand\w*|uniform|\w*normal\w*|gauss|choice|integers|exponential)\(")


def where_it_fails(trials: Trials, now: Verdicts, check: Check) -> Located:
    failure, blocks = now.failures[check.name], now.variant.blocks
    if not failure.seen or failure.cause == NOT_ATTEMPTED:
        return Located()
    if (crash := failure.seen.crash) and failure.seen.setup.scenario and not crash.where:
        return Located(_definitions_named_in(crash.message, now.variant))
    spot = _spot_for(failure, failure.seen, trials.submitted.solution.model(check), now.variant)
    recording = spot and trials.recording_of_failure(now, check)
    located = spot(recording) if spot and recording else Located()
    places = located.places or ([Place(failure.where)] if failure.where else [])
    if now.variant.is_borrowed:  # Its worker may have put anything in a place.
        places = [b.place(b.line_at(place)) for place in places for b in blocks if b.line_at(place)]
    return replace(located, places=places)


def _definitions_named_in(message: str, variant: Variant) -> list[Place]:
    """A scenario's own line fails when a method has the wrong parameters, or is missing."""
    words, kinds = re.findall(r"\w+", message), (ast.FunctionDef, ast.ClassDef)
    found = ((b, node) for b in variant.readable for node in b.nodes if isinstance(node, kinds))
    return [block.place(node.lineno) for block, node in found if node.name in words][-1:]


def _spot_for(failure: Failure, seen: Observation, model: Model, variant: Variant) -> Spot | None:
    is_of_the_answer, crash = failure.symptom == WRONG_VALUE, seen.crash
    by_the_numbers = functools.partial(_by_the_numbers, model=model, of_the_answer=is_of_the_answer)
    if failure.cause == CHANGED_SIGNATURE:
        return the_heading
    if failure.spot:
        return failure.spot
    if seen.stopped in ("time", "evaluations"):
        return the_loop
    others = (each.block for each in variant.definitions if each.block not in variant.blocks)
    if crash and any(block.line_at(crash.where) for block in others):
        return _the_last_statement  # It gave another problem's function something unfit.
    if crash and crash.is_a("LinAlgError"):
        return all_of(lambda run: Located(by_the_numbers(run).places[:2]), the_crash)
    if crash and crash.is_a("UFuncTypeError"):
        return all_of(the_crash, _where_its_target_began)
    if crash and re.search(r"(?i)shape|dimension|out of (bounds|range)", crash.message):
        return all_of(the_crash, _where_its_sizes_were_set)
    if crash and crash.source.startswith("raise"):
        return first_of(by_the_numbers, all_of(the_last_test, the_crash))
    if seen.axes and failure.symptom == WRONG_VALUE and not failure.where:
        drawing = lines(*(each.where for axes in seen.axes for each in axes.series[:2]))
        return all_of(lambda run: Located(by_the_numbers(run).places[:2]), drawing)
    if seen.setup.seed and not failure.where:
        return all_of(lambda run: Located(by_the_numbers(run).places[:1]), _the_draw_and_the_sums)
    return None if failure.where or seen.axes else by_the_numbers


def _by_the_numbers(recording: Recording, model: Model, of_the_answer: bool) -> Located:
    """If they are all right, the check is about something else that the call did."""
    suspects, seen = Suspects(recording, model), recording.seen
    is_misshapen = seen.returned and form_of(seen.value) not in model.forms
    result = _sized_at(recording, model) if is_misshapen else []
    if suspects.certain:
        return Located(suspects.certain)
    may_be_a_change = seen.changed and not (suspects.first_wrong or of_the_answer)
    if model.reproduced_by([seen]).has_the_answer or may_be_a_change:
        spot = first_of(repeats_of(""), the_result)
        spot = spot if of_the_answer else first_of(the_change, spot)
        return Located(result) if result else spot(recording)
    if wrong := suspects.first_wrong:
        sources = [each for each in suspects.unproven_sources(wrong) if each.place != wrong.place]
        # A long formula is likelier to be at fault than the plain values that it reads.
        is_long = sum(isinstance(n, ast.BinOp) for n in ast.walk(wrong.inside(ast.stmt))) > 4
        places = (
            list(dict.fromkeys([suspects.line_of(wrong), wrong.place]))
            if is_long
            else places_of([wrong, *suspects.unused, *sources[:1], *suspects.wrong, *sources])
        )
        # What it was given may lack a step, though each number in it is right.
        inputs = (e for e in recording.sources(wrong) if not isinstance(e.parent, ast.For))
        latest = sorted(inputs, key=lambda event: -event.position)
        places += places_of([*suspects.wrong_on_their_own, *latest]) if len(places) < 3 else []
        return Located(list(dict.fromkeys([*places[:1], *result, *places])), first_wrong=wrong)
    items = seen.value if isinstance(seen.value, tuple) else ()
    strays = (item for item in items if not np.isin(_telling(item), model.answer).all())
    if not result and (stray := next(strays, None)) is not None:
        return returned(stray)(recording)
    return Located(result)


def _sized_at(recording: Recording, model: Model) -> list[Place]:
    """Where a returned array of the wrong shape was begun, and the loop that made it grow."""
    if not (result := last_returned(recording)):
        return the_return(recording).places
    nodes, value = getattr(result.node, "elts", [result.node]), recording.seen.value
    items = value if isinstance(value, tuple) else [value]
    places: list[Place] = []
    for node, item in zip(nodes, items, strict=False):
        if isinstance(item, list | np.ndarray) and not any(form_of(item) in f for f in model.forms):
            reads = (e for e in (*recording.parts(result), result) if e.node in ast.walk(node))
            for settings in filter(None, map(recording.settings, reads)):
                loop = settings[-1].inside(*LOOPS) if settings[-1].called else None
                places += [settings[-1].block.place(loop.lineno)] if loop else []
                places.append(settings[0].place)
    return list(dict.fromkeys([*places[:2], *the_return(recording).places]))


def _the_draw_and_the_sums(recording: Recording) -> Located:
    """Random numbers that are drawn in another order say nothing, so this goes by the text."""
    simple = [(b, node) for b in recording.blocks for node in b.nodes if isinstance(node, SIMPLE)]
    simple.sort(key=lambda pair: pair[1].lineno)
    draws = [pair for pair in simple if DRAW.search(pair[0].source(pair[1]))]
    working = [(b, n) for b, n in simple if re.search(r"[-+*/]|max|min|sum", b.source(n))]
    return Located([block.place(node.lineno) for block, node in (*draws[:1], *working[:-3:-1])])


def _the_last_statement(recording: Recording) -> Located:
    return Located(places_of(recording.last_statement[:1]))


def _where_its_target_began(recording: Recording) -> Located:
    last = recording.last_statement[:1]
    name = variable_of(getattr(last[0].node, "target", last[0].node)) if last else ""
    return Located(places_of([recording.first(lambda event: name and event.sets == name)]))


def _where_its_sizes_were_set(recording: Recording) -> Located:
    """The counts that the last statement rests on, and then where its arrays were begun."""
    layers = recording.history(recording.last_statement, 3)
    settings = [event for layer in layers for event in layer if event.sets]
    counts = [event for event in settings if type(event.value) is int]
    arrays = [e for e in settings if np.ndim(e.value) and isinstance(e.node, ast.Name)]
    return Located(places_of([*counts[:1], *arrays[:1], *counts])[:2])


def _telling(value: Any) -> np.ndarray:
    keys = keys_in(value)
    return keys[weights_of(keys) == 1]
