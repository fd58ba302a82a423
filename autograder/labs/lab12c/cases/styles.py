"""Correct ways to write each function, named `function__style`."""

import itertools

import numpy as np
import scipy.linalg as la
from scipy import stats


def floor_eigenvalues__absolute_values(H, delta=1e-6):
    pairs = zip(*(part.T for part in la.eigh(H)), strict=True)
    return sum(max(abs(value), delta) * np.outer(v, v) for value, v in pairs)


def floor_eigenvalues__adds_only_what_is_lacking(H, delta=1e-6):
    values, V = np.linalg.eigh(H)
    low = values < delta
    return H + V[:, low] @ np.diag(delta - values[low]) @ V[:, low].T if low.any() else H


def shift__doubles_until_cholesky_works(H, delta=1e-6):
    gamma = 0
    while True:
        try:
            np.linalg.cholesky(H + (gamma - delta) * np.eye(len(H)))
            return H + gamma * np.eye(len(H))
        except np.linalg.LinAlgError:
            gamma = max(2 * gamma, 1e-10)


def shift__with_a_margin_on_a_copy(H, delta=1e-6):
    new, least = H.copy(), min(np.linalg.eigvals(H).real)
    if least < delta:
        new[np.diag_indices_from(new)] += 1.5 * (delta - least)
    return new


def growth_bound(H):
    n = len(H)
    others = [abs(H[i, j]) / n for i in range(n) for j in range(i)]
    return max(*abs(H.diagonal()), *others, 1e-15)


def modified_cholesky__without_exchanges(H, delta=1e-6):
    C, left, order, columns, d = H.copy(), list(range(len(H))), [], [], []
    while left:
        q = max(left, key=lambda i: abs(C[i, i]))
        left.remove(q)
        c = np.array([C[i, q] if i in left else 0.0 for i in range(len(H))])
        d.append(max(abs(C[q, q]), max(c * c) / growth_bound(H), delta))
        C -= np.outer(c, c) / d[-1]
        order.append(q)
        columns.append(c / d[-1] + np.eye(len(H))[q])
    return [np.array(columns).T[order], d, order]


def modified_cholesky__recursive(H, delta=1e-6, bound=None):
    n, bound = len(H), bound or growth_bound(H)
    if n == 1:
        return np.eye(1), np.maximum(abs(H[0]), delta), np.array([0])
    first = np.argmax(abs(np.diag(H)))
    rest = np.delete(np.arange(n), first)
    c = H[rest, first]
    pivot = max(abs(H[first, first]), la.norm(c, np.inf) ** 2 / bound, delta)
    L, d, order = modified_cholesky__recursive(
        H[np.ix_(rest, rest)] - np.outer(c, c) / pivot, delta, bound
    )
    L = la.block_diag(1, L)
    L[1:, 0] = c[order] / pivot
    return L, np.r_[pivot, d], np.r_[first, rest[order]]


def modified_newton__curvature_from_a_factorisation(f, Df, D2f, x0, repair, tol=1e-10, maxiter=100):
    x = np.array(x0, float)
    for k in range(maxiter + 1):
        factor = np.linalg.cholesky(repair(D2f(x)))
        half = la.solve_triangular(factor, Df(x), lower=True)
        p = -la.solve_triangular(factor.T, half)
        if half @ half < 2 * tol:
            if la.eigvalsh(D2f(x)).min() > -1e-8:
                return x, True, k
            L, D, _ = la.ldl(D2f(x))
            p = la.solve(L.T, la.eigh(D)[1][:, 0])
            p *= (-1 if p @ Df(x) > 0 else 1) / la.norm(p)
        value, t = f(x), 1.0
        while t > 1e-15 and not f(x + t * p) < value:
            t *= 0.5
        if t <= 1e-15 or k == maxiter:
            return x, False, k
        x += t * p


def modified_newton__tests_after_the_step(f, Df, D2f, x0, repair, maxiter=100, tol=1e-10):
    x = np.asarray(x0)
    for k in range(1, maxiter + 1):
        g, H = Df(x), D2f(x)
        z = la.solve(repair(H), g)
        if g.dot(z) / 2 < tol:
            values, V = np.linalg.eig(H)
            if min(values.real) >= -1e-8:
                return [x - z, True, k]
            z = V[:, np.argmin(values.real)].real
        for _ in range(50):
            if np.isfinite(f(x - z)) and not f(x - z) > f(x):
                break
            z = z / 2
        else:
            return [x, False, k - 1]
        x = x - z
    return [x, False, maxiter]


def levenberg_marquardt__normal_equations(J, r, x0, tol=1e-8, maxiter=200):
    lam = 0.001
    for k in range(maxiter):
        z = np.linalg.solve(J(x0).T @ J(x0) + lam * np.eye(len(x0)), J(x0).T @ r(x0))
        better = np.sum(r(x0 - z) ** 2) < np.sum(r(x0) ** 2)
        x0, lam = (x0 - z, lam / 10) if better else (x0, lam * 10)
        if np.linalg.norm(z) < tol:
            return np.array(x0), True, k + 1
    return np.array(x0), False, maxiter


