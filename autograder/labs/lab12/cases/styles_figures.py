"""Correct ways to write problems 3 and 5, each named `function__style`."""

import datetime
import random
import time
import timeit
from time import process_time

import matplotlib.pyplot as plt
import numpy as np
from lab12 import bfgs, gauss_newton, newton
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy import optimize as opt
from scipy import special, stats
from scipy.optimize import fmin_bfgs, rosen, rosen_der, rosen_hess


def three_counters():
    return {
        "Newton": lambda x: newton(rosen_der, rosen_hess, x)[2],
        "Quasi-Newton": lambda x: bfgs(rosen_der, x)[2],
        "SciPy": lambda x: len(fmin_bfgs(rosen, x, rosen_der, disp=False, retall=True)[1]),
    }


def timed(function, x, clock=time.time):
    before = clock()
    count = function(x)
    return clock() - before, count


def prob3__lists_scatter_and_no_gradient(N=100):
    times, counts = [[], [], []], [[], [], []]
    for _ in range(N):
        x0 = np.random.random(2) * 6 - 3
        t0 = time.time()
        counts[0].append(newton(rosen_der, rosen_hess, x0, maxiter=1000)[2])
        t1 = time.time()
        counts[1].append(bfgs(rosen_der, x0, maxiter=1000)[-1])
        t2 = time.time()
        counts[2].append(len(opt.fmin_bfgs(rosen, x0, disp=False, retall=True)[1]))
        for column, seconds in zip(times, (t1 - t0, t2 - t1, time.time() - t2), strict=True):
            column.append(seconds)
    for i in range(3):
        plt.scatter(counts[i], times[i], alpha=0.5)
    plt.xscale("log")
    plt.yscale("log")
    plt.xlabel("iterations")
    plt.ylabel("time")
    plt.legend(["newton", "bfgs", "fmin_bfgs"])
    plt.show()


def prob3__point_by_point_with_a_proxy_legend(N=100):
    for _ in range(N):
        x0 = [random.uniform(-3, 3), random.uniform(-3, 3)]
        for colour, count in zip("rgb", three_counters().values(), strict=True):
            seconds, k = timed(count, x0, process_time)
            plt.loglog(1000 * seconds, k, colour + ".")
    patches = [Patch(color=c, label=name) for c, name in zip("rgb", three_counters(), strict=True)]
    plt.legend(handles=patches)
    plt.gca().set(xlabel="ms", ylabel="steps")
    plt.savefig("plots/study.png", dpi=600)
    plt.close()


def prob3__minimize_nanoseconds_and_no_pyplot(N=100):
    methods = three_counters()
    methods["SciPy"] = lambda x: opt.minimize(rosen, x, method="BFGS", jac=rosen_der).nit
    starts = stats.uniform(-3, 6).rvs((N, 2))
    figure = Figure()
    ax = figure.add_subplot(xscale="log", yscale="log", xlabel="ns", ylabel="iterations")
    for name, count in methods.items():
        ax.plot(
            *np.array([timed(count, x, time.perf_counter_ns) for x in starts]).T, "x", label=name
        )
    figure.legend()
    figure.savefig("study.pdf")


def prob3__timeit_repeats(N=100):
    starts = np.random.RandomState().uniform(-3, 3, (N, 2))
    for name, count in three_counters().items():
        best = [
            min(timeit.repeat(lambda c=count, x=x: c(x), number=4, repeat=3)) / 4 for x in starts
        ]
        plt.loglog([count(x) for x in starts], best, "o", mfc="none", label=name)
    plt.xlabel("iterations")
    plt.ylabel("seconds")
    plt.legend()
    plt.savefig("study.png")
    plt.clf()


def prob3__datetime_and_one_scatter(N=100):
    rng, rows = random.Random(), []
    for _ in range(N):
        x0 = (rng.uniform(-3, 3), rng.uniform(-3, 3))
        for code, count in enumerate(three_counters().values()):
            took, k = timed(count, x0, datetime.datetime.now)
            rows.append((took.total_seconds(), k, code))
    seconds, counts, codes = zip(*rows, strict=True)
    dots = plt.scatter(seconds, counts, c=codes, cmap="viridis")
    plt.loglog()
    plt.legend(dots.legend_elements()[0], list(three_counters()))
    plt.xlabel("s")
    plt.ylabel("k")


