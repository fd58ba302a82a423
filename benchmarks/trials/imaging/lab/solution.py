import numpy as np


def convolve(A, K):
    """Return the convolution of A with K, the same size as A, taking A as 0 outside."""
    rows, cols = K.shape
    if rows % 2 == 0 or cols % 2 == 0:
        raise ValueError("the sides of the kernel must be odd")
    m, n = A.shape
    r, s = rows // 2, cols // 2
    padded = np.zeros((m + 2 * r, n + 2 * s))
    padded[r : r + m, s : s + n] = A
    B = np.zeros((m, n))
    for p in range(rows):
        for q in range(cols):
            i, j = 2 * r - p, 2 * s - q
            B += K[p, q] * padded[i : i + m, j : j + n]
    return B


def haar2(A, levels):
    """Return the orthonormal 2-D Haar transform of A, with that many levels."""
    m, n = A.shape
    if levels < 0 or m % 2**levels != 0 or n % 2**levels != 0:
        raise ValueError("both sides must be divisible by 2**levels, with levels >= 0")
    W = np.array(A, dtype=float)
    for _ in range(levels):
        even, odd = W[:m, 0:n:2], W[:m, 1:n:2]
        W[:m, :n] = np.hstack([even + odd, even - odd]) / np.sqrt(2)
        even, odd = W[0:m:2, :n], W[1:m:2, :n]
        W[:m, :n] = np.vstack([even + odd, even - odd]) / np.sqrt(2)
        m, n = m // 2, n // 2
    return W


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations), with x the deblurred image, flattened row by row."""
    if lam < 0 or omega <= 0:
        raise ValueError("lam must not be negative, and omega must be positive")
    flipped = K[::-1, ::-1]
    X = np.array(B, dtype=float)
    for k in range(1, maxiter + 1):
        residual = convolve(X, K) - B
        step = omega * (convolve(residual, flipped) + lam * X)
        X = X - step
        if np.linalg.norm(step) < tol:
            return X.ravel(), True, k
    return X.ravel(), False, maxiter


def bilinear(A, y, x):
    """Return the bilinear interpolant of A at row coordinate y and column coordinate x."""
    m, n = A.shape
    if y < 0 or y > m - 1 or x < 0 or x > n - 1:
        raise ValueError("the point lies outside the image")
    i = min(int(y), m - 2)
    j = min(int(x), n - 2)
    u, v = y - i, x - j
    top = (1 - v) * A[i, j] + v * A[i, j + 1]
    bottom = (1 - v) * A[i + 1, j] + v * A[i + 1, j + 1]
    return (1 - u) * top + u * bottom
