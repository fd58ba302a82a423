"""Finds paths, contours and errors in the figure of plot_paths."""

import itertools
from collections.abc import Mapping

import numpy as np

from autograder.checks import Failure, Observation, Runner, show
from autograder.engine.diagnosis import locate
from autograder.engine.sandbox.observation import Axes, Series
from autograder.labs.common.problems import Array, rosenbrock

NO_ERRORS = "the errors are not drawn"


def find_path(seen: Observation, path: Array) -> tuple[Axes, Series]:
    for axes, series in of_length(seen, len(path)):
        if np.allclose(series.points, path):
            return axes, series
    for axes in seen.axes:  # It may be drawn a step at a time, by lines or by arrows.
        pieces = [*(series.points for series in axes.series), *axes.arrows]
        links = [np.hstack([piece[:-1], piece[1:]]) for piece in pieces]
        if _holds_all(links, np.hstack([path[:-1], path[1:]]), atol=1e-8):
            return axes, _pieced(path)
    swapped = any(np.allclose(s.points[:, ::-1], path) for _, s in of_length(seen, len(path)))
    raise Failure(
        f"No line joins the iterates of the path that starts at {show(path[0])}.",
        "A path's first column goes along x, and its second along y.",
        "coordinates swapped" if swapped else "a path is not drawn",
    ).at(locate.lines(*(s.where for axes in seen.axes[:1] for s in axes.series)))


def check_contours(axes: Axes) -> None:
    if not axes.contours or not np.ptp(np.vstack([p for p, _ in axes.contours]), axis=0).all():
        message = "The axes with the paths have no contours."
        raise Failure(message, "Evaluate the function on a grid.", "no contours").at(
            locate.first_of(
                locate.calls("contourf?"), locate.lines(*(s.where for s in axes.series))
            )
        )
    # A coarse grid blurs the levels in the valley, so a third of them is enough.
    heights = rosenbrock([0, 0])["f"]
    levels = [
        np.percentile([*map(heights, p)], [25, 75]) for p, filled in axes.contours if not filled
    ]
    if 3 * sum(high < 1.2 * low for low, high in levels) < len(levels):
        raise Failure(
            "The Rosenbrock function is not constant along the contours.",
            "Check the formula, and which index of the grid runs along x.",
            "contours of another function",
        ).at(locate.calls("contourf?"))


def find_errors(seen: Observation, path: Array) -> tuple[Axes, Series]:
    """In the 2-norm or the infinity norm, counted from 0 or from 1."""
    sizes = [np.linalg.norm(path - 1, norm, axis=1) for norm in (2, np.inf)]
    for axes, series in of_length(seen, len(path)):
        counts, errors = series.points.T
        if np.allclose(np.diff(counts), 1) and any(
            np.allclose(errors, size, atol=0) for size in sizes
        ):
            return axes, series
    for axes, size, first in itertools.product(seen.axes, sizes, (0, 1)):
        points = np.column_stack([np.arange(len(size)) + first, size])
        if _holds_all([series.points for series in axes.series], points, atol=0):
            return axes, _pieced(points)
    raise Failure(
        f"No curve shows, against the iteration, the distances {show(sizes[0])}.",
        "Take the norm of each iterate minus the minimum, (1, 1).",
        NO_ERRORS,
    ).at(locate.first_of(locate.calls("norm"), locate.calls("semilogy|plot", most=1)))


def _holds_all(pieces: list[Array], rows: Array, atol: float) -> bool:
    drawn = np.vstack([rows[:0], *pieces])
    return all(np.isclose(drawn, row, atol=atol).all(axis=1).any() for row in rows)


def _pieced(points: Array) -> Series:
    """Drawn in pieces, it has no one colour."""
    return Series(points, [""] * len(points), joined=True)


def of_length(seen: Observation, points: int) -> list[tuple[Axes, Series]]:
    return [(axes, s) for axes in seen.axes for s in axes.series if len(s.points) == points]


def draw(run: Runner, paths: Mapping[str, Array]) -> Observation:
    seen = run.attempt("plot_paths", dict(paths))
    if seen.returned or seen.axes:
        run.grade_despite_crash(seen)
        return seen
    return run.require_answer(seen)
