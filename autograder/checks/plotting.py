"""The checks that a figure shows the solution's data, on its scales, and with its labels."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import compress
from typing import Any

import numpy as np

from autograder.checks import Failure, Observation, Runner, show
from autograder.checks.agreeing import authors_hint
from autograder.checks.calls import Call, evaluations_in
from autograder.checks.curves import POINT, Frame, follows, gaps_to_points
from autograder.engine.diagnosis import locate
from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import WRONG_VALUE
from autograder.engine.sandbox.observation import Axes

FURNITURE = "(set_)?([xy]label|title)|set|grid"
FINISHING = "show|savefig"
SCALING = "(set_)?[xy]scale|semilog[xy]|loglog"
#: Of a crowd of lines, only the longest are tried as curves.
MAX_CURVES = 40
DATA_HINT = "Print the two arrays that you plot, and compare them with what the handout asks for."


@dataclass(frozen=True)
class Panel:
    """One set of the solution's axes."""

    is_log: tuple[bool, bool]
    labels: tuple[bool, bool]
    has_a_legend: bool
    #: The points of each series, and whether a line joins them.
    series: list[tuple[np.ndarray, bool]]
    has_a_field: bool

    def shown_on(self, axes: Axes) -> list[bool]:
        """For each series."""
        frame = Frame.around(_pooled(points for points, _ in self.series), self.is_log)
        drawn = [frame.place(each.points) for each in axes.series]
        lines = sorted(drawn, key=len, reverse=True)[:MAX_CURVES]
        found = []
        for points, is_joined in self.series:
            right = frame.place(points)
            gaps = gaps_to_points(right[~np.isnan(right[:, 0])], _pooled(drawn))
            is_there = gaps.max(initial=0) <= POINT
            found.append(is_there or (is_joined and any(follows(line, right) for line in lines)))
        return found


def shows_the_data(run: Runner, call: Call) -> None:
    with authors_hint(run, call):
        panels, seen = _figures(run, call)
        for panel in panels:
            if panel.has_a_field and not any(_has_a_field(axes) for axes in seen.axes):
                failure = Failure("The figure has no contours and no image.", DATA_HINT)
                raise failure.at(locate.the_return).called(WRONG_VALUE)
            if panel.series and call.option("data", True):
                _check_series(panel, seen)
        wanted = sum(len(points) for panel in panels for points, _ in panel.series)
        if wanted > 1 and sum(len(each.points) for axes in seen.axes for each in axes.series) < 2:
            raise Failure("The figure has one point at most.", DATA_HINT).called(WRONG_VALUE)


def has_the_scales(run: Runner, call: Call) -> None:
    panels, seen = _figures(run, call)
    for panel in panels:
        candidates = _counterparts(panel, panels, seen, call)
        if all(_is_log(axes) != panel.is_log for axes in candidates):
            raise wrong_scales(candidates[0], ["log" if log else "linear" for log in panel.is_log])


def has_the_labels(run: Runner, call: Call) -> None:
    panels, seen = _figures(run, call)
    needed = "".join(axis for i, axis in enumerate("xy") if any(p.labels[i] for p in panels))
    check_labels(seen.axes, any(panel.has_a_legend for panel in panels), needed)


#: Each with what it adds to the check's name and title, and its share of the weight.
CHECKS = (
    (shows_the_data, "", 0.6),
    (has_the_scales, "scales", 0.2),
    (has_the_labels, "labels", 0.2),
)


def require_figure(seen: Observation) -> None:
    if not seen.axes:
        raise Failure(
            f"{seen.function} drew nothing.", "Draw the figure inside the function.", "no figure"
        ).at(locate.the_return)


def wrong_scales(axes: Axes, wanted: Sequence[str], cause: str = "the wrong scales") -> Failure:
    pairs = zip("xy", axes.scales, wanted, strict=True)
    wrong = (
        f"The {x} axis is {own}, and should be {right}." for x, own, right in pairs if own != right
    )
    drawing = locate.lines(*(each.where for each in axes.series[:3]))
    return Failure(
        " ".join(wrong),
        "Set the scales of the axes, and plot the values themselves, so that the ticks show them.",
        cause,
    ).at(locate.first_of(locate.calls(SCALING, most=2), drawing))


def check_labels(used: Iterable[Axes], entries: int, needed: str = "xy") -> None:
    """Panels may share their labels and their legend. All that is missing is named at once."""
    panels, faults = list(used), []
    bare = [x for x in needed if not any(a.labels["xy".index(x)].strip() for a in panels)]
    if bare:
        message = " ".join(f"The {axis} axis has no label." for axis in bare)
        faults.append((message, "Say on each axis what it shows.", "axis labels missing"))
    if (found := _entries(panels)) < entries:
        faults.append(
            (
                f"Expected a legend with at least {entries} entries, but found {found}."
                if entries > 1
                else "The figure has no legend.",
                "Give each series a label, and ask for the legend after plotting them.",
                "legend missing",
            )
        )
    if faults:
        messages, hints, causes = zip(*faults, strict=True)
        raise Failure(" ".join(messages), " ".join(hints), " and ".join(causes)).at(
            where_labels_belong(bool(bare), found < entries)
        )


