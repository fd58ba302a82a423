"""The two growth models, and how they show in a student's answer and figure."""

import io
import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from autograder.checks import Observation, Tolerance
from autograder.engine.diagnosis.locate import Spot
from autograder.engine.sandbox.observation import Axes, Series
from autograder.labs.common.problems import Array, Case, case

FILENAME = "population.npy"
PARAMETERS = Tolerance("census parameters", 5e-3)
CURVES = Tolerance("census curves", 1e-2)
# Honest scales: decades, years, the census's number or dates, which Matplotlib counts in days
# since 1970; millions, thousands, people or a logarithm.
TIME_SCALES = ((0, 1), (1790, 10), (0, 10), (1, 1), (179, 1), (-65743, 3652.425))
#: In decades. Leap days put a date this far from its decade.
TIME_SLACK = 1e-3
SIZE_SCALES: tuple[Callable[[Array], Array], ...] = (
    lambda y: y,
    lambda y: y / 1e3,
    lambda y: y / 1e6,
    np.exp,
    lambda y: 10**y,
)
#: The error of the nearest plotted series, and where that is.
Found = tuple[float, Axes | None, Series | None]


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    guess: tuple[float, float, float]
    curve: Callable[[Any, Array], Array]
    #: What the data determine. In the exponential model, x1 and x3 trade off.
    essentials: Callable[[Any], Array]

    def jacobian(self, x: Array, t: Array) -> Array:
        """By complex steps, which are exact to rounding."""
        return np.column_stack([self.curve(x + 1e-30j * e, t).imag * 1e30 for e in np.eye(3)])


EXPONENTIAL = Model(
    "exponential",
    (1.5, 0.4, 2.5),
    lambda x, t: x[0] * np.exp(x[1] * (t + x[2])),
    lambda x: np.array([x[1], x[0] * np.exp(x[1] * x[2])]),
)
LOGISTIC = Model(
    "logistic", (150, 0.4, -15), lambda x, t: x[0] / (1 + np.exp(-x[1] * (t + x[2]))), np.array
)
MODELS = (EXPONENTIAL, LOGISTIC)


@dataclass(frozen=True, eq=False)
class Dataset:
    table: Array
    #: The best parameters, by the model's name.
    best: Mapping[str, Any]

    @property
    def content(self) -> bytes:
        file = io.BytesIO()
        np.save(file, self.table)
        return file.getvalue()

    def problem(self, model: Model) -> Case:
        t, y = self.table.T
        return case(
            f"on the {model.name} model",
            model.guess,
            self.best[model.name],
            J=lambda x: model.jacobian(x, t),
            r=lambda x: model.curve(x, t) - y,
        )

    def error(self, model: Model, parameters: Array) -> float:
        errors = model.essentials(parameters) / model.essentials(self.best[model.name]) - 1
        return float(np.nan_to_num(np.abs(errors), nan=np.inf).max())

    def squared_error(self, model: Model, parameters: Any) -> float:
        return float(np.sum((model.curve(parameters, self.table[:, 0]) - self.table[:, 1]) ** 2))


@dataclass(frozen=True)
class Flaw:
    hint: str
    cause: str
    spot: Spot


@dataclass
class Fit:
    seen: Observation
    data: Dataset
    was_lent: bool = False
    #: The returned parameters, each under the model that it fits.
    parameters: dict[Model, Array] = field(default_factory=dict)
    is_swapped: bool = False
    #: What was wrong with the problem that a model's solver was given.
    flaws: dict[Model, Flaw] = field(default_factory=dict)
    #: Set when the student's own Gauss-Newton broke down on the exponential model.
    breakdown: Observation | None = None

    def curve(self, model: Model, parameters: Any = None) -> Found:
        """The plotted series nearest to this model's curve, and its error."""
        x = self.data.best[model.name] if parameters is None else parameters
        return self._nearest(lambda t: model.curve(x, t), least_points=4)

    def data_points(self, missing: int = 0) -> Found:
        t, y = self.data.table.T
        return self._nearest(lambda at: np.interp(at, t, y), least_points=len(t) - missing)

    def shown_on(self, axes: Axes) -> set[Model]:
        """The models whose best or whose returned curve is on these axes."""
        alone = Fit(replace(self.seen, axes=[axes]), self.data, parameters=self.parameters)
        return {model for model in MODELS if alone.drawn(model)[0] <= CURVES.limit}

    def drawn(self, model: Model) -> Found:
        """A curve of wrong parameters has cost points already, so it counts as drawn."""
        found = [self.curve(model), self.curve(model, self.parameters.get(model))]
        return min(found, key=lambda nearest: nearest[0])

    def error(self, model: Model) -> float:
        """In units of the tolerance. A file that returns nothing is judged by its curves."""
        if model in self.parameters:
            return self.data.error(model, self.parameters[model]) / PARAMETERS.limit
        return self.curve(model)[0] / CURVES.limit

    @property
    def models_right(self) -> list[Model]:
        return [model for model in MODELS if self.error(model) <= 1]

    @property
    def both_models_right(self) -> bool:
        return self.seen.returned and len(self.models_right) == len(MODELS)

    def is_better_than(self, other: "Fit") -> bool:
        ours, theirs = ((fit.seen.returned, len(fit.models_right)) for fit in (self, other))
        return ours > theirs

    def _nearest(self, right: Callable[[Array], Array], least_points: int) -> Found:
        best: Found = (np.inf, None, None)
        first, last = self.data.table[[0, -1], 0]
        drawn = [(axes, series) for axes in self.seen.axes for series in _merged(axes)]
        for (axes, series), (origin, unit) in itertools.product(drawn, TIME_SCALES):
            t = (series.points[:, 0] - origin) / unit
            inside = (t > first - TIME_SLACK) & (t < last + TIME_SLACK)
            if inside.sum() < least_points or np.ptp(t[inside]) < (last - first) / 2:
                continue
            wanted = right(t[inside])
            for read in SIZE_SCALES:
                error = np.abs(read(series.points[inside, 1]) - wanted).max() / np.abs(wanted).max()
                best = (float(error), axes, series) if error < best[0] else best
            if best[0] < 1e-5:
                break
        return best


def _merged(axes: Axes) -> list[Series]:
    """The series, and as one more all the points that were plotted one at a time."""
    single = [series for series in axes.series if len(series.points) == 1]
    merged = (
        [Series(np.vstack([s.points for s in single]), single[0].colours, False, single[0].where)]
        if single
        else []
    )
    return [series for series in axes.series if len(series.points) > 1] + merged
