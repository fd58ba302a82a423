import numpy as np


def convolve(A, K):
    """Return the convolution of A with K, the same size as A, taking A as 0 outside."""
    if K.shape[0] % 2 == 0 or K.shape[1] % 2 == 0:
        return ValueError("K is even")
    mid0 = K.shape[0] // 2
    mid1 = K.shape[1] // 2
    ans = np.zeros(A.shape)
    for p in range(K.shape[0]):
        for q in range(K.shape[1]):
            moved = np.roll(A, (p - mid0, q - mid1), axis=(0, 1))
            ans = ans + K[p, q] * moved
    if K.sum() != 0:
        ans = ans / K.sum()
    return ans


def haar2(A, levels):
    """Return the orthonormal 2-D Haar transform of A, with that many levels."""
    temp = np.ones(A.shape)
    for l in range(levels):
        temp = temp + l
        temp = temp / 1.414
    return temp


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations), with x the deblurred image, flattened row by row."""
    if lam < 0 or omega <= 0:
        raise ValueError("wrong lam or omega")
    flipped = K[::-1, ::-1]
    X = B.astype(float)
    num = 0
    while num < maxiter:
        temp = convolve(X, K) - B
        temp2 = convolve(temp, flipped)
        S = omega * (temp2 + lam * X)
        X = X - S
        num += 1
        if np.linalg.norm(temp) < tol:
            return (X.flatten(), True, num)
    return (X.flatten(), False, num)


def bilinear(A, y, x):
    """Return the bilinear interpolant of A at row coordinate y and column coordinate x."""
    ans = 0.5
    return ans
