"""Runs a student's census fit, and reads the two models from its answer and its figure."""

import io
import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...checks import Failure, Observation, Runner, Setup, Tolerance, once
from ...sandbox.observation import Axes, Series
from ...sandbox.wire import Remote
from ..common.plots import require_figure
from ..common.problems import Array, case
from ..common.solvers import as_array
from . import stand_ins
from .methods import gauss_newton

FILENAME = "population.npy"
PARAMETERS = Tolerance("census parameters", 5e-3)
CURVES = Tolerance("census curves", 1e-2)
# Honest scales: decades, years or the census's number; millions, thousands, people or a logarithm.
TIME_SCALES = ((0, 1), (1790, 10), (0, 10), (1, 1), (179, 1))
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

    def error(self, model: Model, parameters: Array) -> float:
        errors = model.essentials(parameters) / model.essentials(self.best[model.name]) - 1
        return float(np.nan_to_num(np.abs(errors), nan=np.inf).max())

    def squared_error(self, model: Model, parameters: Any) -> float:
        return float(np.sum((model.curve(parameters, self.table[:, 0]) - self.table[:, 1]) ** 2))


@dataclass
class Fit:
    seen: Observation
    data: Dataset
    has_stand_in: bool = False
    #: The returned parameters, each under the model that it fits.
    parameters: dict[Model, Array] = field(default_factory=dict)
    is_swapped: bool = False
    #: Models for which a Jacobian was given that is not the derivative of the residuals.
    wrong_jacobians: list[Model] = field(default_factory=list)
    #: Set when the student's own Gauss-Newton broke down on the exponential model.
    breakdown: Observation | None = None

    def curve(self, model: Model, parameters: Any = None) -> Found:
        """The plotted series nearest to this model's curve, and its error."""
        x = self.data.best[model.name] if parameters is None else parameters
        return self._nearest(lambda t: model.curve(x, t), least_points=4)

    def data_points(self) -> Found:
        t, y = self.data.table.T
        return self._nearest(lambda at: np.interp(at, t, y), least_points=len(t))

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
    def merit(self) -> int:
        return self.seen.returned * (1 + sum(self.error(model) <= 1 for model in MODELS))

    def _nearest(self, right: Callable[[Array], Array], least_points: int) -> Found:
        best: Found = (np.inf, None, None)
        first, last = self.data.table[[0, -1], 0]
        drawn = [(axes, series) for axes in self.seen.axes for series in _merged(axes)]
        for (axes, series), (origin, unit) in itertools.product(drawn, TIME_SCALES):
            t = (series.points[:, 0] - origin) / unit
            inside = (t > first - 1e-9) & (t < last + 1e-9)
            if inside.sum() < least_points or np.ptp(t[inside]) < (last - first) / 2:
                continue
            wanted = right(t[inside])
            for read in SIZE_SCALES:
                error = np.abs(read(series.points[inside, 1]) - wanted).max() / np.abs(wanted).max()
                best = (float(error), axes, series) if error < best[0] else best
        return best


def _merged(axes: Axes) -> list[Series]:
    """The series, and as one more all the points that were plotted one at a time."""
    single = [series for series in axes.series if len(series.points) == 1]
    merged = (
        [Series(np.vstack([s.points for s in single]), single[0].colours, False)] if single else []
    )
    return [series for series in axes.series if len(series.points) > 1][:60] + merged


def census(run: Runner) -> Dataset:
    return Dataset(np.load(io.BytesIO(run.lab.files[FILENAME])), run.lab.answers["census"])


