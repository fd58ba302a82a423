"""What the student and the instructor are told about loading the file."""

import re
from collections import defaultdict
from collections.abc import Sequence

from autograder.engine.place import Place
from autograder.engine.result import Aside, Result, Status
from autograder.engine.sandbox.loading import Loading
from autograder.engine.sandbox.session import Program

MAX_NOTES, MAX_PLACES = 5, 30


def note_loading(result: Result, loading: Loading, graded: Sequence[str], program: Program) -> None:
    """`graded` names the functions of the problems that are being checked."""
    for position, (name, error) in enumerate(loading.syntax_errors):
        what = name or "part of your file"
        note = f"Python cannot read {what}. The rest of the file was still graded. {error}"
        if position < MAX_NOTES:
            result.notes.append(note)
        is_a_scratch_cell = program.is_notebook and not name
        if result.status is Status.GRADED and not is_a_scratch_cell:
            result.status = Status.SYNTAX_ERROR
            result.attention.append(Aside(note))
    failures = list(loading.failed.values())
    for error in failures[:MAX_NOTES]:
        result.notes.append(f"A top-level line failed; the rest was still loaded. {error}")
    unlisted = [*failures[MAX_NOTES:], *(error for _, error in loading.syntax_errors[MAX_NOTES:])]
    if unlisted:
        result.notes.append(f"Also left out: {_places([error.where for error in unlisted])}.")
    if loading.skipped:
        places = _places([*map(Place, loading.skipped)])
        result.notes.append(
            f"The grader did not run your own test calls, in {places}. That is fine."
        )
    if loading.left_out:
        packages = " or ".join(loading.left_out)
        result.notes.append(f"This lab does not offer {packages}, so your code ran without it.")
    for name, place in list(loading.rebound.items())[:MAX_NOTES]:
        result.notes.append(
            f"{place} gives `{name}` a new meaning, which breaks a function above that uses it. "
            "The grader kept the old meaning. Choose another name in that line."
        )
    for name in loading.unwritten:
        if name in graded and (note := _found_elsewhere(name, loading, program)):
            result.notes.append(note)
            result.attention.append(note)
    for wanted, found in loading.renamed.items():
        if wanted in graded:
            result.attention.append(Aside(f"Graded the function {found} as {wanted}."))
    absent = [name for name in loading.absent if name in graded]
    if absent and loading.spare:
        note = (
            f"The file has no function named {' or '.join(absent)}. "
            f"Its other functions are {', '.join(loading.spare)}."
        )
        result.notes.append(note)
        result.attention.append(note)


def _found_elsewhere(name: str, loading: Loading, program: Program) -> str:
    for cell, text in program.cells:
        for number, line in enumerate(text.split("\n"), 1):
            place = Place.of(cell, number)
            found = re.match(rf"([\s#]*)(?:def|class) {name}[(:]", line)
            if found and place != loading.defined_at.get(name):
                if "#" in found[1]:
                    return f"There is a {name} at {place}, but it is commented out."
                if found[1]:
                    return (
                        f"There is a {name} at {place}, but it is indented inside something else, "
                        "where the grader cannot call it."
                    )
    return ""


def _places(places: list[Place]) -> str:
    """As in "lab12.py, lines 4, 9"."""
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for place in dict.fromkeys(places[:MAX_PLACES]):
        lines[place.cell].append(str(place.line))
    listed = "; ".join(
        f"{cell}, {'lines' if len(numbers) > 1 else 'line'} {', '.join(numbers)}"
        for cell, numbers in lines.items()
    )
    more = len(places) - MAX_PLACES
    return f"{listed}; and {more} more" if more > 0 else listed
