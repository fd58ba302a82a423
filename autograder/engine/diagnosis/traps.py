"""Names a known NumPy trap, from the operands that a faulty line was seen to have."""

import ast
import functools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from autograder.engine.diagnosis.edits.errors import overwritten_functions
from autograder.engine.diagnosis.recording import Event, Recording, places_of, variable_of
from autograder.engine.place import Place

MAX_QUOTED = 40
ALIAS, ENTRY_BY_ENTRY = "two names for one array", "* works entry by entry"
PRODUCT = re.compile(r"\S +@ |dot\(|outer\(|linalg|einsum")
MATRIX = re.compile(r"\.(as)?mat(rix)?\(")


@dataclass(frozen=True)
class Trap:
    cause: str
    hint: str
    #: The lines that it involves.
    places: list[Place] = field(default_factory=list)


def traps_in(recording: Recording) -> list[str]:
    found = [trap.cause for event in recording.valued[:400] for trap in _traps(recording, event)]
    has_a_product = any(PRODUCT.search(block.text) for block in recording.blocks)
    return found if has_a_product else [*found, ENTRY_BY_ENTRY]


def trap_at(recording: Recording, places: list[Place], harmless: Collection[str]) -> Trap | None:
    """What the solution does too is `harmless`: many a method multiplies entry by entry."""
    events = [event for event in recording.events if event.place in places and event.text]
    crash = recording.seen.crash
    if crash and "not callable" in crash.message and events:
        for name, line in overwritten_functions(block := events[-1].block).items():
            hint = f"Line {block.place(line).line} overwrote the function `{name}` with a value."
            return Trap("a function is overwritten", f"{hint} The next pass cannot call it.")
    if (trap := sure_trap(recording)) and {*places} & {*trap.places}:
        return trap
    last = recording.events[-1] if recording.seen.crash and events else None
    if last and last is events[-1] and getattr(last.parent, "right", None) is last.node:
        # The operation that crashed gave no value, but both of its operands did.
        events.append(replace(last, position=last.position + 1, node=last.parent, value=np.nan))
    found = [
        (event, trap)
        for event in events[:400]
        for trap in _traps(recording, event)
        if trap.cause not in harmless
    ]
    alike = [event for event, trap in found if trap.cause == found[0][1].cause]
    return replace(found[0][1], places=places_of(alike) + found[0][1].places) if found else None


@functools.lru_cache(maxsize=4)
def sure_trap(recording: Recording) -> Trap | None:
    """One that is a fault whatever the method."""
    if cut := recording.narrowed:
        is_real = np.asarray(cut[-1].value).dtype.kind == "f"
        kind, lost = ("real numbers", "imaginary parts") if is_real else ("integers", "fractions")
        name, line = cut[-1].sets, cut[-1].place.line
        hint = f"`{name}` is an array of {kind}, so line {line} cuts off the {lost}."
        return Trap(f"an array of {kind} loses {lost}", hint, places_of(cut))
    firsts = {event.node: event for event in reversed(recording.events[:2000])}
    return next((trap for event in firsts.values() for trap in _aliases(recording, event)), None)


def _aliases(recording: Recording, event: Event) -> Iterator[Trap]:
    match event.node:
        case ast.BinOp(ast.Name() as one, ast.Sub(), ast.Name() as other) if one.id != other.id:
            left, right = (recording.operand(event, side) for side in (one, other))
            if left and right and _rank(left) and left.identity == right.identity:
                hint = (
                    f"`{one.id}` and `{other.id}` are one array, so their difference is zero. "
                    "= makes no copy, and a change in place reaches both names."
                )
                settings = (e for side in (right, left) for e in recording.settings(side)[-1:])
                yield Trap(ALIAS, hint, places_of([*settings, event]))
        case ast.BinOp(ast.List([ast.List() | ast.BinOp(ast.List())]), ast.Mult()):
            hint = "Multiplying a list repeats one and the same row, so a change reaches every row."
            yield Trap(ALIAS, hint, [event.place])
        case ast.Call(ast.Attribute(_, "append"), [ast.Name() as item]):
            kept = [each for each in recording.valued if each.node is item and _rank(each)][:2]
            is_one = len(kept) == 2 and kept[0].identity == kept[1].identity
            if is_one and not np.array_equal(kept[0].value, kept[1].value):
                hint = f"`{item.id}` changes in place, so the list gets one array each time."
                yield Trap(ALIAS, hint, places_of([event, *recording.settings(kept[1])[-1:]]))


