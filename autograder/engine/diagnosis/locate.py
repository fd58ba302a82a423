"""Spots: ways to find a fault's lines in a recording. A check chooses one with `Failure.at`."""

import ast
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.engine.diagnosis.edits.block import is_idle
from autograder.engine.diagnosis.edits.scope import stored_in
from autograder.engine.diagnosis.recording import (
    Event,
    Recording,
    are_equal,
    places_of,
    variable_of,
)
from autograder.engine.judge.words import show
from autograder.engine.place import Place

LOOPS = (ast.For, ast.While)
SIMPLE = (ast.Expr, ast.Assign, ast.Return)
MAX_QUOTED = 60
CASTS = ("bool", "int", "float")


@dataclass(frozen=True)
class Located:
    places: list[Place] = field(default_factory=list)
    #: What was seen there.
    note: str = ""
    #: Set if it is where the run first held a number that is none of the solution's.
    first_wrong: Event | None = None


Spot = Callable[[Recording], Located]


def lines(*places: str) -> Spot:
    """Lines that are known already, such as those of library calls and of plotted series."""
    return lambda recording: Located([Place(place) for place in dict.fromkeys(places) if place])


def all_of(*spots: Spot) -> Spot:
    def locate(recording: Recording) -> Located:
        found = [spot(recording) for spot in spots]
        places = dict.fromkeys(place for each in found for place in each.places)
        return Located(list(places), " ".join(each.note for each in found if each.note))

    return locate


def first_of(*spots: Spot) -> Spot:
    def locate(recording: Recording) -> Located:
        found = (spot(recording) for spot in spots)
        return next((each for each in found if each.places), Located())

    return locate


def the_heading(recording: Recording) -> Located:
    """The line that names the function and its parameters."""
    first = next(iter(recording.events), None)
    function = first and first.function
    if not (first and function):
        return Located()
    lines = (node.lineno for node in (function, *function.args.args))
    return Located(list(dict.fromkeys(map(first.block.place, lines))))


def the_crash(recording: Recording) -> Located:
    crash = recording.seen.crash
    return Located([crash.where] if crash and crash.where else [])


def the_return(recording: Recording) -> Located:
    """Or the last statement that ran, if the function ended without one."""
    if recording.seen.setup.scenario:  # What it returns comes from several calls.
        return Located()
    own = recording.events[0].function if recording.events else None
    last = last_returned(recording) or recording.last(
        lambda event: isinstance(event.node, ast.stmt) and event.function is own
    )
    return Located(places_of([last]) if recording.seen.returned else [])


def the_result(recording: Recording) -> Located:
    """Where the returned value was computed."""
    result = last_returned(recording)
    if result and isinstance(result.node, ast.Name):
        result = next(reversed(recording.settings(result)), result)
    if result and isinstance(result.node, ast.Tuple):
        return Located()
    return Located(places_of([result])) if result else the_return(recording)


def returned(item: Any) -> Spot:
    """The lines that decided this one of the returned values."""

    def locate(recording: Recording) -> Located:
        result, whole = last_returned(recording), recording.seen.value
        items = getattr(result.node, "elts", []) if result else []
        if not result or not isinstance(whole, list | tuple) or len(items) != len(whole):
            return all_of(the_return, the_result)(recording)
        position = next((n for n, value in enumerate(whole) if _are_the_same(value, item)), None)
        return Located(
            places_of([result]) if position is None else _deciding(recording, result, position)
        )

    return locate


def _deciding(recording: Recording, result: Event, position: int) -> list[Place]:
    """For one item of a returned tuple."""
    node = result.node.elts[position]
    while isinstance(node, ast.Call) and len(node.args) == 1 and ast.unparse(node.func) in CASTS:
        node = node.args[0]
    read = recording.operand(result, node) if isinstance(node, ast.Name) else None
    if not read or not (settings := recording.settings(read)):
        return [result.place]
    last = settings[-1]
    handed_on = (e for e in reversed(recording.parts(last)) if isinstance(e.parent, ast.Return))
    inner = next(handed_on, None) if isinstance(last.parent, ast.Tuple) else None
    if inner and len(getattr(inner.node, "elts", [])) == len(last.parent.elts):
        return _deciding(recording, inner, last.parent.elts.index(last.node))
    compared = [e for e in recording.events if _only_compares(e.node, read.node.id)]
    if isinstance(read.value, bool):
        test = recording.last(
            lambda e: e.is_test and _may_set(e.parent, read.node.id), before=result
        )
        is_constant = isinstance(getattr(last.parent, "value", None), ast.Constant)
        return places_of([*compared[-1:], test if test and is_constant else last])
    start = settings[0] if isinstance(settings[0].parent, ast.Assign) else last
    return places_of([result, start if type(read.value) is int and np.any(start.value) else last])


