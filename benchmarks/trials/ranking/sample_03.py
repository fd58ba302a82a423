"""Numerical methods, ranking lab. Mostly with loops so I can follow it."""

import math
import numpy as np


def size_of(table, kind):
    n = len(table)
    if kind == "fro":
        total = 0
        for i in range(n):
            for j in range(n):
                total += table[i][j] ** 2
        return math.sqrt(total)
    sums = []
    for i in range(n):
        total = 0
        for j in range(n):
            if kind == "one":
                total += table[j][i]
            else:
                total += table[i][j]
        sums.append(total)
    return max(sums)


def conditioning(A, kind):
    if len(A) != len(A[0]):
        raise ValueError("the matrix has to be square")
    first = size_of(A, kind)
    second = size_of(np.linalg.inv(A), kind)
    return first, first * second


def times(table, vector):
    return np.array([sum(float(t) * v for t, v in zip(row, vector)) for row in table])


def refine(A, b, B, steps):
    if all(entry == 0 for entry in b):
        raise ValueError("b cannot be zero")
    x = times(B, b)
    for step in range(1, steps):
        residual = np.array(b) - times(A, x)
        x = x + times(B, residual)
    residual = np.array(b) - times(A, x)
    top = max(abs(entry) for entry in residual)
    bottom = max(abs(entry) for entry in b)
    return x, np.linalg.cond(A, np.inf) * top / bottom


def pagerank(links, damping, tol=1e-8, maxiter=500):
    if not (0 <= damping < 1):
        raise ValueError("damping is out of range")
    n = len(links)
    totals = [sum(row) for row in links]
    old = [1 / n] * n
    for count in range(1, maxiter + 1):
        new = [(1 - damping) / n] * n
        # every page hands out its share
        for i in range(n):
            for j in range(n):
                chance = links[i][j] / totals[i] if totals[i] else 1 / n
                new[j] += damping * chance * old[i]
        moved = sum(abs(p - q) for p, q in zip(new, old))
        old = new
        if moved < tol:
            return np.array(old), True, count
    return np.array(old), False, maxiter


def compress(A, max_error):
    if not (0 < max_error < 1):
        raise ValueError("max_error is out of range")
    A = np.array(A, dtype=float)
    U, sigma, VT = np.linalg.svd(A)
    built = np.zeros(A.shape)
    for i in range(len(sigma)):
        built = sigma[i] * np.outer(U[:, i], VT[i])
        error = math.sqrt(sum(sigma[i + 1:] ** 2) / sum(sigma ** 2))
        if error <= max_error:
            return built, i + 1, error
