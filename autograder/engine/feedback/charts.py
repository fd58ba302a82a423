"""Lays out a solver's path and its errors, for the report to draw as SVG."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

from autograder.engine.result import Paths

LEFT, RIGHT, TOP, BOTTOM = 52, 308, 12, 196
SMALLEST_ERROR, LARGEST_ERROR = 1e-12, 1e12
Point = tuple[float, float]


@dataclass(frozen=True)
class Chart:
    caption: str
    labels: tuple[str, str]
    theirs: list[Point]
    right: list[Point]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


def charts(paths: Paths) -> list[Chart]:
    return [_path_chart(paths), _error_chart(paths)]


def _path_chart(paths: Paths) -> Chart:
    n = len(paths.minimum)

    def flat(path: list[list[float]]) -> list[Point]:
        return [(x[0], x[1]) if n > 1 else (k, x[0]) for k, x in enumerate(path)]

    theirs, right = flat(paths.theirs), flat(paths.right)
    # A path that flies off would shrink the right one to a dot, so the frame lets it leave.
    reach = 4 * max(math.dist(point, right[0]) for point in right)
    near = [point for point in theirs if math.dist(point, right[0]) <= reach]
    caption = "The iterates" + (", in their first two coordinates" if n > 2 else "")
    labels = ("x₁", "x₂") if n > 1 else ("iteration", "x")
    return _chart(caption, labels, theirs, right, [*near, *right], "{:g}".format)


def _error_chart(paths: Paths) -> Chart:
    def errors(path: list[list[float]]) -> list[Point]:
        sizes = (max(math.dist(x, paths.minimum), SMALLEST_ERROR) for x in path)
        # A path that diverges is cut off, and not drawn as if it levelled out.
        return list(enumerate(map(math.log10, takewhile(lambda e: e <= LARGEST_ERROR, sizes))))

    theirs, right = errors(paths.theirs), errors(paths.right)
    frame = [*theirs, *right, (4, right[0][1] - 4)]  # Wide enough for whole-number ticks.
    caption = "Distance from the minimum at each iteration"
    return _chart(caption, ("iteration", "distance"), theirs, right, frame, "1e{:g}".format)


def _chart(
    caption: str,
    labels: tuple[str, str],
    theirs: list[Point],
    right: list[Point],
    frame: list[Point],
    y_text: Callable[[float], str],
) -> Chart:
    to_x, x_values = _axis([x for x, _ in frame], LEFT, RIGHT)
    to_y, y_values = _axis([y for _, y in frame], BOTTOM, TOP)
    return Chart(
        caption,
        labels,
        [(to_x(x), to_y(y)) for x, y in theirs],
        [(to_x(x), to_y(y)) for x, y in right],
        [(to_x(x), f"{x:g}") for x in x_values],
        [(to_y(y), y_text(y)) for y in y_values],
    )


def _axis(
    values: list[float], start: int, end: int
) -> tuple[Callable[[float], float], list[float]]:
    """A map from data to pixels, and round values for the ticks."""
    margin = (max(values) - min(values)) * 0.06 or 1
    low, high = min(values) - margin, max(values) + margin
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 6)
    ticks = [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def to_pixel(value: float) -> float:
        share = (value - low) / (high - low)
        return round(start + (end - start) * max(-1e3, min(share, 1e3)), 1)

    return to_pixel, ticks
