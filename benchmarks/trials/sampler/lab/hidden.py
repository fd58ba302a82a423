from public import dd, dist, div, fed, half, mod, np, plot, refuses, run, shapes

div.agrees("Keeps a leading zero in the remainder.", [2.0, 3, 8, 11], [2.0, 3, 8])
div.raises("Rejects a leading zero in d.", ValueError, [3.0, 2, 5], [0.0, 2])
mod.agrees(
    "Finds the modes of five masses.",
    np.array([1.5, 2, 0.7, 3, 1.1]),
    np.array([3, 1.2, 2.5, 4, 2.2, 1.7]),
    key=shapes,
)


@run.scenario(rtol=1e-5)
def hard_cases(RunningStats):
    """Survives a large offset, and refuses too few numbers."""
    return (
        fed(RunningStats(), [1e8 + 0.3, 1e8 + 1.7, 1e8 - 2.2]).variance(),
        refuses(RunningStats().mean),
        refuses(fed(RunningStats(), [3.5]).variance),
    )


plot.plots(
    "Plots the errors for a decay.",
    lambda t, y: t - 2 * y,
    lambda t: t / 2 - 0.25 + 3 * np.exp(-2 * t),
    2.0,
    12,
)
dist.estimates("Estimates a box in five dimensions.", [3, 1, 2, 6, 4], 20_000)
dd.agrees(
    "Works on unsorted nodes.",
    np.array([2, -1, 0.4, 3.1, 1.3, -2.5]),
    np.array([1.7, 3.2, -0.6, 2.4, 5.5, -1.9]),
)
half.agrees("Fits another file.", "hidden_data/decay2.csv")
half.mistake(
    "the raw counts were fitted, with no background taken off",
    "table[:, 1] - table[:, 2]",
    "table[:, 1]",
    cost=3,
)
