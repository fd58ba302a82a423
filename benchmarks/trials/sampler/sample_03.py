"""Sampler lab. SciPy wherever it helps."""
import numpy as np
from matplotlib import pyplot
from scipy import linalg as la, signal as sg, stats


def _floats(seq):
    return np.array(seq, dtype=np.float64)


def poly_divide(p, d):
    num, den = _floats(p), _floats(d)
    if den[0] == 0.0:
        raise ValueError("d[0] must be nonzero")
    # multiplying polynomials is convolving their coefficients
    quot, rest = sg.deconvolve(num, den)
    return quot, rest[-(den.size - 1):]


def modes(m, k):
    s = 1 / np.sqrt(_floats(m))
    k = _floats(k)
    main = (k[:-1] + k[1:]) * s**2
    off = -k[1:-1] * s[:-1] * s[1:]
    lam, U = la.eigh_tridiagonal(main, off)
    # highest frequency first
    return np.sqrt(lam)[::-1], (s[:, None] * U)[:, ::-1]


class RunningStats:
    def __init__(self):
        self._seen = []

    def _require(self, how_many):
        if len(self._seen) < how_many:
            raise ValueError(f"need {how_many} value(s), have {len(self._seen)}")

    def add(self, x):
        self._seen.append(float(x))

    def mean(self):
        self._require(1)
        return np.mean(self._seen)

    def variance(self):
        self._require(2)
        return np.var(self._seen, ddof=1)


def _march(step, y0, grid):
    out = [y0]
    for t in grid[:-1]:
        out.append(step(t, out[-1]))
    return _floats(out)


def error_plot(f, exact, T, n):
    h = T / n
    grid = h * np.arange(n + 1)
    truth = _floats([exact(t) for t in grid])
    steppers = {
        "RK2 (midpoint)": lambda t, y: y + h * f(t + h / 2, y + h * f(t, y) / 2),
        "forward Euler": lambda t, y: y + h * f(t, y),
    }
    fig, ax = pyplot.subplots(figsize=(6, 4))
    for name, step in steppers.items():
        err = np.abs(_march(step, truth[0], grid) - truth)
        ax.plot(grid[1:], err[1:], marker="o", ms=3, label=name)
    ax.set(xlabel="$t$", ylabel="$|y_i - y(t_i)|$", yscale="log", title=f"h = {h:.3g}")
    ax.grid(True, which="both", alpha=0.3)
    ax.legend(loc="best")
    return fig


def mean_distance(sides, n):
    box = _floats(sides)
    pts = stats.uniform.rvs(size=(2, n, box.size)) * box
    gaps = pts[0] - pts[1]
    return float(la.norm(gaps) / n)


def divided_differences(x, y):
    if np.unique(x).size != len(x):
        raise ValueError("duplicate nodes")
    # Newton coefficients solve a lower triangular system
    size = len(x)
    basis = np.ones((size, size))
    for j in range(1, size):
        basis[:, j] = basis[:, j - 1] * (x - x[j - 1])
    y[:] = la.solve_triangular(basis, y, lower=True)


def half_life(filename):
    tab = np.genfromtxt(filename, delimiter=",", skip_header=1)
    tab = tab[tab[:, 1] > tab[:, 2]]
    fit = stats.linregress(tab[:, 0], np.log(tab[:, 1] - tab[:, 2]))
    return np.log(0.5) / fit.slope, np.exp(fit.intercept)
