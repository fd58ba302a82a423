"""Lab 12c: Safeguards and statistics.

The handout, lab12c.pdf, states every rule that is graded. Run `python check.py` as you go.
Throughout, ' is the transpose. No function changes the arrays that it is given.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

Function = Callable[..., Any]


def floor_eigenvalues(H: np.ndarray, delta: float = 1e-6) -> np.ndarray:
    """Return the symmetric H with its eigenvectors kept, and each eigenvalue below delta raised.

    Raise it to `delta`; or, if you prefer, to the greater of `delta` and its absolute value.
    """
    values, vectors = np.linalg.eigh(H)
    return vectors * np.maximum(values, delta) @ vectors.T


def shift(H: np.ndarray, delta: float = 1e-6) -> np.ndarray:
    """Return ``H + gamma I``, with gamma >= 0 so that no eigenvalue is below delta.

    gamma may be up to ten times the least that will do, and so is 0 if H needs no repair.
    """
    return H + max(0, delta - np.linalg.eigvalsh(H).min()) * np.eye(len(H))


def modified_cholesky(
    H: np.ndarray, delta: float = 1e-6
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Factor the symmetric H, repairing it on the way as Gill and Murray do.

    The handout gives the method, with its diagonal pivoting. Compute no eigenvalues.

    Returns
    -------
    L : ndarray, shape (n, n)
        Lower triangular, with ones on its diagonal.
    d : ndarray, shape (n,)
        The pivots, each at least `delta`.
    order : ndarray of int, shape (n,)
        The pivoting: ``L diag(d) L'`` is ``H[order][:, order]`` plus a diagonal matrix >= 0.
    """
    n = len(H)
    off_diagonal = np.abs(H - np.diag(np.diag(H))).max()
    beta2 = max(np.abs(np.diag(H)).max(), off_diagonal / n, 1e-15)
    C, L, d, order = np.array(H, dtype=float), np.zeros((n, n)), np.zeros(n), np.arange(n)
    for j in range(n):
        pair = [j, j + int(np.abs(np.diag(C)[j:]).argmax())]
        for rows in (C, C.T, L, order):
            rows[pair] = rows[pair[::-1]]
        below = C[j + 1 :, j]
        # The second term keeps L from growing, which a tiny pivot alone would allow.
        d[j] = max(abs(C[j, j]), np.max(below**2, initial=0) / beta2, delta)
        L[j + 1 :, j] = below / d[j]
        C[j + 1 :, j + 1 :] -= np.outer(below, below) / d[j]
    return L + np.eye(n), d, order


def modified_newton(
    f: Function,
    Df: Function,
    D2f: Function,
    x0: ArrayLike,
    repair: Function,
    tol: float = 1e-10,
    maxiter: int = 100,
) -> tuple[np.ndarray, bool, int]:
    """Minimize f by Newton's method, safeguarded against indefinite Hessians and saddles.

    Solve ``repair(D2f(x)) p = -Df(x)``. If the decrement ``-Df(x)'p / 2`` is below `tol`, x is a
    minimum, unless ``D2f(x)`` has an eigenvalue below -1e-8: then p is a direction of negative
    curvature instead. Move to ``x + t p`` for the first t of 1, 1/2, 1/4, ... at which f is no
    higher (NaN is higher); give up after about 50. Solve, never invert.

    Parameters
    ----------
    f, Df, D2f : callable
        The function, its gradient and its Hessian.
    x0 : array_like, shape (n,)
        The start.
    repair : callable
        Maps a symmetric matrix to a positive definite one, as `floor_eigenvalues` does.
    tol : float
        The bound on the decrement.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x, converged, iterations
        The last iterate, whether it is a minimum by this test, and the updates that led to it.
    """
    x = np.array(x0, dtype=float)
    k = 0
    while True:
        g, H = Df(x), D2f(x)
        p = -np.linalg.solve(repair(H), g)
        if -g @ p / 2 < tol:
            values, vectors = np.linalg.eigh(H)
            if values[0] >= -1e-8:
                return x, True, k
            p = vectors[:, 0]  # The gradient is negligible, so f falls both ways along it.
        if k == maxiter:
            return x, False, k
        value = f(x)
        t = next((t for t in 0.5 ** np.arange(50) if f(x + t * p) <= value), None)
        if t is None:
            return x, False, k
        x, k = x + t * p, k + 1


