import matplotlib.pyplot as plt
import numpy as np
from scipy.linalg import eigh


def poly_divide(p, d):
    """Return (quotient, remainder), highest power first. Leave p and d unchanged."""
    if d[0] == 0:
        raise ValueError("leading coefficient of the divisor is zero")
    work = np.array(p, dtype=float)
    divisor = np.array(d, dtype=float)
    n_quot = len(p) - len(d) + 1
    quotient = np.zeros(n_quot)
    for i in range(n_quot):
        quotient[i] = work[i] / divisor[0]
        work[i:i + len(d)] -= quotient[i] * divisor
    return quotient, work[n_quot:]


def modes(m, k):
    """Return (omega, V), with the modes in the columns of V, in any order and scaling."""
    inner = k[1:-1]
    K = np.diag(k[:-1] + k[1:]) - np.diag(inner, 1) - np.diag(inner, -1)
    omega_sq, V = eigh(K, np.diag(m))
    return np.sqrt(omega_sq), V


class RunningStats:
    """The mean and sample variance of a stream of numbers."""

    def __init__(self):
        self.n = 0
        self.xbar = 0.0
        self.S = 0.0

    def add(self, x):
        self.n += 1
        delta = x - self.xbar
        self.xbar += delta / self.n
        self.S += delta * (x - self.xbar)

    def mean(self):
        if self.n == 0:
            raise ValueError("no numbers yet")
        return self.xbar

    def variance(self):
        if self.n < 2:
            raise ValueError("need at least two numbers")
        return self.S / (self.n - 1)


def error_plot(f, exact, T, n):
    """Plot the errors of Euler's method and the midpoint method against t, on a log error axis."""
    h = T / n
    t = np.linspace(0, T, n + 1)
    y_euler = np.zeros(n + 1)
    y_mid = np.zeros(n + 1)
    y_euler[0] = y_mid[0] = exact(0)
    for i in range(n):
        y_euler[i + 1] = y_euler[i] + h * f(t[i], y_euler[i])
        y_half = y_mid[i] + 0.5 * h * f(t[i], y_mid[i])
        y_mid[i + 1] = y_mid[i] + h * f(t[i], y_half)
    y_true = np.array([exact(ti) for ti in t])

    plt.figure()
    plt.semilogy(t[1:], np.abs(y_euler - y_true)[1:], label="Euler")
    plt.semilogy(t[1:], np.abs(y_mid - y_true)[1:], label="Midpoint")
    plt.xlabel("t")
    plt.ylabel("absolute error")
    plt.legend()
    plt.show()


def mean_distance(sides, n):
    """Estimate the mean distance between two uniform points of the box, from n pairs."""
    rng = np.random.default_rng()
    first = rng.uniform(0, sides, size=(n, len(sides)))
    second = rng.uniform(0, sides, size=(n, len(sides)))
    return np.linalg.norm(first - second, axis=1).mean()


def divided_differences(x, y):
    """Overwrite y with Newton's divided differences. Leave x unchanged, and return nothing."""
    if np.any(np.diff(x) == 0):
        raise ValueError("nodes must be distinct")
    for order in range(1, len(x)):
        y[order:] = (y[order:] - y[order - 1:-1]) / (x[order:] - x[:-order])


def half_life(filename):
    """Return (half-life, net count at t = 0) from a file of time,count,background."""
    time, count, background = np.loadtxt(filename, delimiter=",", skiprows=1, unpack=True)
    net = count - background
    keep = net > 0
    b, a = np.polyfit(time[keep], np.log(net[keep]), 1)
    return -np.log(2) / b, np.exp(a)


if __name__ == "__main__":
    print(poly_divide([1, 0, -1], [1, 1]))
    print(half_life("data/decay.csv"))
