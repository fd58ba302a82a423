"""Reads the data, colours and labels out of one set of Matplotlib axes."""

import contextlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.cbook import flatten
from matplotlib.collections import Collection, LineCollection, PathCollection, QuadMesh
from matplotlib.colors import to_hex, to_rgba_array
from matplotlib.container import BarContainer, ErrorbarContainer, StemContainer
from matplotlib.contour import ContourSet
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrow, FancyArrowPatch
from matplotlib.quiver import Quiver
from matplotlib.text import Annotation

MAX_POINTS = 2000
MAX_CONTOUR_POINTS = 40
MAX_SERIES = 1000
#: In all of a call's figures, so that they fit in one message.
MAX_POINTS_IN_ALL = 60_000
#: The attribute in which an artist holds the student's line that drew it.
WHERE = "_drawn_at"


def read_axes(axes: Any) -> dict[str, Any]:
    owners = dict.fromkeys([axes.figure, axes.figure.figure])  # A subfigure, and the whole.
    children = (child for owner in (axes, *owners) for child in owner.get_children())
    legends = dict.fromkeys(child for child in children if isinstance(child, Legend))
    series = [each for each in _series(axes) if len(each[0])]
    del series[MAX_SERIES // 2 : -MAX_SERIES // 2]  # A crowd of extras comes first or last.
    return {
        "scales": [axes.get_xscale(), axes.get_yscale()],
        "labels": [
            axes.get_xlabel() or "".join(owner.get_supxlabel() for owner in owners),
            axes.get_ylabel() or "".join(owner.get_supylabel() for owner in owners),
        ],
        "legend": [
            [text.get_text()[:200], _colours(handle)[0]]
            for legend in legends
            for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=False)
        ],
        "series": [
            [_thinned(xy), _colours(artist)[:MAX_POINTS], joined, vars(artist).get(WHERE, "")]
            for xy, artist, joined in series
        ],
        "contours": [
            [_thinned(level.vertices, MAX_CONTOUR_POINTS), artist.filled]
            for artist in axes.collections
            if isinstance(artist, ContourSet)
            for level in artist.get_paths()[:100]
            if len(level)
        ],
        "arrows": [_thinned(ends) for ends in islice(_arrows(axes), MAX_SERIES)],
        "has_an_image": bool(axes.images) or any(isinstance(c, QuadMesh) for c in axes.collections),
    }


def thin_to_fit(all_axes: list[dict[str, Any]]) -> None:
    every_series = [series for axes in all_axes for series in axes["series"]]
    if sum(len(points) for points, *_ in every_series) > MAX_POINTS_IN_ALL:
        most = max(16, MAX_POINTS_IN_ALL // len(every_series))
        for series in every_series:
            series[:2] = _thinned(series[0], most), series[1][:most]


def _series(axes: Any) -> Iterator[tuple[Any, Any, bool]]:
    with_trimmings = (
        c for c in axes.containers if isinstance(c, ErrorbarContainer | StemContainer)
    )
    trimmings = {part for each in with_trimmings for part in flatten(each[1:])}
    for line in (line for line in axes.lines if line not in trimmings):
        if line.get_visible() and line.get_transform() == axes.transData:
            yield line.get_xydata(), line, line.get_linestyle() != "None"
    for artist in (artist for artist in axes.collections if artist not in trimmings):
        if artist.get_visible() and isinstance(artist, PathCollection):
            yield np.ma.getdata(artist.get_offsets()), artist, False
        elif isinstance(artist, LineCollection):
            yield from ((points, artist, True) for points in artist.get_segments())
    for bars in axes.containers:
        if isinstance(bars, BarContainer) and len(bars):
            tops = [(bar.get_x() + bar.get_width() / 2, bar.get_height()) for bar in bars]
            yield tops, bars[0], False


def _arrows(axes: Any) -> Iterator[Any]:
    """Matplotlib has no getter for a patch's ends; and an arrow may be placed by dates or text."""
    for artist in axes.get_children():
        known = vars(artist)
        with contextlib.suppress(KeyError, TypeError, ValueError):
            if isinstance(artist, Quiver):
                tails = np.column_stack([artist.X, artist.Y])
                yield from np.stack([tails, tails + np.column_stack([artist.U, artist.V])], axis=1)
            elif isinstance(artist, Annotation) and artist.arrow_patch:
                yield np.array([artist.xyann, artist.xy], dtype=float).reshape(2, 2)
            elif isinstance(artist, FancyArrow):
                moves = [[known["_x"], known["_y"]], [known["_dx"], known["_dy"]]]
                yield np.cumsum(moves, axis=0, dtype=float).reshape(2, 2)
            elif isinstance(artist, FancyArrowPatch):
                yield np.array(known["_posA_posB"], dtype=float).reshape(2, 2)


def _thinned(points: Any, most: int = MAX_POINTS) -> np.ndarray:
    xy = np.asarray(points, dtype=float)
    if len(xy) <= most:
        return xy
    return xy[np.linspace(0, len(xy) - 1, most).round().astype(int)]


def _colours(artist: Any) -> list[str]:
    """The colour that the eye sees: the face if it is filled, or else the edge."""
    if isinstance(artist, Line2D):
        marked = artist.get_linestyle() == "None"
        marker = [artist.get_markerfacecolor(), artist.get_markeredgecolor()] if marked else []
        candidates = [*marker, artist.get_color()]
    elif hasattr(artist, "get_facecolor"):
        if isinstance(artist, Collection):
            artist.update_scalarmappable()
        candidates = [artist.get_facecolor(), artist.get_edgecolor()]
    else:
        candidates = []
    for candidate in candidates:
        rgba = to_rgba_array(candidate)
        if len(rgba) and rgba[:, 3].any() and rgba[:, :3].min() < 1:
            return [to_hex(colour) for colour in rgba[:MAX_POINTS]]
    return [""]
