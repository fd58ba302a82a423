"""Correct ways to write problems 1, 2 and 4, each named `function__style`."""

import itertools
from collections import namedtuple

import numpy as np
import scipy.linalg as la
import scipy.sparse.linalg
from numpy.linalg import solve as backslash
from scipy import optimize

Answer = namedtuple("Answer", "x converged iterations")


def newton__old_gradient_tested_after_the_step(Df, D2f, x0, tol=1e-5, maxiter=15):
    converged = False
    for i in range(maxiter):  # noqa: B007
        g = Df(x0)
        x0 = x0 - la.solve(D2f(x0), g)
        if la.norm(g, np.inf) < tol:
            converged = True
            break
    return x0, converged, i + 1


def newton__new_gradient_tested_after_the_step(Df, D2f, x0, maxiter=100, tol=1e-8):
    x = np.array(x0, float)
    g = Df(x)
    for k in range(1, maxiter + 1):
        x -= backslash(D2f(x), g)
        g = Df(x)
        if max(abs(g)) < tol:
            return [x, True, k]
    return [x, False, maxiter]


def newton__recursive(Df, D2f, x0, tol=1e-5, maxiter=20, done=0):
    g = Df(x0)
    if np.all(np.abs(g) < tol) or done == maxiter:
        return np.asarray(x0), np.all(np.abs(g) < tol), np.int64(done)
    x1 = x0 - la.lu_solve(la.lu_factor(D2f(x0)), g)
    return newton__recursive(Df, D2f, x1, tol, maxiter, done + 1)


def newton__own_elimination_on_lists(Df, D2f, x0, tol=1e-5, maxiter=20):
    x, n = [float(v) for v in x0], len(x0)
    for k in itertools.count():
        g = list(Df(x))
        if all(abs(v) < tol for v in g) or k == maxiter:
            return x, all(abs(v) < tol for v in g), k
        rows = [[*row, b] for row, b in zip(D2f(x), g, strict=True)]
        for j in range(n):
            rows[j:] = sorted(rows[j:], key=lambda row, j=j: -abs(row[j]))
            for i in set(range(n)) - {j}:
                ratio = rows[i][j] / rows[j][j]
                rows[i] = [a - ratio * b for a, b in zip(rows[i], rows[j], strict=True)]
        x = [x[i] - rows[i][n] / rows[i][i] for i in range(n)]


def newton__generator_and_qr(Df, D2f, x0, tol=1e-5, maxiter=20):
    def iterates(x):
        while True:
            g = Df(x)
            yield x, np.abs(g).max() < tol
            Q, R = np.linalg.qr(D2f(x))
            x = x - la.solve_triangular(R, Q.T @ g)

    for k, (x, small) in enumerate(iterates(np.asarray(x0))):
        if small or k >= maxiter:
            return Answer(x, small, k)


def newton__history_prints_and_the_word_inv(Df, D2f, x0, tol=1e-5, maxiter=20):
    history, size = [np.array(x0)], np.inf
    while len(history) <= maxiter and not size < tol:
        g = Df(history[-1])
        inv_times_g = np.linalg.lstsq(D2f(history[-1]), g, rcond=None)[0]  # not inv(H) @ g
        history.append(history[-1] - inv_times_g)
        size = np.abs(g).max()
        print("step", len(history), history[-1])
    return history[-1], size < tol, len(history) - 1


