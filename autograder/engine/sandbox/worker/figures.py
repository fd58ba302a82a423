"""Keeps every figure that a call draws, whether it is shown, saved, closed or cleared."""

import contextlib
import io
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from autograder.engine.sandbox.worker.plotted import WHERE, read_axes, thin_to_fit

MAX_FIGURES = 12
MAX_PICTURES = 3
PICTURE_PIXELS = 640
OFTEN_ASSIGNED = ("xlabel", "ylabel", "title", "legend", "xscale", "yscale", "xlim", "ylim")


class Figures:
    def __init__(self) -> None:
        self.locate: Callable[[], str] = str
        self._live: list[Figure] = []
        self._saved: set[Figure] = set()
        self._cleared: list[list[dict[str, Any]]] = []
        self._images: list[bytes] = []
        #: The figures that the file's top level made, each with what it held then.
        self._standing: dict[Figure, set[Artist]] = {}
        matplotlib.rcdefaults()
        plt.switch_backend("Agg")
        self._patch()
        self._pyplot = dict(vars(plt))

    def keep_standing(self) -> None:
        self._standing = {figure: set(_contents(figure)) for figure in self._live[:MAX_FIGURES]}

    def reset(self) -> None:
        if self._live:
            # Undo slips such as `plt.xlabel = "Time"`, which would break the next function too.
            vars(plt).update({name: self._pyplot[name] for name in OFTEN_ASSIGNED})
            plt.close("all")
        for figure, held in self._standing.items():
            for artist in set(_contents(figure)) - held:
                with contextlib.suppress(Exception):  # It may have gone with its axes.
                    artist.remove()
        self._live, self._saved, self._cleared, self._images = [], set(), [], []

    def finish(self) -> list[dict[str, Any]]:
        """The data on each set of axes that has any."""
        self._live += [f for f, held in self._standing.items() if set(_contents(f)) - held]
        figures = [*self._cleared, *map(_read, self._live[:MAX_FIGURES])]
        found = [axes | {"figure": n} for n, figure in enumerate(figures) for axes in figure]
        thin_to_fit(found)
        return found

    def pictures(self) -> list[bytes]:
        drawn = [figure for figure in self._live if any(ax.has_data() for ax in figure.axes)]
        images = [*self._images, *map(_render, drawn[:MAX_PICTURES])]
        return [image for image in images if image][:MAX_PICTURES]

    def warm_up(self) -> None:
        """Fill Matplotlib's caches once, for all the workers to come."""
        plt.loglog([1e-6, 1e4], [1e-6, 1e4], "o", label="warm")
        plt.scatter([1], [1])
        plt.legend()
        self.finish()
        self.pictures()
        self.reset()

    def _keep_before_clearing(self, figure: Figure) -> None:
        if figure in self._saved and len(self._cleared) < MAX_FIGURES:
            self._saved.discard(figure)
            self._cleared.append(_read(figure))
            if len(self._images) < MAX_PICTURES:
                self._images.append(_render(figure))

    def _patch(self) -> None:
        real_init, real_clear, real_clear_axes = Figure.__init__, Figure.clear, Axes.clear

        def init(figure: Figure, *args: Any, **kwargs: Any) -> None:
            real_init(figure, *args, **kwargs)
            self._live.append(figure)

        def clear(figure: Figure, *args: Any, **kwargs: Any) -> None:
            if figure.axes:
                self._saved.add(figure)
            self._keep_before_clearing(figure)
            real_clear(figure, *args, **kwargs)

        def clear_axes(axes: Any) -> None:
            if axes in axes.figure.axes:
                self._keep_before_clearing(axes.figure)
            real_clear_axes(axes)

        def noting_the_line(add: Callable[..., Any]) -> Callable[..., Any]:
            def add_artist(axes: Any, artist: Artist, *args: Any, **kwargs: Any) -> Any:
                vars(artist)[WHERE] = self.locate()
                return add(axes, artist, *args, **kwargs)

            return add_artist

        def save(figure: Figure, *args: Any, **kwargs: Any) -> None:
            self._saved.add(figure)

        def show(*args: Any, block: bool | None = None, **kwargs: Any) -> None:
            if block is not False:  # As in a script: the next plot starts a new figure.
                plt.close("all")

        def nothing(*args: Any, **kwargs: Any) -> None:
            """Stands in for what needs a screen, or only moves things about."""

        replacements: dict[object, dict[str, Any]] = {
            Figure: {"__init__": init, "clear": clear, "savefig": save}
            | dict.fromkeys(["show", "tight_layout", "waitforbuttonpress"], nothing),
            Axes: {
                "clear": clear_axes,
                "add_line": noting_the_line(Axes.add_line),
                "add_collection": noting_the_line(Axes.add_collection),
            },
            FigureCanvasAgg: {"draw_idle": nothing},
            plt: {"show": show} | dict.fromkeys(["pause", "ion", "switch_backend"], nothing),
            matplotlib: {"use": nothing},
        }
        for owner, attributes in replacements.items():
            for name, replacement in attributes.items():
                setattr(owner, name, replacement)


def _contents(figure: Figure) -> Iterator[Artist]:
    yield from figure.legends
    for axes in figure.axes:
        yield from (axes, *axes.lines, *axes.collections, *axes.patches, *axes.texts)


def _read(figure: Figure) -> list[dict[str, Any]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        panels = (panel for panel in figure.axes if panel.get_label() != "<colorbar>")
        found = [read_axes(axes) for panel in panels for axes in (panel, *panel.child_axes)]
    return [axes for axes in found if axes["series"] or axes["contours"] or axes["has_an_image"]]


def _render(figure: Figure) -> bytes:
    """A picture that cannot be drawn, say for want of LaTeX, changes no grade."""
    image = io.BytesIO()
    with contextlib.suppress(Exception):
        width, height = figure.get_size_inches()
        figure.set_dpi(PICTURE_PIXELS * (1.5 if width > 2 * height else 1) / max(width, height))
        canvas: Any = FigureCanvasAgg(figure)
        canvas.print_png(image, pil_kwargs={"compress_level": 3})
    return image.getvalue()
