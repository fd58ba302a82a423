"""Conditioning, ranking and compression."""

import numpy as np


def conditioning(A, kind):
    """Return (norm, condition number) of A in the norm "one", "inf" or "fro"."""
    orders = {"one": 1, "inf": np.inf, "fro": "fro"}
    A = np.asarray(A, dtype=float)
    if kind not in orders:
        raise ValueError("unknown norm")
    if A.ndim != 2 or A.shape[0] != A.shape[1]:
        raise ValueError("A must be square")
    norm = np.linalg.norm(A, orders[kind])
    return norm, norm * np.linalg.norm(np.linalg.inv(A), orders[kind])


def refine(A, b, B, steps):
    """Return (x, error bound) after refining with the rough inverse B."""
    A = np.asarray(A, dtype=float)
    b = np.asarray(b, dtype=float)
    B = np.asarray(B, dtype=float)
    if not b.any():
        raise ValueError("b must be nonzero")
    x = B @ b
    r = b - A @ x
    for _ in range(steps):
        r = b - A @ x
        x = x + B @ r
    kappa = conditioning(A, "inf")[1]
    bound = kappa * np.linalg.norm(r, np.inf) / np.linalg.norm(b, np.inf)
    return x, bound


def pagerank(links, damping, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations) for the PageRank iteration."""
    if not 0 <= damping < 1:
        raise ValueError("damping must be in [0, 1)")
    P = np.asarray(links, dtype=float)
    n = P.shape[0]
    for i in range(n):
        if P[i].sum() == 0:
            P[i] = 1.0
        P[i] /= P[i].sum()
    x = np.ones(n) / n
    for k in range(maxiter):
        x_new = damping * P.T @ x + (1 - damping) / n
        if np.linalg.norm(x_new - x, 1) < tol:
            return x_new, True, k
        x = x_new
    return x, False, maxiter


def compress(A, max_error):
    """Return (approximation, rank, relative error) for the least rank that will do."""
    if not 0 < max_error < 1:
        raise ValueError("max_error must be in (0, 1)")
    U, s, Vt = np.linalg.svd(np.asarray(A, dtype=float), full_matrices=False)
    tails = np.append(np.cumsum(s[::-1] ** 2)[::-1], 0.0)
    errors = np.sqrt(tails[1:] / tails[0])
    k = int(np.argmax(errors <= max_error)) + 1
    return (U[:, :k] * s[:k]) @ Vt[:k], k, errors[k - 1]