def _may_set(statement: ast.stmt, name: str) -> bool:
    return isinstance(statement, ast.If) and name in stored_in(statement)


def the_last_test(recording: Recording) -> Located:
    """The test that ended the loop; or the loop itself, if it ran out."""
    end = recording.last(_is_in_a_loop) or last_returned(recording)
    if not end:
        return Located()
    is_a_way_out = end.is_test or end.inside(ast.Return, ast.Break, ast.Raise)
    test = recording.last(lambda e: e.is_test and e.position <= end.position)
    if not (test and is_a_way_out):
        return the_loop(recording)
    if not end.is_test and test.parent not in end.ancestors:  # Nothing guards that way out.
        return Located([end.place], f"The loop was left at line {end.place.line}.")
    if isinstance(test.node, ast.BoolOp):  # Its last operand to run decided it.
        test = recording.events[test.position - 1]
    return Located(places_of([test]), _told(recording, test, "It ended at line {}, where"))


def the_decision(recording: Recording) -> Located:
    """The last comparison of numbers before the function returned."""
    test = next(filter(_compares_numbers(recording), reversed(recording.valued)), None)
    return Located(places_of([test]))


def the_guards(recording: Recording) -> Located:
    """The tests that lead to an error or a message; or else where the function begins and ends."""
    tests = (event for event in recording.events if event.is_test)
    branches = {e.node: e for e in tests if isinstance(e.parent, ast.If)}.values()
    guards = [e for e in branches if any(map(_complains, (*e.parent.body, *e.parent.orelse)))]
    statements = (e for e in recording.events if isinstance(e.node, ast.stmt))
    first = next((event for event in statements if not is_idle(event.node)), None)
    if recording.seen.crash and recording.seen.crash.is_a("AssertionError"):
        return the_crash(recording)
    if not guards:
        return Located([*places_of([first]), *the_return(recording).places])
    if all(map(_is_handed_its_verdict, guards)):
        names = {guard.function.name for guard in guards}
        return Located(places_of(e for e in recording.events if e.called in names)[:3])
    taken = [e for e in recording.events if isinstance(e.node, ast.stmt) and _complains(e.node)]
    return Located(places_of([*guards[-2:], *taken[-1:]]))


def _is_handed_its_verdict(test: Event) -> bool:
    """As in a helper `require(ok, message)`."""
    name = variable_of(getattr(test.node, "operand", test.node))
    return name in (parameter.arg for parameter in test.function.args.args)


def _complains(statement: ast.stmt) -> bool:
    is_simple = isinstance(statement, ast.Raise | ast.Return | ast.Expr)
    return is_simple and bool(re.match(r"raise|print|return \w+Error", ast.unparse(statement)))


def the_loop(recording: Recording) -> Located:
    """The outermost loop round the latest evaluation, or else round the last thing that ran."""
    calls = [event for _, event in recording.evaluations() if _is_in_a_loop(event)]
    event = next(filter(_is_in_a_loop, reversed(calls or recording.events)), None)
    loops = [node for node in event.ancestors if isinstance(node, LOOPS)] if event else []
    return Located([event.block.place(loops[-1].lineno)] if event else [])


def tests_with(keyword: str) -> Spot:
    """The comparisons with this argument that a loop makes, and where what they test is made."""

    def locate(recording: Recording) -> Located:
        tests = _comparisons_with(recording, keyword)
        repeats = Counter(test.node for test in tests)
        latest = {test.node: test for test in tests if repeats[test.node] > 1 or len(repeats) == 1}
        found = list(latest.values()) or tests[-1:]
        measures = [
            _made_at(recording, side)
            for test in found[:1]
            for side in recording.parts(test)
            if side.parent is test.node and isinstance(side.value, float)
            if not _is_argument(recording, side, keyword)
        ]
        reads = (e for e in recording.valued if not tests and _is_argument(recording, e, keyword))
        return Located(places_of([*measures, *found, *reads])[:3])

    return locate


def guards(*keywords: str) -> Spot:
    """The tests in a loop that compare numbers, but not with these arguments."""

    def locate(recording: Recording) -> Located:
        known = {test.node for word in keywords for test in _comparisons_with(recording, word)}
        tests = [
            event
            for event in filter(_compares_numbers(recording), recording.valued)
            if event.node not in known and event.inside(ast.If, ast.While, ast.IfExp)
            if not known.intersection(part.node for part in recording.parts(event))
        ]
        note = _told(recording, tests[0], "At line {},") if tests else ""
        then = recording.first(lambda e: isinstance(e.node, ast.stmt), tests[0]) if tests else None
        skips = [then] if then and isinstance(then.node, ast.Continue | ast.Pass) else []
        return Located(places_of([*tests, *skips]), note)

    return locate


