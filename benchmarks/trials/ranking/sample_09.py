"""Conditioning, ranking and compression."""

import numpy as np
from numpy.linalg import inv, norm, svd


def require(condition, message):
    if not condition:
        raise ValueError(message)


def conditioning(A, kind):
    """Return (norm, condition number) of A in the norm "one", "inf" or "fro"."""
    # Step 1: check the input
    A = np.array(A, dtype=float)
    require(A.ndim == 2 and A.shape[0] == A.shape[1], "A is not square.")
    require(kind in ("one", "inf", "fro"), "Unknown kind.")

    # Step 2: both norms
    results = []
    for M in (A, inv(A)):
        if kind == "one":
            results.append(norm(M, 1))
        elif kind == "inf":
            results.append(norm(M, np.inf))
        else:
            results.append(np.sqrt(np.sum(M @ M)))
    return results[0], results[0] * results[1]


def refine(A, b, B, steps):
    """Return (x, error bound) after refining with the rough inverse B."""
    # Step 1: check the input
    b = np.array(b, dtype=float)
    require(np.any(b != 0), "b is the zero vector.")

    # Step 2: keep all the guesses and residuals
    guesses = [np.matmul(B, b)]
    residuals = [b - np.matmul(A, guesses[0])]
    for k in range(steps):
        guesses.append(guesses[k] + np.matmul(B, residuals[k]))
        residuals.append(b - np.matmul(A, guesses[k + 1]))

    # Step 3: the bound
    kappa_inf = conditioning(A, "inf")[1]
    return guesses[-1], kappa_inf * norm(residuals[-1], np.inf) / norm(b, np.inf)


def pagerank(links, damping, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations) for the PageRank iteration."""
    # Step 1: the matrix P
    require(0 <= damping < 1, "Damping is out of range.")
    W = np.array(links, dtype=float)
    n = W.shape[0]
    P = np.array([w / w.sum() if w.any() else np.ones(n) / n for w in W])

    # Step 2: iterate
    x = np.ones(n) / n
    for k in range(1, maxiter + 1):
        x_previous = x.copy()
        for j in range(n):
            x[j] = damping * (P[:, j] @ x) + (1 - damping) / n
        if norm(x - x_previous, 1) < tol:
            return x, True, k
    return x, False, maxiter


def compress(A, max_error):
    """Return (approximation, rank, relative error) for the least rank that will do."""
    # Step 1: check the input
    require(0 <= max_error <= 1, "max_error is out of range.")
    U, sigma, Vt = svd(np.array(A, dtype=float), full_matrices=False)

    # Step 2: find the rank
    k = 1
    while norm(sigma[k + 1:]) / norm(sigma) > max_error:
        k += 1
    e_k = norm(sigma[k + 1:]) / norm(sigma)

    # Step 3: rebuild
    A_k = U[:, :k] @ Vt[:k, :]
    return A_k, k, e_k