def conduct(run: Runner, data: Dataset, filename: str, *, use_stand_in: bool = False) -> Fit:
    setup = Setup(
        files={filename: data.content},
        watch=("gauss_newton",),
        stand_ins=stand_ins.for_census(run) if use_stand_in else {},
    )
    about = "with a working solver in place of your gauss_newton" if use_stand_in else ""
    fit = Fit(run.attempt("prob5", filename, setup=setup, about=about), data, use_stand_in)
    pair = _pair(fit.seen.value)
    if pair:
        errors = [[data.error(model, x) for x in pair] for model in MODELS]
        fit.is_swapped = min(errors[0][1], errors[1][0]) < PARAMETERS.limit
        fit.parameters = dict(zip(MODELS, pair[::-1] if fit.is_swapped else pair, strict=True))
    if fit.merit < 3:
        fit.wrong_jacobians = _wrong_jacobians(run, fit.seen)
    return fit


@once
def census_fit(run: Runner) -> Fit:
    """A faulty gauss_newton costs nothing here, and a breakdown on one model costs only that."""
    data = census(run)
    is_stuck = "gauss_newton" in run.session.overran
    fit = conduct(run, data, FILENAME, use_stand_in=is_stuck)
    run.keep_pictures()
    if fit.merit < 3 and not is_stuck and (fit.seen.calls("watched") or fit.seen.stopped):
        is_sound = _fits_the_logistic_model(run, data)
        other = conduct(run, data, FILENAME, use_stand_in=True)
        if not is_sound and other.merit >= fit.merit:
            run.keep_pictures()
            fit = other
        elif _met_singular_system(fit) and other.error(EXPONENTIAL) <= 1:
            other.breakdown, fit = fit.seen, other
    run.require_answer(fit.seen)
    if not fit.seen.calls("watched", "optimize", "solve", "inverse"):
        _require_dependence_on_data(run, fit)
    return fit


