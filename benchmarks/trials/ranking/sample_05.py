"""Conditioning, ranking and compression."""

import numpy as np
import scipy.linalg as sla


def conditioning(A, kind):
    """Norm and condition number."""
    matrix = np.array(A, dtype=float)
    rows, cols = matrix.shape
    if rows != cols:
        raise ValueError(f"expected a square matrix, got {rows} by {cols}")
    match kind:
        case "one":
            p = 1
        case "inf":
            p = np.inf
        case "fro":
            p = "fro"
        case _:
            raise ValueError(f"no norm called {kind}")
    size = sla.norm(matrix, p)
    kappa = np.linalg.cond(matrix)
    return size, kappa


def _improve(A, b, B, guess, remaining):
    if remaining == 0:
        return guess
    return _improve(A, b, B, guess + B @ (b - A @ guess), remaining - 1)


def refine(A, b, B, steps):
    """Iterative refinement, done recursively."""
    A, b, B = [np.array(item, dtype=float) for item in (A, b, B)]
    scale = sla.norm(b, np.inf)
    if scale == 0:
        raise ValueError("the right side is zero")
    answer = _improve(A, b, B, B @ b, steps)
    kappa = sla.norm(A, np.inf) * sla.norm(sla.inv(A), np.inf)
    return answer, kappa * sla.norm(b - A @ answer, np.inf) / scale


def _transitions(links):
    counts = np.array(links, dtype=float)
    degree = counts.sum(axis=1, keepdims=True)
    degree[degree == 0] = 1
    return counts / degree


def pagerank(links, damping, tol=1e-8, maxiter=500):
    """Power iteration with damping."""
    if not 0 <= damping < 1:
        raise ValueError(f"damping {damping} is not allowed")
    walk = _transitions(links).T
    pages = len(walk)
    score = np.full(pages, 1 / pages)
    for sweep in range(maxiter):
        before = score
        score = damping * (walk @ before) + (1 - damping) / pages
        if np.abs(score - before).sum() < tol:
            return score, True, sweep + 1
    return score, False, maxiter


def compress(A, max_error):
    """Truncated SVD."""
    if not 0 < max_error < 1:
        raise ValueError(f"max_error {max_error} is not allowed")
    left, values, right = sla.svd(np.array(A, dtype=float), full_matrices=False)
    energy = values ** 2
    for rank in range(1, len(values)):
        lost = energy[rank:].sum() / energy.sum()
        if lost <= max_error:
            break
    approx = left[:, :rank] @ np.diag(values[:rank]) @ right[:rank, :]
    return approx, rank, lost