def where_labels_belong(lacks_labels: bool, lacks_legend: bool) -> locate.Spot:
    """At the like calls that are there, or else where the figure is finished."""
    finish = locate.first_of(locate.calls(FINISHING, most=1), locate.the_return)
    has_legend = locate.calls("legend", most=1)
    for_labels = locate.first_of(locate.calls("(set_)?[xy]label|set", most=1), has_legend, finish)
    for_legend = locate.first_of(has_legend, locate.all_of(locate.calls(FURNITURE, most=1), finish))
    missing = locate.all_of(*compress([for_labels, for_legend], [lacks_labels, lacks_legend]))
    return locate.first_of(locate.not_called("(set_)?[xy]label|legend"), missing)


def _figures(run: Runner, call: Call) -> tuple[list[Panel], Observation]:
    """The solution's panels, and the student's call, which the three checks share."""
    expected = call.learnt(run, lambda: _expected(run, call))
    if (key := (_figures, id(call))) not in run.memory:
        run.memory[key] = (seen := call.by_the_student(run, expected["evaluations"])), seen
    require_figure(seen := run.require_answer(run.memory[key][0]))
    return [Panel(**panel) for panel in expected["panels"]], seen


def _check_series(panel: Panel, seen: Observation) -> None:
    shown = [panel.shown_on(axes) for axes in seen.axes]
    missing = [each for each, *on in zip(panel.series, *shown, strict=True) if not any(on)]
    if not missing:
        return
    points, drawn = missing[0][0], [each for axes in seen.axes for each in axes.series]
    frame = Frame.around(_pooled(each for each, _ in panel.series), panel.is_log)
    points = points[~np.isnan(frame.place(points)[:, 0])]
    gaps = gaps_to_points(frame.place(points), frame.place(_pooled(e.points for e in drawn)))
    message = (
        f"The figure should show the point {show(tuple(points[gaps.argmax()]))}, but does not."
    )
    if len(drawn) == 1 and len(drawn[0].points) == len(points):
        message += f" It has {show(tuple(drawn[0].points[gaps.argmax()]))} in that place."
    raise Failure(message, DATA_HINT).called(WRONG_VALUE)


def _counterparts(panel: Panel, panels: list[Panel], seen: Observation, call: Call) -> list[Axes]:
    """The student's axes that show its data; or, if none does, those that show no other panel's."""
    if not call.option("data", True):
        return seen.axes
    own = [axes for axes in seen.axes if any(panel.shown_on(axes))]
    spare = [axes for axes in seen.axes if not any(any(p.shown_on(axes)) for p in panels)]
    return own or spare or seen.axes


def _expected(run: Runner, call: Call) -> dict[str, Any]:
    seen = call.answer(run)
    if not seen.axes:
        raise UsageError(f"{call.where}: the solution draws nothing.")
    nudged = call.by_the_solution(run, nudges=True).axes
    panels = [_panel(*pair) for pair in zip(seen.axes, [*nudged, *seen.axes], strict=False)]
    if call.option("data", True):
        again = call.seeded(1, only_unseeded=True).answer(run).axes
        repeats = (all(panel.shown_on(axes)) for panel, axes in zip(panels, again, strict=False))
        if not (any(panel.series for panel in panels) and all(repeats)):
            raise UsageError(
                f"{call.where}: only lines, points and bars that are the same in every run can be "
                "compared. Add data=False."
            )
    return {"panels": [*map(asdict, panels)], "evaluations": evaluations_in(seen)}


def _panel(axes: Axes, nudged: Axes) -> Panel:
    """Without the points that rounding alone can move, such as errors near 1e-16."""
    frame = Frame.around(_pooled(each.points for each in axes.series), _is_log(axes))
    series = []
    for each, other in zip(axes.series, [*nudged.series, *axes.series], strict=False):
        points = each.points
        if points.shape == other.points.shape:
            moves = np.abs(frame.place(points) - frame.place(other.points)).max(axis=1)
            points = points[moves < POINT / 100]
        series += [(points, each.joined)] if len(points) else []
    labels = bool(axes.labels[0].strip()), bool(axes.labels[1].strip())
    return Panel(_is_log(axes), labels, bool(_entries([axes])), series, _has_a_field(axes))


def _entries(panels: Iterable[Axes]) -> int:
    return len({text for axes in panels for text, _ in axes.legend if text.strip()})


def _is_log(axes: Axes) -> tuple[bool, bool]:
    return "log" in axes.scales[0], "log" in axes.scales[1]


def _has_a_field(axes: Axes) -> bool:
    return bool(axes.contours) or axes.has_an_image


def _pooled(series: Iterable[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros((0, 2)), *series])