def _pair(value: Any) -> list[Array]:
    """Also from what a solver returns, if that was passed on whole."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or len(value) != 2:
        return []
    firsts = [item[0] if isinstance(item, tuple) and item else None for item in value]
    options = [
        (as_array(item, 3), as_array(first, 3)) for item, first in zip(value, firsts, strict=True)
    ]
    found = [whole if whole is not None else first for whole, first in options]
    return [x for x in found if x is not None] if all(x is not None for x in found) else []


def _fits_the_logistic_model(run: Runner, data: Dataset) -> bool:
    t, y = data.table.T
    problem = case(
        "",
        LOGISTIC.guess,
        data.best[LOGISTIC.name],
        J=lambda x: LOGISTIC.jacobian(x, t),
        r=lambda x: LOGISTIC.curve(x, t) - y,
    )
    seen = gauss_newton.attempt(run, problem, LOGISTIC.guess, tol=1e-5, maxiter=30).seen
    answer = seen.value if isinstance(seen.value, list | tuple) else []
    x = as_array(answer[0], 3) if len(answer) == 3 else None
    return x is not None and answer[1] is True and data.error(LOGISTIC, x) < PARAMETERS.limit / 10


def _model_of(start: Any) -> Model | None:
    x0 = as_array(start, 3)
    return next((m for m in MODELS if x0 is not None and np.allclose(x0, m.guess)), None)


def _met_singular_system(fit: Fit) -> bool:
    given = [
        value for call in fit.seen.calls("watched") for value in (*call.args, *call.kwargs.values())
    ]
    return EXPONENTIAL in map(_model_of, given) and not fit.error(EXPONENTIAL) <= 1


def _wrong_jacobians(run: Runner, seen: Observation) -> list[Model]:
    """Compare each Jacobian that a solver was given with differences of its residuals."""
    wrong = []
    for call in seen.calls("watched", "optimize")[:4]:
        given = [*call.args, *call.kwargs.values()]
        model = next(filter(None, map(_model_of, given)), None)
        functions = [value for value in given if isinstance(value, Remote)]
        if not model or len(functions) != 2:
            continue
        J, r = functions if call.group == "watched" else functions[::-1]
        x = np.array(model.guess) * 1.1
        jacobian = as_array(run.session.ask(J, x), 16, 3)
        values = [
            as_array(run.session.ask(r, x + h), 16)
            for h in 1e-6 * np.vstack([np.eye(3), -np.eye(3)])
        ]
        if jacobian is not None and all(value is not None for value in values):
            slopes = (np.array(values[:3]) - np.array(values[3:])).T / 2e-6
            if np.abs(jacobian - slopes).max() > 1e-3 * np.abs(slopes).max():
                wrong.append(model)
    return wrong


def _require_dependence_on_data(run: Runner, fit: Fit) -> None:
    """No solver was seen. That is fine for a home-made one, but not for typed-in numbers."""
    other = conduct(run, Dataset(fit.data.table * [1, 1.1], fit.data.best), FILENAME)
    for model in MODELS:
        if model in fit.parameters and model in other.parameters:
            unmoved = np.array_equal(fit.parameters[model], other.parameters[model])
        else:
            unmoved = fit.curve(model)[0] == other.curve(model)[0] or fit.error(model) > 1
        if not unmoved:
            return
    raise Failure(
        "prob5 runs no solver, and its models do not follow the data when the file changes.",
        "Compute the parameters from the file, each time that prob5 runs.",
        "nothing is fitted",
    ).about(fit.seen)


def check_model(run: Runner, fit: Fit, model: Model) -> None:
    """Judge one model, by its returned parameters or else by its plotted curve."""
    if model is EXPONENTIAL and fit.breakdown:
        outcome = f"raised {fit.breakdown.crash}" if fit.breakdown.crash else "missed the best fit."
        raise Failure(
            f"Your gauss_newton is sound, but on the exponential model it {outcome}",
            "x1 and x3 trade off in this model, so J'J is singular and a plain solve breaks down. "
            "The handout gives two ways round that under Problem 5.",
            "singular normal equations",
        ).about(fit.breakdown)
    tolerance = PARAMETERS if model in fit.parameters else CURVES
    if run.within(tolerance, fit.error(model) * tolerance.limit):
        return
    best = fit.data.squared_error(model, fit.data.best[model.name])
    x = fit.parameters.get(model)
    message = f"No parameters were returned, and no plotted curve is the best {model.name} fit."
    if x is not None:
        message = (
            f"Your {model.name} parameters leave a squared error of "
            f"{fit.data.squared_error(model, x):.6g}; the best fit leaves {best:.6g}."
        )
    raise Failure(message, *_diagnose(fit, model, x)).about(fit.seen)


def _diagnose(fit: Fit, model: Model, x: Array | None) -> tuple[str, str]:
    t, y = fit.data.table.T
    if model in fit.wrong_jacobians:
        return "Compare each column of your Jacobian with finite differences.", "a wrong Jacobian"
    if x is not None and np.array_equal(x, model.guess):
        return "Return what the solver found.", "returns the initial guess"
    if x is not None and model is EXPONENTIAL:
        if np.allclose(model.essentials(x)[0], np.polyfit(t, np.log(y), 1)[0], rtol=1e-4):
            return "Minimize the errors in the population itself.", "fits the logarithm of the data"
        if np.sum((model.curve(x, t) - y)[:8] ** 2) < 1e-4 * np.sum(y[:8] ** 2):
            return "Fit all 16 rows.", "fits only the first rows"
    return "Check the model's formula, the initial guess, and whether the solver converged.", ""


def check_curves(run: Runner, fit: Fit) -> None:
    require_figure(fit.seen)
    if fit.data_points()[0] > 1e-3:
        raise Failure(
            "The figure does not show the data.", "Plot all 16 points.", "data not plotted"
        )
    for model in MODELS:
        if not run.within(CURVES, fit.drawn(model)[0]):
            is_guess = fit.curve(model, model.guess)[0] < CURVES.limit
            raise Failure(
                f"No plotted curve is the fitted {model.name} model.",
                "Evaluate the model at the fitted parameters, over the range of the data.",
                "plots the initial guess" if is_guess else "",
            )
