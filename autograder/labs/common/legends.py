"""Reads what a legend says of a series."""

import re
from collections.abc import Iterable

from autograder.checks import Failure
from autograder.engine.diagnosis import locate
from autograder.engine.sandbox.observation import Axes

PLOTTING = "plot|scatter|loglog|semilog[xy]|errorbar"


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