def levenberg_marquardt__scaled_and_counting_successes(J, r, x0, tol=1e-8, maxiter=200):
    x, lam, count = np.array(x0, float), 1e-2, 0
    while count < maxiter:
        A, residuals = J(x), r(x)
        for _ in range(30):
            z = la.solve(A.T @ A + lam * np.diag(np.diag(A.T @ A)), A.T @ residuals)
            if abs(z).max() < tol:
                return x - z, True, count + 1
            if np.linalg.norm(r(x - z)) < np.linalg.norm(residuals):
                x, lam, count = x - z, lam / 3, count + 1
                break
            lam *= 2
        else:
            break
    return x, False, count


def levenberg_marquardt__svd_and_gain_ratio(J, r, x0, maxiter=200, tol=1e-8):
    x, lam, boost = np.array(x0, float), 1e-3, 2
    for k in range(1, maxiter + 1):
        U, S, Vt = np.linalg.svd(J(x), full_matrices=False)
        old = r(x)
        z = Vt.T @ (S / (S**2 + lam) * (U.T @ old))
        if max(abs(z)) < tol:
            return x - z, True, k
        new = r(x - z)
        gain = (old @ old - new @ new) / (z @ (lam * z + J(x).T @ old))
        if gain > 0:
            x, lam, boost = x - z, lam * max(1 / 3, 1 - (2 * gain - 1) ** 3), 2
        else:
            lam, boost = lam * boost, 2 * boost
    return x, False, maxiter


def fisher_scoring__tests_before_the_step(loglik, score, information, x0, tol=1e-6, maxiter=100):
    x = np.array(x0, float)
    for k in itertools.count():
        z = la.cho_solve(la.cho_factor(information(x)), score(x))
        if la.norm(z) < tol or k == maxiter:
            return x, la.norm(z) < tol, k
        trials = (x + z / 2**j for j in range(50))
        better = next((trial for trial in trials if loglik(trial) >= loglik(x)), None)
        if better is None:
            return x, False, k
        x = better


def fisher_scoring__always_halves(loglik, score, information, x0, maxiter=100, tol=1e-6):
    x, best, count, converged = np.array(x0), loglik(x0), 0, False
    while count < maxiter and not converged:
        z = np.linalg.lstsq(information(x), score(x), rcond=None)[0]
        converged, t = max(abs(z)) < tol, 1
        while not (value := loglik(x + t * z)) >= best:
            t /= 2
            if t < 2**-50:
                return x, converged, count
        x, best, count = x + t * z, value, count + 1
    return x, converged, count


def standard_errors__rows_of_the_inverse_factor(information):
    L = la.cholesky(information, lower=True)
    return list(la.norm(la.solve_triangular(L, np.eye(len(L)), lower=True), axis=0))


def irls__distributions_and_normal_equations(X, y, family, tol=1e-8, maxiter=50):
    links = {"logit": stats.logistic, "probit": stats.norm, "poisson": None}
    if family not in links:
        raise ValueError(family)
    beta, link = np.zeros(len(X.T)), links[family]
    for k in range(maxiter):
        eta = X.dot(beta)
        mu, slope = (link.cdf(eta), link.pdf(eta)) if link else (np.exp(eta),) * 2
        W = np.diag(slope**2 / (mu * link.sf(eta) if link else mu))
        new = la.solve(X.T @ W @ X, X.T @ W @ (eta + (y - mu) / slope), assume_a="pos")
        if la.norm(new - beta) < tol:
            return new, True, k + 1
        beta = new
    return beta, False, maxiter


def irls__score_form_tested_before_the_step(X, y, family, maxiter=50, tol=1e-8):
    means = [lambda e: (1 + np.tanh(e / 2)) / 2, np.exp, stats.norm.cdf]
    mean = means[["logit", "poisson", "probit"].index(family)]
    beta = np.zeros(X.shape[1])
    for k in range(maxiter + 1):
        mu = mean(X @ beta)
        V = mu if family == "poisson" else mu - mu**2
        slope = stats.norm.pdf(X @ beta) if family == "probit" else V
        z = np.linalg.solve(X.T * (slope**2 / V) @ X, X.T @ ((y - mu) * slope / V))
        if abs(z).max() < tol or k == maxiter:
            return [beta, abs(z).max() < tol, k]
        beta = beta + z


def levenberg_marquardt__counts_but_leaves_the_last_trial(J, r, x0, tol=1e-8, maxiter=200):
    x, damping = np.array(x0, dtype=float), 1.0
    for k in range(maxiter):
        A, b = J(x), r(x)
        z = np.linalg.solve(A.T @ A + damping * np.eye(x.size), A.T @ b)
        if np.linalg.norm(z) < tol:
            return x, True, k + 1
        if np.linalg.norm(r(x - z)) < np.linalg.norm(b):
            x, damping = x - z, damping / 2
        else:
            damping *= 4
    return x, False, maxiter


def floor_eigenvalues__complex_eigenvectors(H, delta=1e-6):
    values, V = la.eig(H)
    return V @ np.diag(np.where(values.real < delta, delta, values)) @ la.inv(V)
