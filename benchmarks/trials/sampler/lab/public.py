import numpy as np

from autograder.author import problem


def shapes(result):
    omega, V = result[0][np.argsort(result[0])], result[1][:, np.argsort(result[0])]
    return {"the sorted frequencies": omega, "the modes, scaled to begin with 1": V / V[0]}


def fed(stats, values):
    for x in values:
        stats.add(x)
    return stats


def refuses(method):
    try:
        method()
    except ValueError:
        return True
    return False


div = problem(
    "Polynomial division",
    "poly_divide",
    keeps_arguments=True,
    forbid=["numpy.polydiv", "numpy.poly1d", "numpy.polynomial", "scipy.signal"],
)
div.agrees(
    "Divides a quartic by a quadratic.", np.array([3.0, -2, 5, 1.5, -7]), np.array([2.0, 1, -3])
)
div.agrees("Divides lists of integers.", [5, 3, -4, 7], [2, -3])
mod = problem("Normal modes", "modes")
mod.agrees(
    "Finds the modes of three masses.",
    np.array([1.5, 2, 0.7]),
    np.array([3, 1.2, 2.5, 4]),
    key=shapes,
)
mod.agrees(
    "Finds the modes of two masses.", np.array([2.5, 0.8]), np.array([1.3, 2, 5]), key=shapes
)
run = problem("Running statistics", "RunningStats")


@run.scenario(2)
def follows_a_stream(RunningStats):
    """Follows two streams, and goes on after being asked."""
    a, b = fed(RunningStats(), [2.5, -1.2, 4.1]), fed(RunningStats(), [7, 12])
    return a.mean(), a.variance(), b.mean(), b.variance(), fed(a, [9.3, 0.4]).variance(), a.mean()


plot = problem("Errors of two ODE methods", "error_plot")
plot.plots(
    "Plots the errors for y' = ty.", lambda t, y: t * y, lambda t: 2 * np.exp(t * t / 2), 1.5, 8
)
dist = problem("Mean distance in a box", "mean_distance")
dist.estimates("Estimates a rectangle.", [2.0, 3.5], 20_000)
dist.estimates("Estimates a brick.", [1.5, 4.0, 7.0], 20_000)
dd = problem("Divided differences", "divided_differences", keeps_arguments=True)
dd.agrees(
    "Works in place on four nodes.", np.array([0.5, 1.2, 2, 3.5]), np.array([2.3, -1.1, 0.7, 4.2])
)
dd.raises(
    "Rejects a repeated node.", ValueError, np.array([0.5, 2, 0.5]), np.array([2.3, -1.1, 0.7])
)
half = problem("Half-life", "half_life")
half.agrees("Fits the given file.", "data/decay.csv")