def prob3__own_derivatives_warm_up_and_converged_only(N=100):
    def gradient(v):
        x, y = v
        return np.array([400 * x**3 - 400 * x * y + 2 * x - 2, 200 * (y - x**2)])

    def hessian(v):
        return np.array([[1200 * v[0] ** 2 - 400 * v[1] + 2, -400 * v[0]], [-400 * v[0], 200]])

    def scipys(x):
        steps = []
        fmin_bfgs(rosen, x, fprime=gradient, disp=0, callback=lambda x: steps.append(x))
        return x, True, len(steps)

    methods = {
        "Newton": lambda x: newton(Df=gradient, D2f=hessian, x0=x),
        "BFGS": lambda x: bfgs(Df=gradient, x0=x, maxiter=100),
        "fmin_bfgs": scipys,
    }
    starts = np.random.default_rng(5).uniform(-3, 3, (N, 2))
    for name, method in methods.items():
        method(np.array([0.5, 0.5]))
        runs = [timed(method, x.copy(), time.monotonic) for x in starts]
        kept = [(seconds, k) for seconds, (_, converged, k) in runs if converged]
        plt.loglog([s for s, _ in kept], [k for _, k in kept], "s", label=name)
    plt.gca().set(xlabel="time", ylabel="count")
    plt.legend()


def prob3__a_panel_each_with_medians(N=100):
    starts = np.column_stack([np.random.uniform(-3, 3, N), np.random.uniform(-3, 3, N)])
    figure, panels = plt.subplots(1, 3, sharey=True, figsize=(12, 4))
    for i, (name, count) in enumerate(three_counters().items()):
        points = np.array([timed(count, x, timeit.default_timer) for x in starts])
        panels[i].loglog(*points.T, "o", color=f"C{i}", label=name)
        panels[i].plot(*np.median(points, axis=0), "k*")
        panels[i].axhline(points[:, 1].mean())
    figure.supxlabel("seconds")
    figure.supylabel("iterations")
    figure.legend()
    plt.tight_layout()
    plt.show()


def prob3__rounded_microseconds_and_errorbar(N=100):
    starts = [3 * (2 * np.random.rand(2) - 1) for _ in range(N)]
    for name, count in three_counters().items():
        runs = [timed(count, x) for x in starts]
        plt.errorbar([round(1e6 * s) for s, _ in runs], [k for _, k in runs], fmt="^", label=name)
    plt.semilogx()
    plt.semilogy()
    plt.gca().set(xlabel="µs", ylabel="iterations")
    plt.legend()
    plt.show(block=False)
    plt.pause(30)


def prob3__sorted_pairs_and_a_legend_that_mentions_scipy(N=100):
    starts = np.random.uniform(-3, 3, (N, 2))
    solvers = {
        "Newton, without SciPy": lambda x: newton(rosen_der, rosen_hess, x)[2],
        "my BFGS (SciPy's derivatives)": lambda x: bfgs(rosen_der, x)[2],
        "library": lambda x: len(fmin_bfgs(rosen, x, rosen_der, retall=True)[1]),
    }
    for name, solver in solvers.items():
        runs = []
        for x in starts:
            began = time.monotonic()
            runs.append((solver(x), time.monotonic() - began))
        plt.loglog(*zip(*sorted(runs), strict=True), ".", label=name)
    plt.gca().set(xlabel="iterations", ylabel="seconds")
    plt.legend()


def exponential_model(t, a, b, c):
    return a * np.exp(b * (t + c))


def logistic_model(t, a, b, c):
    return a * special.expit(b * (t + c))


GUESSES = {exponential_model: [1.5, 0.4, 2.5], logistic_model: [150, 0.4, -15]}


def finish_census_plot(ax):
    ax.set(xlabel="time", ylabel="population")
    ax.legend()


def prob5__curve_fit_in_years_and_people(filename="population.npy"):
    t, y = np.load(filename).T
    fits = [opt.curve_fit(model, t, y, guess)[0] for model, guess in GUESSES.items()]
    plt.scatter(1790 + 10 * t, y * 1e6, label="data")
    grid = np.linspace(-2, 25, 5000)
    for model, x in zip(GUESSES, fits, strict=True):
        plt.plot(1790 + 10 * grid, 1e6 * model(grid, *x), label=model.__name__)
    finish_census_plot(plt.gca())
    return fits


def prob5__gauss_newton_for_the_logistic_model(filename="population.npy"):
    data = np.load(filename)
    t, y = data[:, 0], data[:, 1]

    def J(x):
        e = np.exp(-x[1] * (t + x[2]))
        return np.array([1 + e, x[0] * e * (t + x[2]), x[0] * e * x[1]]).T / (1 + e)[:, None] ** 2

    second = gauss_newton(J, lambda x: logistic_model(t, *x) - y, (150, 0.4, -15))[0]
    first = opt.leastsq(lambda x: y - exponential_model(t, *x), (1.5, 0.4, 2.5))[0]
    plt.semilogy(t, y, "k*", t, exponential_model(t, *first), t, logistic_model(t, *second))
    plt.legend(["census", "exp", "logistic"])
    plt.xlabel("t")
    plt.ylabel("y")
    plt.show()
    return first, second