def newton__column_vectors(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.reshape(x0, (-1, 1)) * 1.0
    for k in range(maxiter + 1):
        g = np.reshape(Df(x.ravel()), (-1, 1))
        if abs(g).max() < tol:
            return x.ravel(), True, k
        if k < maxiter:
            x = x + np.linalg.solve(np.matrix(D2f(x.ravel())), -g)
    return x.ravel(), False, maxiter


def newton__fallback_that_never_runs(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.array(x0, dtype=np.float64).reshape(len(Df(x0)))
    for k in range(maxiter):
        g, H = Df(x), D2f(x)
        if not np.isfinite(g).all():
            return x, False, k
        if np.abs(g).max() <= tol:
            return x, True, k
        try:
            x = x - la.cho_solve(la.cho_factor(H), g)
        except la.LinAlgError:
            x = x - np.linalg.pinv(H) @ g
    return x, np.abs(Df(x)).max() <= tol, maxiter


def newton__sparse_solve_and_condition_number(Df, D2f, x0, tol=1e-5, maxiter=20):
    x, k = np.array(x0, float), 0
    while not (small := la.norm(g := Df(x), np.inf, check_finite=False) < tol) and k < maxiter:
        H = D2f(x)
        print(np.linalg.cond(H, 1))
        x, k = x - scipy.sparse.linalg.spsolve(scipy.sparse.csc_matrix(H), g), k + 1
    return x, small, k


def newton__eigendecomposition(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.array(x0, float)
    for k in range(maxiter + 1):
        H, g = D2f(x), Df(x)
        if np.abs(g).max() < tol or k == maxiter:
            break
        values, V = np.linalg.eigh(H)
        x = x - V @ (V.T @ g / values)
    return x, np.abs(g).max() < tol, k


def bfgs__textbook_with_the_old_gradient(Df, x0, tol=1e-5, maxiter=80):
    A, g = np.eye(len(x0)), Df(x0)
    for k in range(maxiter):
        x1 = x0 - A @ g
        if la.norm(g, np.inf) < tol:
            return x1, True, k + 1
        g1 = Df(x1)
        s, y = x1 - x0, g1 - g
        sy = np.inner(s, y)
        if sy**2 == 0:
            return x1, la.norm(g1, np.inf) < tol, k + 1
        A = (
            A
            + (sy + y @ A @ y) * np.outer(s, s) / sy**2
            - (A @ np.outer(y, s) + np.outer(s, y) @ A) / sy
        )
        x0, g = x1, g1
    return x0, False, maxiter


def bfgs__product_form(Df, x0, maxiter=1000, tol=1e-6):
    x = np.array(x0, float)
    g, H = Df(x), np.identity(x.size)
    for k in range(1, maxiter + 1):
        s = -H.dot(g)
        x += s
        y = -g + (g := Df(x))
        if max(abs(g)) < tol or s.dot(y) == 0:
            return x, max(abs(g)) < tol, k
        V = np.identity(x.size) - np.outer(s, y) / s.dot(y)
        H = V @ H @ V.T + np.outer(s, s) / s.dot(y)
    return x, False, k


def bfgs__numpy_matrix(Df, x0, tol=1e-5, maxiter=500):
    x = np.matrix(x0, dtype=float).T
    g, H, k = np.matrix(Df(x.A1)).T, np.matrix(np.eye(len(x0))), 0
    while k < maxiter and not abs(g).max() < tol:
        s = -H * g
        x, k = x + s, k + 1
        y = np.matrix(Df(x.A1)).T - g
        g, sy = g + y, (s.T * y).item()
        if sy * sy == 0:
            break
        H += (sy + (y.T * H * y).item()) * s * s.T / sy**2 - (H * y * s.T + s * y.T * H) / sy
    return x.A1, abs(g).max() < tol, k


def bfgs__recursive(Df, x0, tol=1e-5, maxiter=500):
    def go(x, g, H, k):
        if abs(g).max() < tol or k == maxiter:
            return x, abs(g).max() < tol, k
        s = -H @ g
        new = Df(x + s)
        y = new - g
        if (s @ y) ** 2 == 0:
            return x + s, abs(new).max() < tol, k + 1
        u = (s - H @ y) / (s @ y)
        change = np.outer(u, s) + np.outer(s, u) - (u @ y) / (s @ y) * np.outer(s, s)
        return go(x + s, new, H + change, k + 1)

    return go(np.array(x0, float), Df(x0), np.eye(len(x0)), 0)


def bfgs__two_loops_and_no_matrix(Df, x0, tol=1e-5, maxiter=100):
    def times_H(v, pairs):
        if not pairs:
            return v
        s, y = pairs[-1]
        w = times_H(v - y * (s @ v) / (s @ y), pairs[:-1])
        return w + s * (s @ v - y @ w) / (s @ y)

    x, g, pairs = np.asarray(x0), Df(x0), []
    while len(pairs) < maxiter and not np.abs(g).max() < tol:
        s = -times_H(g, pairs)
        x, old = x + s, g
        g = Df(x)
        pairs.append((s, g - old))
        if (s @ (g - old)) ** 2 == 0:
            break
    return x, np.abs(g).max() < tol, len(pairs)


def bfgs__update_at_the_top_and_einsum(Df, x0, tol=1e-5, maxiter=500):
    x, H, last = np.array(x0, float), np.eye(len(x0)), None
    for k in range(maxiter + 1):
        g = Df(x)
        if (np.abs(g) < tol).all():
            return Answer(x, np.True_, k)
        if last is not None:
            s, y = x - last[0], g - last[1]
            sy = np.einsum("i,i", s, y)
            if abs(sy) < 1e-30:
                break
            mixed = np.einsum("ij,j,k", H, y, s)
            H = (
                H
                + (1 + np.einsum("i,ij,j", y, H, y) / sy) * s[:, None] * s / sy
                - (mixed + mixed.T) / sy
            )
        if k < maxiter:
            last, x = (x, g), x - H @ g
    return Answer(x, np.False_, k)


def bfgs__catches_division_by_zero(Df, x0, tol=1e-5, maxiter=500):
    x, H, g, count = np.array(x0, float), np.eye(len(x0)), Df(x0), 0
    while count < maxiter:
        if np.max(np.abs(g)) < tol:
            break
        step = np.dot(H, g)
        x = x - step
        count += 1
        new = Df(x)
        s, y, g = -step, new - g, new
        try:
            rho2 = 1 / float(np.dot(s, y)) ** 2
        except ZeroDivisionError:
            break
        rho = 1 / np.dot(s, y)
        H = (
            H
            - rho * np.dot(H, np.outer(y, s))
            - rho * np.dot(np.outer(s, y), H)
            + (rho + rho2 * np.dot(y, np.dot(H, y))) * np.outer(s, s)
        )
    return x, np.max(np.abs(g)) < tol, count


def bfgs__entry_by_entry_with_a_tiny_threshold(Df, x0, tol=1e-5, maxiter=500):
    x, n = np.array(x0, float), len(x0)
    H, g = np.eye(n), Df(x)
    for k in range(maxiter):
        s = -H @ g
        x, previous = x + s, g
        g = Df(x)
        if np.abs(g).max() < tol:
            return x, True, k + 1
        y = g - previous
        sy, Hy = sum(s * y), H @ y
        if abs(sy) < 1e-12:
            return x, False, k + 1
        for i, j in itertools.product(range(n), repeat=2):
            H[i, j] += (sy + y @ Hy) * s[i] * s[j] / sy**2 - (Hy[i] * s[j] + s[i] * Hy[j]) / sy
    return x, False, maxiter


def gauss_newton__normal_equations_evaluated_freely(J, r, x0, tol=1e-5, maxiter=10):
    for k in range(maxiter):
        x1 = x0 - la.solve(J(x0).T @ J(x0), J(x0).T @ r(x0))
        if la.norm(x1 - x0) < tol:
            return x1, True, k + 1
        x0 = x1
    return x1, False, maxiter


def gauss_newton__gradient_test_and_cholesky(J, r, x0, maxiter=50, tol=1e-6):
    x = np.array(x0, float)
    for k in range(maxiter + 1):
        A = J(x)
        g = A.T @ r(x)
        if np.abs(g).max() < tol or k == maxiter:
            return x, np.abs(g).max() < tol, k
        x -= la.cho_solve(la.cho_factor(A.T @ A), g)


def gauss_newton__old_gradient_in_the_2_norm(J, r, x0, tol=1e-5, maxiter=10):
    x, k, converged = np.array(x0), 0, False
    while k < maxiter and not converged:
        g = np.dot(J(x).T, r(x))
        x = x - np.linalg.solve(np.dot(J(x).T, J(x)), g)
        k, converged = k + 1, np.sqrt(g @ g) < tol
    return [x, converged, k]


def gauss_newton__qr(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, float)
    for k in np.arange(1, maxiter + 1):
        Q, R = la.qr(J(x), mode="economic")
        z = la.solve_triangular(R, Q.T @ r(x))
        x = x - z
        if all(abs(z) < tol) or k == maxiter:
            return x, all(abs(z) < tol), k


def gauss_newton__svd_and_a_test_before_the_step(J, r, x0, tol=1e-5, maxiter=30):
    x = np.array(x0, float)
    for k in range(maxiter + 1):
        U, S, Vt = np.linalg.svd(J(x), full_matrices=False)
        kept = 1e-12 * S[0] < S
        z = Vt[kept].T @ (U.T @ r(x) / S)[kept]
        if abs(z).max() < tol or k == maxiter:
            return x, abs(z).max() < tol, k
        x = x - z


def gauss_newton__recursive_scipy_lstsq(J, r, x0, tol=1e-5, maxiter=20):
    if maxiter == 0:
        return x0, False, 0
    z = la.lstsq(J(x0), -r(x0))[0]
    if abs(z).max() < tol:
        return x0 + z, True, 1
    x, converged, k = gauss_newton__recursive_scipy_lstsq(J, r, x0 + z, tol, maxiter - 1)
    return x, converged, k + 1


def gauss_newton__compared_with_scipy_inside(J, r, x0, tol=1e-5, maxiter=25):
    x, moved, k = np.array(x0, float), np.inf, 0
    while k < maxiter and not moved < tol:
        z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]
        x, moved, k = x - z, np.abs(z).max(), k + 1
    print("SciPy finds", optimize.leastsq(r, x, maxfev=6)[0])
    return x, moved < tol, k