def repeats_of(name: str) -> Spot:
    """The lines that evaluate this function (with no name, any) twice at one point."""

    def locate(recording: Recording) -> Located:
        first: dict[bytes, Event] = {}
        again: list[Event] = []
        for evaluation, event in recording.evaluations():
            has_a_point = evaluation.args and not callable(evaluation.args[0])
            if has_a_point and name in ("", evaluation.name):
                earlier = first.setdefault(np.asarray(evaluation.args[0], float).tobytes(), event)
                again += [event, earlier] if earlier is not event else []
        counts = Counter(event.place for event in again)
        return Located([place for place, times in counts.most_common() if times > 1])

    return locate


def the_change(recording: Recording, argument: int | str = "") -> Located:
    """Where an argument was changed in place, and where that variable got hold of it."""
    changes = recording.record.changed_at
    position = changes.get(argument, min(changes.values(), default=None))
    if position is None or not 0 <= position < len(recording.events):
        return Located()
    change = recording.events[position]
    bindings = [each for each in recording.settings(change) if isinstance(each.parent, ast.Assign)]
    note = f"Line {change.place.line} changes it in place."
    return Located(places_of([change, *bindings[-1:]]), note)


def where_it_lets_go_of(argument: int | str) -> Spot:
    """The first line that gives the parameter another value, or that copies it."""

    def locate(recording: Recording) -> Located:
        function = recording.events[0].function if recording.events else None
        names = [each.arg for each in function.args.args] if function else []
        name = "".join(names[argument : argument + 1]) if isinstance(argument, int) else argument
        settings = [e for e in recording.events if e.sets and isinstance(e.node, ast.Name)]
        rebound = (event for event in settings if event.sets == name)
        copies = (
            e for e in settings if any(variable_of(p.node) == name for p in recording.parts(e))
        )
        return Located(places_of([next(rebound, None) or next(copies, None)]))

    return locate


def first_not_finite(recording: Recording) -> Located:
    """Where a division first gives NaN or an infinity."""
    for event in recording.valued:
        if isinstance(event.node, ast.BinOp) and not np.isfinite(event.value).all():
            divisor = recording.operand(event, event.node.right)
            is_zero = divisor and divisor.text and divisor.value is not None
            is_zero = is_zero and isinstance(event.node.op, ast.Div)
            if divisor and is_zero and not np.any(divisor.value):
                note = f"Line {event.place.line} divides by `{divisor.text}`, which was 0."
                return Located([event.place], note)
            return Located([event.place])
    return Located()


def first_of_shape(shape: tuple[int, ...], but: Any = None) -> Spot:
    def locate(recording: Recording) -> Located:
        alike = (event for event in recording.valued if np.shape(event.value) == shape)
        others = (event for event in alike if but is None or not are_equal(event.value, but))
        return Located(places_of([next(others, None)]))

    return locate


def unless_seen(value: Any, spot: Spot) -> Spot:
    return lambda recording: Located() if recording.origin(value) else spot(recording)


def the_odd_size(n: int) -> Spot:
    """The first array that a crash's line was made from, and that has no side of length n."""

    def locate(recording: Recording) -> Located:
        history = recording.history(recording.last_statement, depth=3)
        arrays = [e for layer in history for e in layer if isinstance(e.value, np.ndarray)]
        odd = [event for event in arrays if n not in event.value.shape]
        return Located(places_of(sorted(odd, key=lambda event: event.position)[:1]))

    return locate


def loop_round(where: str) -> Spot:
    """The innermost loop that was running when this line last ran."""

    def locate(recording: Recording) -> Located:
        line = recording.last(lambda event: event.place == where)
        event = line and recording.last(_is_in_a_loop, before=line)
        return Located([event.block.place(event.inside(*LOOPS).lineno)] if event else [])

    return locate


def origin_of(*values: Any) -> Spot:
    """Where the first of these values that the run holds was computed."""

    def locate(recording: Recording) -> Located:
        origin = next(filter(None, map(recording.origin, values)), None)
        is_only_a_part = origin and isinstance(origin.node, ast.Subscript) and np.ndim(origin.value)
        wholes = recording.settings(origin)[-1:] if origin and is_only_a_part else []
        return Located(places_of([origin, *wholes]))

    return locate


def calls(pattern: str, most: int = 3) -> Spot:
    """The latest lines that call a function with such a name."""
    return lambda recording: Located(places_of(_calls(recording.events, pattern))[-most:])


def not_called(pattern: str) -> Spot:
    """Where such a function is assigned to, or stands alone without brackets."""

    def locate(recording: Recording) -> Located:
        named = (e for e in recording.events if re.fullmatch(pattern, getattr(e.node, "attr", "")))
        return Located(places_of(e for e in named if e.sets or isinstance(e.parent, ast.Expr)))

    return locate