def prob5__least_squares_bars_and_a_residual_panel(filename="population.npy"):
    t, y = np.load(filename).T
    fits = [opt.least_squares(lambda x, m=m: m(t, *x) - y, x0).x for m, x0 in GUESSES.items()]
    top, bottom = plt.subplots(2)[1]
    top.bar(t, y, label="census")
    for model, x in zip(GUESSES, fits, strict=True):
        top.plot(t, model(t, *x), "o-", label="fit " + model.__name__)
        bottom.stem(t, model(t, *x) - y)
    finish_census_plot(top)
    return np.array(fits)


def prob5__nelder_mead_and_rounded_lists(filename="population.npy"):
    with open(filename, "rb") as file:
        t, y = np.load(file).T
    fits = []
    for model, guess in GUESSES.items():
        x = opt.fmin(lambda x, m=model: np.sum((m(t, *x) - y) ** 2), guess, disp=False, maxfun=5000)
        fits.append([round(float(value), 4) for value in x])
        plt.plot(np.arange(0, 16, 0.5), model(np.arange(0, 16, 0.5), *x), label=model.__name__)
    for point in zip(t, y, strict=True):
        plt.plot(*point, "ko")
    finish_census_plot(plt.gca())
    plt.savefig("census.png")
    plt.cla()
    return tuple(fits)


def prob5__two_parameter_exponential(filename="population.npy"):
    t, y = np.load(filename).T
    (size, rate), _, _ = gauss_newton(
        lambda x: np.column_stack([np.exp(x[1] * t), x[0] * t * np.exp(x[1] * t)]),
        lambda x: x[0] * np.exp(x[1] * t) - y,
        np.array([1.5 * np.e, 0.4]),
        maxiter=100,
    )
    second = opt.leastsq(lambda x: logistic_model(t, *x) - y, [150, 0.4, -15])[0]
    ax = plt.figure().gca()
    ax.errorbar(t * 10, y * 1000, yerr=500, fmt="o", label="counted")
    ax.plot(t * 10, 1000 * size * np.exp(rate * t), label="first model")
    ax.plot(t * 10, 1000 * logistic_model(t, *second), label="second model")
    finish_census_plot(ax)
    plt.close("all")
    return (size, rate, 0), second


def prob5__dates_on_the_axis(filename="population.npy"):
    t, y = np.load(filename).T
    dates = [datetime.date(1790 + 10 * int(decade), 1, 1) for decade in t]
    fits = [opt.curve_fit(model, t, y, guess)[0] for model, guess in GUESSES.items()]
    plt.scatter(dates, y, label="census")
    for model, x in zip(GUESSES, fits, strict=True):
        plt.plot(dates, model(t, *x), label=model.__name__)
    finish_census_plot(plt.gca())
    return fits


def prob5__own_damped_solver(filename="population.npy"):
    t, y = np.load(filename).T
    plt.plot(t, y, ".", label="data")
    fits = []
    for model, guess in GUESSES.items():
        x = np.array(guess, float)
        for _ in range(60):
            J = np.column_stack([model(t, *(x + h)) - model(t, *(x - h)) for h in 1e-6 * np.eye(3)])
            x = x - np.linalg.lstsq(J / 2e-6, model(t, *x) - y, rcond=1e-8)[0] / 2
        fits.append(x)
        plt.plot(t, model(t, *x), label=f"{model.__name__} {x.round(2)}")
    finish_census_plot(plt.gca())
    return fits[0], fits[1]


def prob5__falls_back_on_scipy(filename="population.npy"):
    t, y = np.load(filename).T

    def J(x):
        e = np.exp(x[1] * (t + x[2]))
        return np.column_stack([e, x[0] * (t + x[2]) * e, x[0] * x[1] * e])

    fits = [opt.curve_fit(model, t, y, guess)[0] for model, guess in GUESSES.items()]
    try:
        x, converged, _ = gauss_newton(J, lambda x: exponential_model(t, *x) - y, [1.5, 0.4, 2.5])
        is_as_good = np.allclose(exponential_model(t, *x), exponential_model(t, *fits[0]), 1e-4)
        fits[0] = x if converged and is_as_good else fits[0]
    except (np.linalg.LinAlgError, ValueError):
        print("singular, as the handout warned")
    plt.plot(t, y, "o", label="census")
    for model, x in zip(GUESSES, fits, strict=True):
        plt.plot(np.linspace(0, 15), model(np.linspace(0, 15), *x), label=model.__name__)
    finish_census_plot(plt.gca())
    return fits
