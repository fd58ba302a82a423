"""Judges an estimate of convergence."""

from dataclasses import dataclass

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.checks.formulas import read_array
from autograder.engine.diagnosis import locate

ORDER = Tolerance("estimated order", 0.05)
RATE = Tolerance("estimated rate", 0.01)


@dataclass(frozen=True)
class Known:
    """A sequence of errors that was made to have this kind, order and rate."""

    errors: list[float]
    kind: str
    order: float
    rate: float


def estimate(run: Runner, known: Known) -> tuple[str, float, float]:
    value = run.call("convergence", known.errors).value
    items = list(value) if isinstance(value, list | tuple) else []
    if len(items) != 3 or not isinstance(items[0], str):
        hint = "The kind is a string, and comes first."
        raise Failure("Expected (kind, order, rate).", hint, "does not return the three values").at(
            locate.the_return
        )
    return (
        items[0],
        float(read_array(items[1], "the order")),
        float(read_array(items[2], "the rate")),
    )


def check_numbers(run: Runner, known: Known) -> None:
    _, order, rate = estimate(run, known)
    if not run.within(ORDER, abs(order - known.order)):
        causes = {
            known.rate: "order and rate are swapped",
            1 / known.order: "the order is inverted",
        }
        raise Failure(
            f"The order here is {known.order:.3g}, but it says {show(order)}.",
            "Use the last three errors before rounding takes over.",
            next((cause for value, cause in causes.items() if abs(order - value) < 0.01), ""),
        ).at(locate.the_return if abs(order - known.rate) < 0.01 else locate.origin_of(order))
    if not run.within(RATE, abs(rate - known.rate)):
        raise Failure(
            f"The rate here is {known.rate:.3g}, but it says {show(rate)}.",
            "It is the last error over the one before.",
            "the rate is inverted" if abs(rate * known.rate - 1) < 0.02 else "",
        ).at(locate.origin_of(rate))


def check_kind(run: Runner, known: Known) -> None:
    kind = estimate(run, known)[0]
    if kind.lower() != known.kind:
        raise Failure(
            f"This sequence is {known.kind}, but it says {show(kind)}.",
            "Go through the handout's rules in their order.",
            f"does not recognise {known.kind} convergence",
        ).at(locate.the_decision)
