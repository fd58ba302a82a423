import matplotlib.pyplot as plt
import numpy as np


def poly_divide(p, d):
    """Return (quotient, remainder), highest power first. Leave p and d unchanged."""
    if d[0] == 0:
        raise ValueError("the leading coefficient of d is 0")
    r = np.array(p, dtype=float)
    d = np.asarray(d, dtype=float)
    q = np.zeros(len(r) - len(d) + 1)
    for i in range(len(q)):
        q[i] = r[i] / d[0]
        r[i : i + len(d)] -= q[i] * d
    return q, r[len(q) :]


def modes(m, k):
    """Return (omega, V), with the modes in the columns of V, in any order and scaling."""
    K = np.diag(k[:-1] + k[1:])
    K = K - np.diag(k[1:-1], 1) - np.diag(k[1:-1], -1)
    s = 1 / np.sqrt(m)
    values, U = np.linalg.eigh(K * np.outer(s, s))
    V = s[:, None] * U
    return np.sqrt(values), V


class RunningStats:
    """The mean and sample variance of a stream of numbers."""

    def __init__(self):
        """Start with no numbers."""
        self.n = 0
        self.centre = 0.0
        self.squares = 0.0

    def add(self, x):
        """Take in one number."""
        self.n += 1
        delta = x - self.centre
        self.centre += delta / self.n
        self.squares += delta * (x - self.centre)

    def mean(self):
        """Return the mean. Raise ValueError if there are no numbers."""
        if self.n < 1:
            raise ValueError("no numbers")
        return self.centre

    def variance(self):
        """Return the sample variance. Raise ValueError if there are fewer than two numbers."""
        if self.n < 2:
            raise ValueError("fewer than two numbers")
        return self.squares / (self.n - 1)


def error_plot(f, exact, T, n):
    """Plot the errors of Euler's method and the midpoint method against t, on a log error axis."""
    h = T / n
    u = v = exact(0.0)
    times, euler, midpoint = [], [], []
    for i in range(n):
        t = i * h
        u = u + h * f(t, u)
        v = v + h * f(t + h / 2, v + h / 2 * f(t, v))
        times.append(t + h)
        euler.append(abs(u - exact(t + h)))
        midpoint.append(abs(v - exact(t + h)))
    plt.semilogy(times, euler, "o-", label="Euler")
    plt.semilogy(times, midpoint, "s-", label="midpoint")
    plt.xlabel("t")
    plt.ylabel("absolute error")
    plt.legend()
    plt.show()


def mean_distance(sides, n):
    """Estimate the mean distance between two uniform points of the box, from n pairs."""
    rng = np.random.default_rng()
    sides = np.asarray(sides, dtype=float)
    a = rng.random((n, len(sides))) * sides
    b = rng.random((n, len(sides))) * sides
    distances = np.sqrt(np.sum((a - b) ** 2, axis=1))
    return distances.mean()


def divided_differences(x, y):
    """Overwrite y with Newton's divided differences. Leave x unchanged, and return nothing."""
    n = len(x)
    if len(set(x)) < n:
        raise ValueError("the nodes must be distinct")
    for j in range(1, n):
        for i in range(n - 1, j - 1, -1):
            y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - j])


def half_life(filename):
    """Return (half-life, net count at t = 0) from a file of time,count,background."""
    table = np.loadtxt(filename, delimiter=",", skiprows=1)
    t = table[:, 0]
    net = table[:, 1] - table[:, 2]
    keep = net > 0
    b, a = np.polyfit(t[keep], np.log(net[keep]), 1)
    return -np.log(2) / b, np.exp(a)
