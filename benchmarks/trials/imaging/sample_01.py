import numpy as np


def convolve(A, K):
    """Return the convolution of A with K, the same size as A, taking A as 0 outside."""
    A = np.asarray(A, dtype=float)
    K = np.asarray(K, dtype=float)
    if K.shape[0] % 2 == 0 or K.shape[1] % 2 == 0:
        raise ValueError("both sides of K must be odd")
    m, n = A.shape
    r, s = K.shape[0] // 2, K.shape[1] // 2
    padded = np.pad(A, ((r, r), (s, s)))
    B = np.zeros((m, n))
    # add up shifted copies of the image
    for p in range(2 * r + 1):
        for q in range(2 * s + 1):
            top, left = 2 * r - p, 2 * s - q
            B += K[p, q] * padded[top:top + m, left:left + n]
    return B


def _step(M):
    """One Haar step on every row of M."""
    even, odd = M[:, 0::2], M[:, 1::2]
    return np.hstack([even + odd, even - odd]) / np.sqrt(2)


def haar2(A, levels):
    """Return the orthonormal 2-D Haar transform of A, with that many levels."""
    if levels < 0:
        raise ValueError("levels must not be negative")
    W = np.array(A, dtype=float)
    m, n = W.shape
    if m % 2**levels or n % 2**levels:
        raise ValueError("sides must be divisible by 2**levels")
    for _ in range(levels):
        W[:m, :n] = _step(_step(W[:m, :n]).T).T
        m, n = m // 2, n // 2
    return W


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations), with x the deblurred image, flattened row by row."""
    if lam < 0 or omega <= 0:
        raise ValueError("need lam >= 0 and omega > 0")
    X = np.array(B, dtype=float)
    K_adj = np.asarray(K).T
    for k in range(1, maxiter + 1):
        residual = convolve(X, K) - B
        S = omega * (convolve(residual, K_adj) + lam * X)
        X = X - S
        if np.linalg.norm(S, "fro") < tol:
            return X.ravel(), True, k
    return X.ravel(), False, maxiter


def bilinear(A, y, x):
    """Return the bilinear interpolant of A at row coordinate y and column coordinate x."""
    A = np.asarray(A, dtype=float)
    m, n = A.shape
    if not (0 <= y <= m - 1 and 0 <= x <= n - 1):
        raise ValueError("point is outside the image")
    i = min(int(np.floor(y)), m - 2)
    j = min(int(np.floor(x)), n - 2)
    u, v = y - i, x - j
    upper = (1 - v) * A[i, j] + v * A[i, j + 1]
    lower = (1 - v) * A[i + 1, j] + v * A[i + 1, j + 1]
    return float((1 - u) * upper + u * lower)
