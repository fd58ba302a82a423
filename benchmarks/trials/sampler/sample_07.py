# %% imports
import numpy as np
import scipy.linalg
import matplotlib.pyplot as plt


# %% Problem 1
def poly_divide(p, d):
    if d[0] == 0:
        raise ValueError("Divisor must not start with 0")
    # synthetic division: q and r end up side by side in one row
    row = list(map(float, p))
    cut = len(p) - (len(d) - 1)
    for pos in range(cut):
        lead = row[pos]
        for off, coef in enumerate(d[1:], start=1):
            row[pos + off] -= lead * coef
    return row[:cut], row[cut:]


# %% Problem 2
def stiffness(k):
    size = len(k) - 1
    full = np.zeros((size + 2, size + 2))  # the two walls count as nodes
    for s, ks in enumerate(k):
        full[s:s + 2, s:s + 2] += ks * np.array([[1, -1], [-1, 1]])
    return full[1:-1, 1:-1]


def modes(m, k):
    # flexibility form: M v = (1 / omega^2) K v
    mu, shapes = scipy.linalg.eig(np.diag(m), stiffness(k))
    return mu.real ** -0.5, 10 * shapes.real


# %% Problem 3
class RunningStats:

    def __init__(self):
        self.k, self.mu, self.m2 = 0, 0.0, 0.0

    def add(self, x):
        self.k += 1
        step = x - self.mu
        self.mu += step / self.k
        self.m2 += step ** 2

    def mean(self):
        if not self.k:
            raise ValueError("Stream is empty")
        return self.mu

    def variance(self):
        if self.k < 2:
            raise ValueError("Stream is too short")
        self.m2 /= self.k - 1
        return self.m2


# %% Problem 4
def error_plot(f, exact, T, n):
    h = T / n
    tt = np.linspace(0, T, n)
    eul, mid = [exact(0)], [exact(0)]
    for t in tt[:-1]:
        eul.append(eul[-1] + h * f(t, eul[-1]))
        guess = mid[-1] + h / 2 * f(t, mid[-1])
        mid.append(mid[-1] + h * f(t + h / 2, guess))
    ref = np.vectorize(exact, otypes=[float])(tt)

    _, ax = plt.subplots()
    for sol, tag in [(eul, "Euler"), (mid, "Midpoint")]:
        gap = ref - np.array(sol)
        ax.semilogy(tt[1:], gap[1:], label=tag)
    ax.set_xlabel("Time t")
    ax.set_ylabel("Error")
    plt.show()


# %% Problem 5
def mean_distance(sides, n):
    gen = np.random.Generator(np.random.Philox(2718))
    # box centred on the origin; axes are (dimension, pair, end of the pair)
    cloud = (gen.random((len(sides), n, 2)) - 0.5) * np.reshape(sides, (-1, 1, 1))
    sep = cloud[..., 1] - cloud[..., 0]
    return np.average(np.sqrt(np.einsum("ij,ij->j", sep, sep)))


# %% Problem 6
def divided_differences(x, y):
    # after pass j, y[i] is f[x_0, ..., x_j, x_i] for every i > j
    for j in range(len(x) - 1):
        spans = x[j + 1:] - x[j]
        if not spans.all():
            raise ValueError("Nodes must be different")
        y[j + 1:] -= y[j]
        y[j + 1:] /= spans


# %% Problem 7
def half_life(filename):
    raw = np.loadtxt(filename, delimiter=",", skiprows=1)
    t, signal = raw[:, 0], raw[:, 1] - raw[:, 2]
    signal = np.clip(signal, 1, None)
    design = np.column_stack([np.ones_like(t), t])
    a, b = np.linalg.lstsq(design, np.log(signal), rcond=None)[0]
    return -np.log(2) / b, a
