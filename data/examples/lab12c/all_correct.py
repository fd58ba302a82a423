"""A sample: correct. A model wrote it from the student zip; one count was mended."""

from itertools import count

import numpy as np
from scipy import linalg as sl
from scipy import special as sp


def floor_eigenvalues(H, delta=1e-6):
    w, V = sl.eigh(H)
    low = w < delta
    return H + np.einsum("ik,k,jk->ij", V[:, low], np.maximum(-w[low], delta) - w[low], V[:, low])


def shift(H, delta=1e-6):
    return H + 3 * max(0.0, delta - sl.eigvalsh(H)[0]) * np.identity(len(H))


def modified_cholesky(H, delta=1e-6):
    C, n = np.array(H, float), len(H)
    b2 = max(abs(C.diagonal()).max(), abs(np.triu(C, 1)).max() / n, 1e-15)
    left, order, d, M = list(range(n)), [], [], np.zeros((n, n))
    for j in range(n):
        q = max(left, key=lambda i: abs(C[i, i]))
        left.remove(q)
        c = C[left, q]
        order.append(q)
        d.append(max(abs(C[q, q]), (c**2).max(initial=0) / b2, delta))
        M[q, j], M[left, j] = 1, c / d[j]
        C[np.ix_(left, left)] -= np.outer(c, c) / d[j]
    return M[order], np.array(d), np.array(order)


def _back(f, x, p):
    f0 = f(x)
    return next((y for y in (x + p / 2**k for k in range(52)) if f(y) <= f0), None)


def modified_newton(f, Df, D2f, x0, repair, tol=1e-10, maxiter=100):
    x = np.array(x0, float)
    for k in count():
        g, H = Df(x), D2f(x)
        if not (np.isfinite(g).all() and np.isfinite(H).all()):
            return x, False, k
        p = -np.linalg.solve(repair(H), g)
        if -g @ p < 2 * tol:
            w, V = sl.eigh(H)
            if w[0] >= -1e-8:
                return x, True, k
            p = V[:, 0] * (1 if V[:, 0] @ g < 0 else -1)
        if k >= maxiter or (y := _back(f, x, p)) is None:
            return x, False, k
        x = y


def levenberg_marquardt(J, r, x0, tol=1e-8, maxiter=200):
    x, lam, k = np.array(x0, float), 0.5, 0
    res = r(x)
    while k < maxiter:
        A, k = J(x), k + 1
        if not (np.isfinite(A).all() and np.isfinite(res).all()):
            break
        U, s, Vt = sl.svd(A, full_matrices=False)
        z = (s / (s * s + lam) * (res @ U)) @ Vt
        new = r(x - z)
        if new @ new < res @ res:
            x, res, lam = x - z, new, lam / 3
        else:
            lam *= 4
        if np.linalg.norm(z) < tol:
            return x, True, k
    return x, False, k


def fisher_scoring(loglik, score, information, x0, tol=1e-6, maxiter=100):
    x = np.array(x0, float)
    for k in count():
        z = np.linalg.solve(information(x), score(x))
        done = bool(np.linalg.norm(z) < tol)
        if done or k >= maxiter or (y := _back(lambda v: -loglik(v), x, z)) is None:
            return x, done, k
        x = y


def standard_errors(information):
    return np.linalg.norm(np.linalg.inv(np.linalg.cholesky(information)), axis=0)


def irls(X, y, family, tol=1e-8, maxiter=50):
    links = {
        "logit": lambda e: (sp.expit(e), *[sp.expit(e) * sp.expit(-e)] * 2),
        "poisson": lambda e: [np.exp(e)] * 3,
        "probit": lambda e: (
            sp.ndtr(e),
            np.exp(-e * e / 2) / (2 * np.pi) ** 0.5,
            sp.ndtr(e) * sp.ndtr(-e),
        ),
    }
    if family not in links:
        raise ValueError(family)
    b = np.zeros(X.shape[1])
    for k in count():
        mu, dm, V = links[family](X @ b)
        a = dm / np.maximum(V, 1e-300)
        z = np.linalg.solve(X.T * (a * dm) @ X, (a * (y - mu)) @ X)
        done = bool(abs(z).max() < tol)
        if done or k >= maxiter:
            return b, done, k
        b = b + z