def _traps(recording: Recording, event: Event) -> Iterator[Trap]:
    if isinstance(event.node, ast.stmt) and _has_a_caret(event.node):
        yield Trap("^ is not a power", "In Python, ^ is an exclusive or, and ** is a power.")
    if event.sets and event.value is not None and (first := _half_update(recording, event)):
        name, line = event.sets, first.place.line
        hint = f"Line {event.place.line} uses `{name}` after line {line} has already changed it."
        yield Trap("a half-updated value is used", hint, [event.place, first.place])
    if not isinstance(event.node, ast.BinOp) or event.value is None:
        return
    left, right = (recording.operand(event, side) for side in (event.node.left, event.node.right))
    quoted = f"`{event.text}`" if len(event.text) <= MAX_QUOTED else "Part of this line"
    ranks = [_rank(left), _rank(right)]
    are_flat = all(side and np.ndim(side.value) == 1 for side in (left, right))
    is_handed_on = isinstance(event.parent, ast.Call) and len(event.parent.args) == 1  # As to sum.
    # A recording does not tell an np.matrix, for which * is the matrix product, from an array.
    may_be_a_matrix = any(MATRIX.search(b.text) for b in {e.block for e in recording.events})
    match event.node.op:
        case ast.Mult() | ast.Pow() if may_be_a_matrix:
            return
        case ast.Pow() if ranks[0] == 2 and ast.unparse(event.node.right) == "-1":
            hint = f"{quoted} takes 1 over each entry, which is not the inverse of the matrix."
            yield Trap("** -1 works entry by entry", hint)
        case ast.Div() if ranks[1] == 2:
            hint = f"{quoted} divides entry by entry, and solves no linear system."
            yield Trap("/ works entry by entry", hint)
        case ast.Mult() if left and right and _is_no_scaling(left, right) and not is_handed_on:
            hint = f"{quoted} multiplies entry by entry, and is no inner, outer or matrix product."
            yield Trap(ENTRY_BY_ENTRY, hint)
        case ast.MatMult() if are_flat and getattr(event.node.right, "attr", "") == "T":
            hint = f"{quoted} is one number, since .T does nothing to a 1-D array."
            yield Trap("an inner product in place of an outer product", hint)


def _has_a_caret(statement: ast.stmt) -> bool:
    own = (part for part in ast.iter_child_nodes(statement) if isinstance(part, ast.expr))
    nodes = (node for part in own for node in ast.walk(part))
    return any(isinstance(node, ast.BitXor) for node in nodes)


def _rank(operand: Event | None) -> int:
    return np.squeeze(operand.value).ndim if operand and operand.value is not None else 0


def _is_no_scaling(left: Event, right: Event) -> bool:
    """A column times a matrix scales its rows, and a column times a row is an outer product."""
    if not (_rank(left) and _rank(right)):
        return False
    return all(1 not in np.shape(side.value) for side in (left, right))


def _half_update(recording: Recording, setting: Event) -> Event | None:
    """The earlier line of this pass that changed a matrix, which this line then multiplies."""
    earlier = next(reversed(recording.settings(setting)), None)
    if _rank(setting) != 2 or not earlier or earlier.place.line >= setting.place.line:
        return None
    is_same_pass = len(recording.evaluations_by(earlier)) == len(recording.evaluations_by(setting))
    is_an_update = len(recording.settings(setting)) > 1 and is_same_pass
    reads = [part for part in recording.parts(setting) if variable_of(part.node) == setting.sets]
    is_multiplied = any(_is_a_factor(read) for read in reads)
    are_sums = all(_adds(each.inside(ast.stmt)) for each in (earlier, setting))
    return earlier if is_an_update and is_multiplied and are_sums else None


def _is_a_factor(read: Event) -> bool:
    parent = read.parent
    is_dotted = getattr(parent, "attr", "") == "dot" or isinstance(parent, ast.Call)
    return is_dotted or (isinstance(parent, ast.BinOp) and isinstance(parent.op, ast.MatMult))


def _adds(statement: ast.stmt) -> bool:
    operation = statement.value if isinstance(statement, ast.Assign) else statement
    return isinstance(getattr(operation, "op", None), ast.Add | ast.Sub)
