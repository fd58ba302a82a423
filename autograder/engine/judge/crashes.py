"""Explains a call that gave no answer."""

import re
from dataclasses import replace

from autograder.engine.lab.definitions import NoAnswer
from autograder.engine.place import Place
from autograder.engine.result import FUNCTION_MISSING, NOT_ATTEMPTED
from autograder.engine.sandbox.observation import Crash, Observation

STARTS_A_PROCESS, CHANGED_SIGNATURE = "starts another process", "changed signature"
SYNTAX_ERROR, UNFINISHED = "syntax error", "unfinished"
#: Failures after which there is no function to call.
NOTHING_TO_RUN = (NOT_ATTEMPTED, FUNCTION_MISSING, SYNTAX_ERROR, UNFINISHED)
#: Failures that no small edit can mend.
NOTHING_TO_MEND = (NOT_ATTEMPTED, FUNCTION_MISSING, UNFINISHED, STARTS_A_PROCESS, CHANGED_SIGNATURE)
#: Names that no supported version has, each with what took its place.
OLD_NAMES = {
    "xrange": "range",
    "unicode": "str",
    "long": "int",
    "clock": "time.perf_counter",
    "time.clock": "time.perf_counter",
    "numpy.int": "int",
    "numpy.float": "float",
    "numpy.complex": "complex",
    "numpy.object": "object",
    "numpy.str": "str",
    "numpy.alen": "len",
    "dict.iteritems": "dict.items",
    "dict.itervalues": "dict.values",
    "dict.iterkeys": "dict.keys",
}
NEEDS_ONE_NUMBER = r"only (0-dimensional|size-1|length-1) arrays can be converted"
EMPTY_LOOP = re.compile(r"an indented block after '(?:for|while)' statement on line (\d+)")
MISSING_NAME = re.compile(
    r"name '(\w+)' is not defined|^(?:module )?'(\w+)'(?: object)? has no attribute '(\w+)'"
)
# Pattern for "Kind: message", then the cause and a hint. The first match wins. A hint says only
# what the error itself shows, since any code at all may have raised it.
KNOWN_CRASHES = (
    (r"^SystemExit|name '(exit|quit)'", "calls exit()", "Return from the function instead."),
    (r"^EOFError", "waits for input()", "Nobody is at the keyboard: use the arguments."),
    (r"^MemoryError", "uses too much memory", "Look for a very large or ever-growing array."),
    (r"^RecursionError", "endless recursion", "Make sure that every run reaches a base case."),
    (
        r"the rules forbid starting",
        STARTS_A_PROCESS,
        "The handout's rules forbid other processes. Do the work in an ordinary loop.",
    ),
    (
        r"^PermissionError",
        "",
        "On the grader, code may use only the files in its own folder, and not the network.",
    ),
    (r"^FileNotFoundError", "", "The grader has only the lab's files and those that you submit."),
    (
        r"^(ModuleNotFound|Import)Error",
        "imports what the grader lacks",
        "Use only the packages that the handout names, and files that you submit.",
    ),
    (
        r"^UnboundLocalError|free variable",
        "uses a name that is not defined",
        "The function sets that variable somewhere, but had not done so when this line ran.",
    ),
    (
        r"^NameError",
        "uses a name that is not defined",
        "Check its spelling and its capitals, and that a line which has run defines or imports it.",
    ),
    (
        r"Cannot cast ufunc .* to dtype\('int",
        "updates an integer array in place",
        "An array made from integers cannot hold the result. Work on a floating-point copy.",
    ),
    (
        r"matmul: Input operand \d does not have enough dimensions",
        "a number where a matrix was meant",
        "One side of an @ is a single number. Remember that @ between two 1-D arrays gives one.",
    ),
    (
        r"could not be broadcast|mismatch in its core dimension|not aligned|must be square"
        r"|expected square|[Ii]ncompatible dimensions|was given a point of shape"
        r"|must have same first dimension|must be the same size|must be at least two-dim",
        "array shapes do not fit",
        "Print the shape of each array in that line, and trace the odd one back to its source.",
    ),
    (
        NEEDS_ONE_NUMBER,
        "an array where one number is needed",
        "The functions of `math` take only one number, as `float` does. NumPy's take arrays.",
    ),
    (r"values to unpack", "", "Count the names on the left, and the values on the right."),
    (r"NoneType", "", "Something in that line is None. Find where it got that value."),
    (r"truth value of an array", "", "A condition needs one True or False, and got an array."),
    (r"[Ss]ingular", "", "Print the matrix in that line, and the iterates that led to it."),
    (
        r"infs or NaNs|did not converge",
        "",
        "Print each iterate, and see where it stops being finite.",
    ),
    (r"^(Index|Key)Error", "", "Print the index, and the shape or the keys of what it indexes."),
    (
        r"^AttributeError",
        "",
        "Check the spelling after the dot, and the type of what is before it.",
    ),
    (r"not callable", "", "In that line, brackets follow something that is not a function."),
    (r"^TypeError.*argument", "", "Compare the call with the function's own list of parameters."),
)
UNKNOWN_HINT = "Print the values that this line uses. If one is wrong, trace it back to its source."
STOPS = {
    "time": (
        "was stopped after {seconds:g} s",
        "runs too long",
        "Look for a loop that never ends, a long wait, or far more work than is needed.",
    ),
    "evaluations": (
        "was stopped after {evaluations} evaluations of the functions that it was given",
        "never stops",
        "Check that each loop's condition can become false, even if the method fails.",
    ),
    "budget": ("was not run, as this submission had used up its time", "", ""),
    "disk": ("was stopped for writing too much to disk", "writes too much", ""),
    "threads": ("was stopped for starting too many threads", "starts too many threads", ""),
    "died": ("ended the Python process", "ends the process", "Look for os._exit or os.abort."),
    "abandoned": ("was abandoned", "", ""),
    "garbled": ("gave an answer that the grader could not read", "", ""),
}