def levenberg_marquardt(
    J: Function, r: Function, x0: ArrayLike, tol: float = 1e-8, maxiter: int = 200
) -> tuple[np.ndarray, bool, int]:
    """Minimize the sum of squared residuals by the Levenberg-Marquardt method.

    Each trial solves ``(J'J + damping I) z = J'r``. If ``x - z`` has a smaller sum of squares,
    move there and divide the damping by 10; otherwise stay, and multiply it by 10. It starts at
    1e-3. Stop after a trial with the infinity norm of z below `tol`, or after `maxiter` trials.
    Solve, never invert.

    Parameters
    ----------
    J, r : callable
        The Jacobian, of shape (m, n), and the residuals, of shape (m,).
    x0, tol, maxiter
        The start, the bound on the step, and the most trials to make.

    Returns
    -------
    x, converged, iterations
        The best point found, whether the step test was met, and the number of trials.
    """
    x = np.array(x0, dtype=float)
    residuals, damping = r(x), 1e-3
    for k in range(1, maxiter + 1):
        # As a least-squares problem, which stays sound when the damping falls below rounding.
        stacked = np.vstack([J(x), np.sqrt(damping) * np.eye(len(x))])
        z = np.linalg.lstsq(stacked, np.append(residuals, np.zeros(len(x))), rcond=None)[0]
        trial = r(x - z)
        if trial @ trial < residuals @ residuals:
            x, residuals, damping = x - z, trial, damping / 10
        else:
            damping *= 10
        if np.abs(z).max() < tol:
            return x, True, k
    return x, False, maxiter


def fisher_scoring(
    loglik: Function,
    score: Function,
    information: Function,
    x0: ArrayLike,
    tol: float = 1e-6,
    maxiter: int = 100,
) -> tuple[np.ndarray, bool, int]:
    """Maximize a log-likelihood by Fisher scoring.

    Solve ``information(x) z = score(x)``, and move to ``x + t z`` for the first t of 1, 1/2,
    1/4, ... at which `loglik` is no lower (NaN is lower); give up after about 50. Stop when the
    infinity norm of the full step z is below `tol`, or after `maxiter` updates. Never invert.

    Parameters
    ----------
    loglik, score, information : callable
        The log-likelihood, its gradient, and the Fisher information, of shape (n, n).
    x0, tol, maxiter
        The start, the bound on the step, and the most updates to make.

    Returns
    -------
    x, converged, iterations
        The last iterate, whether the step test was met, and the updates that led to it.
    """
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        z = np.linalg.solve(information(x), score(x))
        if np.abs(z).max() < tol:  # So short a step needs no test, which rounding could fail.
            return x + z, True, k + 1
        value = loglik(x)
        t = next((t for t in 0.5 ** np.arange(50) if loglik(x + t * z) >= value), None)
        if t is None:
            return x, False, k
        x = x + t * z
    return x, False, maxiter


def standard_errors(information: np.ndarray) -> np.ndarray:
    """Return the square roots of the diagonal of the information matrix's inverse.

    Here the inverse itself is what is wanted, so it may be formed.
    """
    return np.sqrt(np.diag(np.linalg.inv(information)))


def irls(
    X: np.ndarray, y: np.ndarray, family: str, tol: float = 1e-8, maxiter: int = 50
) -> tuple[np.ndarray, bool, int]:
    """Fit a generalised linear model by iteratively reweighted least squares.

    Start from beta = 0. With ``eta = X beta``, the mean mu, its derivative mu_eta and the
    variance V, the next beta is the least-squares fit of ``eta + (y - mu) / mu_eta`` on X, with
    the weights ``mu_eta^2 / V``. Stop when the change in beta has an infinity norm below `tol`,
    or after `maxiter` updates. Take full steps. Solve, never invert.

    Parameters
    ----------
    X : ndarray, shape (m, n)
        The design matrix. It has a column of ones if the model has an intercept.
    y : ndarray, shape (m,)
        The responses, which may be integers.
    family : {"logit", "poisson", "probit"}
        Anything else raises ValueError.
    tol, maxiter
        The bound on the change, and the most updates to make.

    Returns
    -------
    beta, converged, iterations
        The last iterate, whether the test was met, and the updates that led to it.
    """
    if family not in ("logit", "poisson", "probit"):
        raise ValueError(f"unknown family {family!r}")
    beta = np.zeros(X.shape[1])
    for k in range(1, maxiter + 1):
        eta = X @ beta
        if family == "poisson":
            mu = slope = variance = np.exp(eta)
        elif family == "logit":
            mu = special.expit(eta)
            slope = variance = mu * (1 - mu)
        else:
            mu, slope = special.ndtr(eta), np.exp(-(eta**2) / 2) / np.sqrt(2 * np.pi)
            variance = mu * (1 - mu)
        root = slope / np.sqrt(variance)
        working = eta + (y - mu) / slope
        previous, beta = beta, np.linalg.lstsq(root[:, None] * X, root * working, rcond=None)[0]
        if np.abs(beta - previous).max() < tol:
            return beta, True, k
    return beta, False, maxiter