def lists_plotted(pattern: str) -> Spot:
    """Where the lists that the last such call was given were begun."""

    def locate(recording: Recording) -> Located:
        parts = (
            p for call in _calls(recording.events, pattern)[-1:] for p in recording.parts(call)
        )
        settings = (recording.settings(part) for part in parts if isinstance(part.node, ast.Name))
        grown = (each for each in settings if each and each[-1].called)
        return Located(places_of(each[0] for each in grown))

    return locate


def texts(*wanted: str) -> Spot:
    """The statements that ran, and that hold one of these strings."""

    def locate(recording: Recording) -> Located:
        ran = {event.node: event for event in recording.events if isinstance(event.node, SIMPLE)}
        places = (
            event.block.place(part.lineno)
            for node, event in ran.items()
            for part in ast.walk(node)
            if isinstance(part, ast.Constant) and part.value in wanted
        )
        return Located(list(dict.fromkeys(places)))

    return locate


def use_of(where: str) -> Spot:
    """This line, and the first to use what it sets."""

    def locate(recording: Recording) -> Located:
        settings = [event for event in recording.events if event.sets and event.place == where]
        names = {event.sets for event in settings if not event.called}
        use = settings and recording.first(
            lambda event: event.place != where and getattr(event.node, "id", "") in names,
            after=settings[0],
        )
        return Located([Place(where), *places_of([use or None])])

    return locate


def _made_at(recording: Recording, number: Event) -> Event:
    """Where it was computed, however it was handed on from there."""
    history = (event for layer in recording.history([number], depth=2) for event in layer)
    alike = (e for e in history if isinstance(e.value, float) and e.value == number.value)
    return min(alike, key=lambda event: event.position, default=number)


def _calls(events: Iterable[Event], pattern: str) -> list[Event]:
    return [event for event in events if event.called and re.fullmatch(pattern, event.called)]


def last_returned(recording: Recording) -> Event | None:
    """The value of the last `return`. One that only hands on another's is passed over."""
    if recording.seen.setup.scenario:
        return None
    last = recording.last(lambda event: True) if recording.seen.returned else None
    if not last or not last.inside(ast.Return):
        return None
    if last.function is not recording.events[0].function:
        return None
    for inner in reversed(recording.events[: last.position]):
        if not (last.called and isinstance(inner.parent, ast.Return)):
            break
        last = inner
    return last


def _are_the_same(value: Any, other: Any) -> bool:
    is_of_a_kind = isinstance(value, bool) == isinstance(other, bool)
    return is_of_a_kind and np.array_equal(np.squeeze(value), np.squeeze(other))


def _only_compares(node: ast.AST, name: str) -> bool:
    """As `done == True` does, standing alone."""
    value = node.value if isinstance(node, ast.Expr) else None
    return isinstance(value, ast.Compare) and getattr(value.left, "id", "") == name


def _compares_numbers(recording: Recording) -> Callable[[Event], bool]:
    def compares(event: Event) -> bool:
        is_a_test = isinstance(event.node, ast.Compare | ast.Call) and isinstance(event.value, bool)
        return is_a_test and any(
            np.asarray(part.value).dtype == float for part in recording.parts(event)
        )

    return compares


def _is_in_a_loop(event: Event) -> bool:
    return bool(event.inside(*LOOPS))


def _is_argument(recording: Recording, event: Event, keyword: str) -> bool:
    given = recording.seen.arguments[1].get(keyword)
    is_equal = isinstance(given, float) and isinstance(event.value, float) and event.value == given
    return isinstance(event.node, ast.Name | ast.Attribute) and (
        is_equal or ast.unparse(event.node) == keyword
    )


def _comparisons_with(recording: Recording, keyword: str) -> list[Event]:
    nodes = {
        event.inside(ast.Compare) or event.inside(ast.Call)
        for event in recording.valued
        if _is_argument(recording, event, keyword)
    }
    return [e for e in recording.valued if e.node in nodes and np.asarray(e.value).dtype == bool]


def _told(recording: Recording, test: Event, opening: str) -> str:
    """As in "It ended at line 57, where `sy == 0` held, with sy = 0.0"."""
    if not test.text or len(test.text) > MAX_QUOTED or not isinstance(test.value, bool):
        return ""
    own = set(ast.walk(test.node))
    names = {
        part.node.id: show(part.value)
        for part in recording.parts(test)
        if part.node in own and isinstance(part.node, ast.Name) and part.value is not None
    }
    values = ", ".join(f"{name} = {value}" for name, value in list(names.items())[:3])
    outcome = "held" if test.value else "did not hold"
    sentence = f"{opening.format(test.place.line)} `{test.text}` {outcome}"
    return f"{sentence}, with {values}." if values else f"{sentence}."
