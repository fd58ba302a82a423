from fractions import Fraction

import matplotlib.pyplot as plt
from numpy import argsort, array, diag, exp, log, loadtxt, outer, sqrt, zeros
from numpy.linalg import eigh, solve
from numpy.random import RandomState


def poly_divide(p, d):
    '''Recursive: take off the leading term, then divide what is left.'''
    if d[0] == 0:
        raise ValueError('bad divisor')
    if len(p) < len(d):
        return array([]), array(p, float)
    head = p[0] / d[0]
    shifted = zeros(len(p))
    shifted[:len(d)] = d
    tail, remainder = poly_divide((array(p, float) - head * shifted)[1:], d)
    return array([head, *tail]), remainder


def modes(m, k):
    '''Symmetric eigenproblem for M^(-1/2) K M^(-1/2).'''
    coupling = diag(k[1:len(m)], 1)
    K = diag(k[1:] + k[:-1]) - coupling - coupling.T
    weighted = K / sqrt(outer(m, m))
    squares, vectors = eigh(weighted)
    return sqrt(squares), vectors


class RunningStats:
    '''Power sums held as exact fractions, so there is no rounding.'''

    def __init__(self):
        self.sums = {0: 0, 1: Fraction(0), 2: Fraction(0)}

    def add(self, x):
        value = Fraction(float(x))
        for power in self.sums:
            self.sums[power] += value ** power

    def mean(self):
        if self.sums[0] == 0:
            raise ValueError('no data')
        return float(self.sums[1] / self.sums[0])

    def variance(self):
        n, first, second = self.sums.values()
        if n < 2:
            raise ValueError('not enough data')
        return float((second - first * first / n) / (n - 1))


def euler_step(f, t, y, h):
    return y + h * f(t, y)


def midpoint_step(f, t, y, h):
    start_slope = f(t, y)
    end_slope = f(t + h, y + h * start_slope)
    return y + h * (start_slope + end_slope) / 2


def error_plot(f, exact, T, n):
    h = T / n
    figure, panel = plt.subplots()
    for method in (euler_step, midpoint_step):
        y, history = exact(0), {}
        for i in range(1, n + 1):
            y = method(f, (i - 1) * h, y, h)
            history[i * h] = abs(y - exact(i * h))
        panel.semilogy(list(history), list(history.values()), label=method.__name__)
    panel.set_xlabel('t')
    panel.set_ylabel('abs. error')
    panel.legend()


def mean_distance(sides, n):
    state = RandomState(0)
    shape = (n, len(sides))
    start = state.random_sample(shape) * max(sides)
    end = state.random_sample(shape) * max(sides)
    lengths = sqrt((end - start) ** 2).sum(axis=1)
    return lengths.mean()


def divided_differences(x, y):
    order = argsort(x)
    nodes, column = x[order], y[order]
    if len(set(nodes)) != len(nodes):
        raise ValueError('equal nodes')
    for j in range(len(nodes)):
        y[j] = column[0]
        column = (column[1:] - column[:-1]) / (nodes[j + 1:] - nodes[:-j - 1])


def half_life(filename):
    '''Normal equations, with the decay constant as the second unknown.'''
    usable = [row for row in loadtxt(filename, delimiter=',', skiprows=1) if row[1] > row[2]]
    A = array([[1.0, -t] for t, _, _ in usable])
    rhs = array([log(c - bg) for _, c, bg in usable])
    log_start, decay = solve(A.T @ A, A.T @ rhs)
    return float(log(2) / decay), float(exp(log_start))


if __name__ == '__main__':
    q, r = poly_divide([2, 3, 0, 5], [2, 1])
    print('q =', q, 'r =', r)
    print('unit interval:', mean_distance([1], 20000))
