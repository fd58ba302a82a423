"""Checks on a figure's furniture."""

import re
from collections.abc import Iterable

from autograder.checks import Failure, Observation
from autograder.explain import locate
from autograder.sandbox.observation import Axes

FURNITURE = "(set_)?([xy]label|title)|set|grid"
FINISHING = "show|savefig"
PLOTTING = "plot|scatter|loglog|semilog[xy]|errorbar"


def require_figure(seen: Observation) -> None:
    if not seen.axes:
        raise Failure(
            f"{seen.function} drew nothing.", "Draw the figure inside the function.", "no figure"
        ).at(locate.the_return)


def check_labels(used: Iterable[Axes], entries: int) -> None:
    """Panels may share their labels and their legend. All that is missing is named at once."""
    panels, faults = list(used), []
    bare = [axis for i, axis in enumerate("xy") if not any(a.labels[i].strip() for a in panels)]
    if bare:
        message = " ".join(f"The {axis} axis has no label." for axis in bare)
        faults.append((message, "Say on each axis what it shows.", "axis labels missing"))
    found = {text for axes in panels for text, _ in axes.legend if text.strip()}
    if len(found) < entries:
        faults.append(
            (
                f"Expected a legend with at least {entries} entries, but found {len(found)}.",
                "Give each series a label, and ask for the legend after plotting them.",
                "legend missing",
            )
        )
    if faults:
        messages, hints, causes = zip(*faults, strict=True)
        raise Failure(" ".join(messages), " ".join(hints), " and ".join(causes)).at(
            where_labels_belong(bool(bare), len(found) < entries)
        )


def legend_texts(panels: Iterable[Axes], colours: set[str]) -> list[str]:
    return [text for axes in panels for text, colour in axes.legend if colour in colours]


def is_mislabelled(text: str, own: str, other: str) -> bool:
    """Any wording will do, unless it names something else and not this."""
    return bool(re.search(other, text, re.I)) and not re.search(own, text, re.I)


def check_not_mislabelled(what: str, texts: list[str], own: str, other: str) -> None:
    if texts and all(is_mislabelled(text, own, other) for text in texts):
        raise Failure(
            f'The legend calls {what} "{texts[0]}".',
            "Match each label with the data that it is passed with.",
            "legend labels swapped",
        ).at(locate.texts(texts[0]))


def where_labels_belong(lacks_labels: bool, lacks_legend: bool) -> locate.Spot:
    """At the like calls that are there, or else where the figure is finished."""
    finish = locate.first_of(locate.calls(FINISHING, most=1), locate.the_return)
    has_legend = locate.calls("legend", most=1)
    for_labels = locate.first_of(locate.calls("(set_)?[xy]label|set", most=1), has_legend, finish)
    for_legend = locate.first_of(
        has_legend,
        locate.all_of(locate.calls(FURNITURE, most=1), finish),
    )
    missing = locate.all_of(*[for_labels] * lacks_labels, *[for_legend] * lacks_legend)
    return locate.first_of(locate.not_called("(set_)?[xy]label|legend"), missing)
