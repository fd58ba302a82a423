"""A fault that has been told, and whether another failure or repair is that same fault."""

from dataclasses import dataclass, field

from autograder.engine.diagnosis.edits.block import LEFT_OUT
from autograder.engine.diagnosis.repair import Repair
from autograder.engine.lab.definitions import WRONG_FORM, Failure, NoAnswer
from autograder.engine.place import Place
from autograder.engine.result import Finding

INHERITED, NOT_OWN = "a fault in a function that it calls", "not the method's work"


@dataclass
class Told:
    """A finding, with what it was written from."""

    finding: Finding
    failure: Failure
    #: Those that mended it.
    repairs: list[Repair] = field(default_factory=list)
    #: In points, if the lab's author has set it.
    price: float | None = None


def is_one_fault(told: Told, repair: Repair) -> bool:
    """The same slip again, or a second edit of one line, which may only finish the first."""
    is_again = any(each.edit.label == repair.edit.label != "" for each in told.repairs)
    is_in_its_line = any({*each.changed} & {*repair.changed} for each in told.repairs)
    are_typos = repair.is_a_typo and all(each.is_a_typo for each in told.repairs)
    if not told.repairs:  # It was told before a hidden check led to its mend.
        return repair.edit.place in told.finding.places
    return (
        is_again
        or left_a_line_out(told)
        or _finishes(told.repairs[-1], repair)
        or (is_in_its_line and (are_typos or not told.repairs[-1].is_a_typo))
    )


def _finishes(earlier: Repair, repair: Repair) -> bool:
    """A part of the solution that mends nothing alone may need its neighbours changed to suit."""
    is_near = abs(earlier.edit.place.line - repair.edit.place.line) <= 3
    is_next = repair.before is earlier.after and earlier.is_unfinished
    return is_near and is_next and earlier.edit.is_borrowed and not repair.is_a_typo


def left_a_line_out(told: Told) -> bool:
    """What then fails may be for want of that line."""
    return bool(told.repairs) and told.repairs[-1].edit.label == LEFT_OUT


def are_alike(one: Failure, other: Failure) -> bool:
    is_same_cause = one.cause and (one.cause, one.where) == (other.cause, other.where)
    return bool(is_same_cause) or one.message == other.message


def may_stand_for(own: Failure, edited: Failure) -> bool:
    """A wrong shape is seldom the work of two faults, as a wrong number may be."""
    return are_alike(own, edited) or (are_wrong(own, edited) and own.symptom != WRONG_FORM)


def are_wrong(one: Failure, other: Failure) -> bool:
    """Both gave an answer, and were wrong in the same kind of way."""
    is_same_kind = (one.symptom, one.cause) == (other.symptom, other.cause)
    return is_same_kind and not isinstance(one, NoAnswer) and not isinstance(other, NoAnswer)


def is_at_one_cause(told: Told, failure: Failure, places: list[Place]) -> bool:
    """The same lines, and the same mistake or no name for the second."""
    is_a_hang = bool(failure.seen and failure.seen.stopped)
    is_same_place = bool(places) and places[0] in told.finding.places
    is_same_kind = failure.cause in ("", told.finding.cause)
    is_same_kind |= failure.symptom == told.finding.symptom == WRONG_FORM
    rewritten = {
        place for repair in told.repairs if not repair.is_a_typo for place in repair.changed
    }
    if told.repairs:
        is_rewritten = not rewritten.isdisjoint(places if failure.spot else places[:1])
        return is_rewritten or (bool(rewritten) and is_same_place and is_same_kind)
    return is_same_place and (is_a_hang or is_same_kind)
