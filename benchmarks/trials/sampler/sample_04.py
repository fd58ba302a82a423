import matplotlib.pyplot as plt
import numpy as np


def poly_divide(p, d):
    """Return (quotient, remainder), highest power first. Leave p and d unchanged."""
    if d[0] == 0:
        raise ValueError("cant divide")
    r = np.array(p)
    q = []
    for i in range(len(p) - len(d) + 1):
        c = r[i] / d[0]
        q.append(c)
        for j in range(len(d)):
            r[i + j] = r[i + j] - c * d[j]
    r = r[len(q):]
    r = np.trim_zeros(r, "f")
    return np.array(q), r


def modes(m, k):
    """Return (omega, V), with the modes in the columns of V, in any order and scaling."""
    n = len(m)
    K = np.zeros([n, n])
    for i in range(n):
        for j in range(n):
            if i == j:
                K[i, j] = k[i] + k[i + 1]
            elif abs(i - j) == 1:
                K[i, j] = -k[max(i, j)]
    w, v = np.linalg.eig(np.linalg.solve(np.diag(m), K))
    omega = w.real
    V = np.zeros([n, n])
    for j in range(n):
        V[:, j] = v[j].real
    return omega, V


class RunningStats:
    """The mean and sample variance of a stream of numbers."""

    def __init__(self):
        """Start with no numbers."""
        self.first = None
        self.N = 0
        self.s1 = 0.0
        self.s2 = 0.0

    def add(self, x):
        """Take in one number."""
        if self.first is None:
            self.first = x
        # measure everything from the first number so the sums stay small
        u = x - self.first
        self.N += 1
        self.s1 += u
        self.s2 += u ** 2

    def mean(self):
        """Return the mean. Raise ValueError if there are no numbers."""
        if self.N < 1:
            raise ValueError("no numbers")
        return self.first + self.s1 / self.N

    def variance(self):
        """Return the sample variance. Raise ValueError if there are fewer than two numbers."""
        if self.N <= 1:
            raise ValueError("too few numbers")
        return (self.s2 - self.s1 ** 2 / self.N) / (self.N - 1)


def error_plot(f, exact, T, n):
    """Plot the errors of Euler's method and the midpoint method against t, on a log error axis."""
    h = T / n
    ts = [h * (i + 1) for i in range(n)]
    y = exact(0)
    # euler
    E = []
    for i in range(n):
        y = y + h * f(i * h, y)
        E.append(abs(y - exact(ts[i])))
    # midpoint
    M = []
    for i in range(n):
        k1 = f(i * h, y)
        y = y + h * f(i * h + h / 2, y + h / 2 * k1)
        M.append(abs(y - exact(ts[i])))
    plt.loglog(ts, E, label="Euler")
    plt.loglog(ts, M, label="Midpoint")
    plt.xlabel("t")
    plt.ylabel("Error")
    plt.legend()
    plt.show()


def mean_distance(sides, n):
    """Estimate the mean distance between two uniform points of the box, from n pairs."""
    sq = np.zeros(n)
    for s in sides:
        sq = sq + (s * np.random.rand(n) - s * np.random.rand(n)) ** 2
    return np.sum(np.sqrt(sq)) / n


def divided_differences(x, y):
    """Overwrite y with Newton's divided differences. Leave x unchanged, and return nothing."""
    n = len(x)
    if len(set(x)) != n:
        raise ValueError("x values are the same")
    table = np.zeros([n, n])
    table[:, 0] = y
    for j in range(1, n):
        for i in range(n - j):
            top = table[i + 1, j - 1] - table[i, j - 1]
            table[i, j] = top / (x[i + 1] - x[i])
    y = table[0, :]


def half_life(filename):
    """Return (half-life, net count at t = 0) from a file of time,count,background."""
    data = np.loadtxt("data/decay.csv", delimiter=",", skiprows=1)
    t = []
    lnN = []
    for row in data:
        net = row[1] - row[2]
        if net > 0:
            t.append(row[0])
            lnN.append(np.log10(net))
    coeffs = np.polyfit(t, lnN, 1)
    return -np.log(2) / coeffs[0], np.exp(coeffs[1])