def explain(seen: Observation) -> NoAnswer:
    if seen.crash and seen.unfilled and _may_come_from_none(seen.crash):
        extra = " and ".join(seen.unfilled)
        return NoAnswer(
            f"{' '.join(seen.departures)} The grader has nothing to pass for {extra}.",
            "Keep the parameters of the starter file, and set any other value inside the function.",
            CHANGED_SIGNATURE,
        )
    error = seen.callback_error
    if (
        seen.crash
        and error
        and not isinstance(error, ValueError)
        and str(error)[:200] in seen.crash.message
    ):
        # On its way to the worker, every such error becomes a ValueError.
        kind = f"{type(error).__name__}, inside a function that it was given"
        seen = replace(seen, crash=replace(seen.crash, kind=kind))
    if seen.crash:
        failure = _explain_crash(seen.function, seen.crash)
        symptom = f"raises {seen.crash.kind.partition(',')[0]}"
        return failure.but(where=failure.where or seen.crash.where, symptom=symptom)
    what, cause, hint = STOPS[seen.stopped or "garbled"]
    what = what.format(seconds=seen.seconds_allowed, evaluations=len(seen.evaluations))
    failure = NoAnswer(f"{seen.function} {what}.", hint, cause)
    return failure.no_slip() if seen.stopped == "budget" else failure


def old_name(crash: Crash) -> str:
    """The name in `OLD_NAMES` that the crash is about, if any."""
    found = MISSING_NAME.search(crash.message)
    name = ".".join(filter(None, found.groups())) if found else ""
    return name if name in OLD_NAMES else ""


def _may_come_from_none(crash: Crash) -> bool:
    return not (crash.is_a("NameError") or crash.is_a("NotImplementedError") or old_name(crash))


def _explain_crash(function: str, crash: Crash) -> NoAnswer:
    if crash.kind == "MissingFunction":
        return NoAnswer(
            f"Your file defines no function named {crash.message}.",
            "Keep the names of the starter file, and define each function at the top level.",
            FUNCTION_MISSING,
        )
    if crash.kind == "NotImplementedError":
        return NoAnswer(
            f"{function} is not finished: it raised {crash}",
            "Replace the raise line with your own code.",
            NOT_ATTEMPTED,
        )
    empty = EMPTY_LOOP.search(crash.message)
    if empty and (not crash.source.strip() or crash.where.line == int(empty[1])):
        message = f"{function} is unfinished: the loop at line {empty[1]} is empty."
        failure = NoAnswer(message, "Python cannot read a loop with nothing in it.", UNFINISHED)
        return failure.no_slip().at(Place.of(crash.where.cell, int(empty[1])))
    if crash.is_a("SyntaxError"):
        return NoAnswer(
            f"{function} cannot run, as Python cannot read this. {crash}",
            "The fault is in that line or shortly before it. Run the file to see Python's arrow.",
            SYNTAX_ERROR,
        )
    if old := old_name(crash):
        return NoAnswer(
            f"{function} uses {old}, which no current version has.",
            f"{OLD_NAMES[old]} took its place.",
            f"uses the removed {old}",
        )
    for pattern, cause, hint in KNOWN_CRASHES:
        if re.search(pattern, f"{crash.kind}: {crash.message}"):
            return NoAnswer(f"{function} raised {crash}", hint, cause)
    return NoAnswer(f"{function} raised {crash}", UNKNOWN_HINT)
