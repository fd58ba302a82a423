"""Tells a fault in a lab's own code from a student's."""

import traceback

from autograder.engine.errors import UsageError
from autograder.engine.judge.crashes import explain
from autograder.engine.judge.runner import Runner
from autograder.engine.lab.authors_fault import authors_places, error_in_words
from autograder.engine.lab.definitions import Lab
from autograder.engine.sandbox.observation import Observation

#: No argument that a student passes to a test function can cause these.
NEVER_THE_STUDENTS = (NameError, ImportError)


def solutions_fault(lab: Lab, seen: Observation, called_from: str) -> str:
    if (error := seen.callback_error) and (places := authors_places(error, lab.layout.folder)):
        return f"{places}: {error_in_words(error)}"
    if crash := seen.crash:
        return f"{crash.where} (called from {called_from}): {crash.kind}: {crash.message}"
    return f"{called_from}: the solution's {explain(seen).message}"


def fault_in_a_check(lab: Lab, error: Exception) -> str:
    if isinstance(error, UsageError):
        return str(error)
    if not lab.is_built_in and (places := authors_places(error, lab.layout.folder)):
        return f"{places}: {error_in_words(error)}"
    return "".join(traceback.format_exception(error, limit=-3))


def fault_in_a_test_function(run: Runner, seen: Observation | None) -> str:
    """A student may call it wrongly. It is the author's fault if the solution meets it too."""
    error = seen.callback_error if seen else None
    if not (seen and error) or not (places := authors_places(error, run.lab.layout.folder)):
        return ""
    if not isinstance(error, NEVER_THE_STUDENTS):
        if not run.solution.is_at_hand:
            return ""
        again = run.solution.call(seen.function, *seen.arguments, seen.setup).callback_error
        if not again or type(again) is not type(error) or _origin(again) != _origin(error):
            return ""
    return f"A test function failed at {places}: {error_in_words(error)}"


def _origin(error: BaseException) -> tuple[str, int | None]:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return frame.filename, frame.lineno
