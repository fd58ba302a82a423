"""Conditioning, ranking and compression."""

import numpy as np


def conditioning(A, kind):
    """Return (norm, condition number) of A in the norm "one", "inf" or "fro"."""
    A = np.asarray(A, dtype=float)
    orders = {"one": 1, "inf": np.inf, "fro": "fro"}
    if kind not in orders:
        raise ValueError("unknown norm")
    if A.shape[0] != A.shape[1]:
        raise ValueError("A must be square")
    size = np.linalg.norm(A, orders[kind])
    return size, size * np.linalg.norm(np.linalg.inv(A), orders[kind])


def refine(A, b, B, steps):
    """Return (x, error bound) after refining with the rough inverse B."""
    A, b, B = (np.asarray(v, dtype=float) for v in (A, b, B))
    if not np.any(b):
        raise ValueError("b must not be zero")
    x = B @ b
    for _ in range(steps):
        x = x + B @ (b - A @ x)
    _, kappa = conditioning(A, "inf")
    residual = b - A @ x
    return x, kappa * np.max(np.abs(residual)) / np.max(np.abs(b))


def pagerank(links, damping, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations) for the PageRank iteration."""
    if not 0 <= damping < 1:
        raise ValueError("damping must lie in [0, 1)")
    P = np.array(links, dtype=float)
    n = len(P)
    P[P.sum(axis=1) == 0] = 1
    P /= P.sum(axis=1, keepdims=True)
    x = np.full(n, 1 / n)
    for k in range(1, maxiter + 1):
        new = damping * P.T @ x + (1 - damping) / n
        change = np.sum(np.abs(new - x))
        x = new
        if change < tol:
            return x, True, k
    return x, False, maxiter


def compress(A, max_error):
    """Return (approximation, rank, relative error) for the least rank that will do."""
    if not 0 < max_error < 1:
        raise ValueError("max_error must lie in (0, 1)")
    U, s, Vt = np.linalg.svd(np.asarray(A, dtype=float), full_matrices=False)
    for k in range(1, len(s) + 1):
        error = np.linalg.norm(s[k:]) / np.linalg.norm(s)
        if error <= max_error:
            break
    return (U[:, :k] * s[:k]) @ Vt[:k], k, error
