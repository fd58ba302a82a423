"""The library calls that a problem forbids."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import Failure, Lab, Problem
from autograder.engine.sandbox.observation import Observation
from autograder.engine.sandbox.source.library_names import resolve

FORBIDDEN = "a forbidden call"
USUAL_ALIASES = {"np": "numpy", "sp": "scipy", "pd": "pandas", "plt": "matplotlib.pyplot"}
#: Python's flag for a class that is written in C, and so cannot be watched.
IMMUTABLE_TYPE = 1 << 8


@dataclass(frozen=True)
class Breach:
    ban: str
    #: Of the problem's points, what it costs.
    share: float
    failure: Failure
    #: The name of the check that met it.
    check: str


def declared_bans(forbid: str | Sequence[str] | Mapping[str, float]) -> dict[str, float]:
    """Each name in full, with the share that it costs."""
    names = [forbid] if isinstance(forbid, str) else forbid
    shares = names if isinstance(names, Mapping) else dict.fromkeys(names, 1.0)
    for name, share in shares.items():
        if not isinstance(name, str):
            raise UsageError('Write each forbidden name in quotes, as in "numpy.linalg.qr".')
        if not (isinstance(share, int | float) and 0 < share <= 1):
            raise UsageError(f"{name} must cost a share of the problem, above 0 and at most 1.")
    return {_in_full(name): float(share) for name, share in shares.items()}


def require_watchable(name: str) -> None:
    try:
        value = resolve(name)
    except (ImportError, AttributeError, ValueError):
        example = '"numpy.linalg.qr", "scipy.integrate" or "sorted"'
        raise UsageError(f"There is no {name} to forbid. Write it as {example}.") from None
    is_compiled = isinstance(value, type) and value.__flags__ & IMMUTABLE_TYPE
    if is_compiled or not (callable(value) or isinstance(value, ModuleType)):
        raise UsageError(f"{name} cannot be forbidden, as the grader cannot see it being called.")


def breaches_in(seen: Observation, lab: Lab, problem: Problem, check: str) -> Iterator[Breach]:
    """What another problem's function calls is that problem's business."""
    shares, others = dict(problem.forbidden), {*lab.functions} - {*problem.functions}
    for call in seen.forbidden:
        if (share := shares.get(call.ban)) and call.made_in not in others:
            cost = "all" if share == 1 else f"{100 * share:.3g} %"
            failure = Failure(
                f"It calls {call.name}, which is forbidden, and costs {cost} of the points here.",
                "Write that part yourself. You may still call it in tests outside your functions.",
                FORBIDDEN,
            )
            yield Breach(call.ban, share, failure.about(seen).at(call.where).no_slip(), check)


def _in_full(name: str) -> str:
    first, dot, rest = name.removeprefix("builtins.").partition(".")
    return USUAL_ALIASES.get(first, first) + dot + rest
