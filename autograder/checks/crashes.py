"""Explains a call that gave no answer."""

import re

from autograder.checks.definitions import NoAnswer
from autograder.sandbox.observation import Crash, Observation

# Pattern for "Kind: message", then the cause and a hint. The first match wins.
KNOWN_CRASHES = (
    (r"^SystemExit|name '(exit|quit)'", "calls exit()", "Return from the function instead."),
    (r"^EOFError", "waits for input()", "Nobody is at the keyboard: use the arguments."),
    (r"^MemoryError", "uses too much memory", "Look for a very large or ever-growing array."),
    (r"^RecursionError", "endless recursion", "Make sure that every run reaches a base case."),
    (
        r"'time' has no attribute 'clock'|name 'clock'",
        "uses the removed time.clock",
        "Python 3.8 removed time.clock; time.perf_counter took its place.",
    ),
    (
        r"^(ModuleNotFound|Import)Error",
        "imports what the grader lacks",
        "Use only NumPy, SciPy, Matplotlib, the standard library and files that you submit.",
    ),
    (
        r"^(Name|UnboundLocal)Error",
        "uses a name that is not defined",
        "The grader imports your file afresh: names from a __main__ block, an old notebook "
        "session or a failed import do not exist there.",
    ),
    (
        r"Cannot cast ufunc .* to dtype\('int",
        "updates an integer array in place",
        "An array made from integers cannot hold the result. Work on a floating-point copy.",
    ),
    (
        r"matmul: Input operand \d does not have enough dimensions",
        "a number where a matrix was meant",
        "On 1-D arrays .T does nothing and @ is the inner product, a single number.",
    ),
    (
        r"could not be broadcast|mismatch in its core dimension|not aligned|must be square"
        r"|expected square|[Ii]ncompatible dimensions|was given a point of shape",
        "array shapes do not fit",
        "Print the shape of each array on that line. * is elementwise; @ is the matrix product.",
    ),
)
STOPS = {
    "time": (
        "was stopped after {seconds:g} s",
        "runs too long",
        "Look for a loop that never ends.",
    ),
    "evaluations": (
        "was stopped after {evaluations} evaluations of the functions that it was given",
        "never stops",
        "Every loop needs a way out that does not depend on success, such as maxiter.",
    ),
    "budget": ("was not run, as this submission had used up its time", "", ""),
    "disk": ("was stopped for writing too much to disk", "writes too much", ""),
    "threads": ("was stopped for starting too many threads", "starts too many threads", ""),
    "died": ("ended the Python process", "ends the process", "Look for os._exit or os.abort."),
    "garbled": ("gave an answer that the grader could not read", "", ""),
}


def explain(seen: Observation) -> NoAnswer:
    if seen.crash:
        return _explain_crash(seen.function, seen.crash)
    what, cause, hint = STOPS[seen.stopped or "garbled"]
    what = what.format(seconds=seen.seconds_allowed, evaluations=len(seen.evaluations))
    return NoAnswer(f"{seen.function} {what}.", hint, cause)


def _explain_crash(function: str, crash: Crash) -> NoAnswer:
    if crash.kind == "MissingFunction":
        return NoAnswer(
            f"Your file defines no function named {crash.message}.",
            "Keep the names of the starter file, and define each function at the top level.",
            "function missing",
        )
    if crash.kind == "NotImplementedError":
        return NoAnswer(
            f"{function} is not finished: it raised {crash}",
            "Replace the raise line with your own code.",
            "not attempted",
        )
    for pattern, cause, hint in KNOWN_CRASHES:
        if re.search(pattern, f"{crash.kind}: {crash.message}"):
            return NoAnswer(f"{function} raised {crash}", hint, cause)
    return NoAnswer(f"{function} raised {crash}", "Make this call yourself, and read that line.")
