"""Checks of what a function does beside answering: its errors, its arguments, its library calls."""

import functools
from collections.abc import Sequence

from autograder.checks import CannotJudge, Failure, Observation, Runner, show
from autograder.checks.calls import Call, evaluations_in
from autograder.engine.diagnosis import locate
from autograder.engine.sandbox.encoding import Opaque
from autograder.engine.sandbox.observation import LibraryCall

UNWRITTEN = ("NotImplementedError", "MissingFunction")


def raises(run: Runner, call: Call) -> None:
    seen, error, hint = call.by_the_student(run), call.options["error"], call.option("hint", "")
    own = (each for (problem, _), each in run.failures.items() if problem == run.problem)
    earlier = [each.seen.crash for each in own if each.seen and each.seen.crash]
    if seen.crash in earlier and seen.crash and not seen.crash.is_a(error):
        run.require_answer(seen)
    check_raised(run, seen, error, hint=hint)
    if (crash := seen.crash) and (crash.kind, crash.where) in [(e.kind, e.where) for e in earlier]:
        raise CannotJudge("This cannot be judged, as it raises that error on sound input too.")


def check_raised(
    run: Runner, seen: Observation, error: str, when: str = "here", cause: str = "", hint: str = ""
) -> None:
    crash = seen.crash
    if not crash or crash.kind in UNWRITTEN:
        run.require_answer(seen)
    elif crash.is_a(error):
        return
    instead = f"raised {crash}" if crash else f"returned {show(seen.value)}"
    hint = hint or "Check that this case is tested, and that it raises the error."
    if isinstance(seen.value, Opaque) and seen.value.type_name == error:
        hint = "An error must be raised, and not returned."
    message = f"It should raise {error} {when}, but it {instead}"
    failure = Failure(message, hint, "" if crash else cause)
    raise failure.at(locate.the_guards).called(f"raises no {error}").no_slip()


def keeps_its_arguments(run: Runner, calls: Sequence[Call]) -> None:
    """Leaves its arguments as they are, unless told otherwise."""
    unanswered = []
    for call in calls:

        def work_out(call: Call = call) -> tuple[list[int | str], int]:
            return list((seen := call.answer(run)).after), evaluations_in(seen)

        may_change, evaluations = call.learnt(run, work_out, "changes")
        seen = call.by_the_student(run, evaluations)
        if changed := [each for each in seen.after if each not in may_change]:
            raise changes_an_argument(call.name_of(changed[0]), changed[0])
        unanswered += [] if seen.returned else [seen]
    if len(unanswered) == len(calls):
        run.require_answer(unanswered[0])


def check_unchanged(seen: Observation, what: str = "an array that it was given") -> None:
    if seen.after:
        raise changes_an_argument(what)


def changes_an_argument(what: str, argument: int | str = "") -> Failure:
    return Failure(
        f"After the call, {what} holds other numbers than before.",
        "Work on a floating-point copy. Changes in place, as by -=, reach the original.",
        "changes the caller's array",
    ).at(functools.partial(locate.the_change, argument=argument))


def check_none_of(
    seen: Observation,
    calls: Sequence[LibraryCall],
    cause: str = "hands the job to a library",
    hint: str = "This problem asks you to do that part yourself.",
) -> None:
    """For library calls that cost one check, and not a share of the problem as `forbid` does."""
    if calls:
        failure = Failure(f"{seen.function} ran {calls[0].name}.", hint, cause)
        raise failure.at(calls[0].where).no_slip()
