import numpy as np
from numpy.linalg import norm


def convolve(A, K):
    """Return the convolution of A with K, the same size as A, taking A as 0 outside."""
    h, w = np.shape(A)
    kh, kw = np.shape(K)
    if kh % 2 == 0 and kw % 2 == 0:
        raise ValueError("Kernel must have odd size")
    r, s = kh // 2, kw // 2
    out = np.zeros((h, w))
    for i in range(h):
        for j in range(w):
            acc = 0.0
            for p in range(kh):
                for q in range(kw):
                    try:
                        acc += K[p, q] * A[i + r - p, j + s - q]
                    except IndexError:
                        pass  # outside the image
            out[i, j] = acc
    return out


def haar_matrix(N):
    H = np.zeros((N, N))
    half = N // 2
    for k in range(half):
        H[k, 2*k:2*k + 2] = [1, 1]
        H[half + k, 2*k:2*k + 2] = [1, -1]
    return H / np.sqrt(2)


def haar2(A, levels):
    """Return the orthonormal 2-D Haar transform of A, with that many levels."""
    h, w = np.shape(A)
    if levels < 0 or h % 2**levels != 0 or w % 2**levels != 0:
        raise ValueError("Invalid number of levels")
    out = np.array(A, dtype=np.float64)
    for lev in range(levels):
        a = h // 2**lev
        b = w // 2**lev
        out[:a, :b] = haar_matrix(a) @ out[:a, :b] @ haar_matrix(b).T
    return out


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations), with x the deblurred image, flattened row by row."""
    if lam < 0 or omega <= 0:
        raise ValueError("Invalid parameters")
    Kt = np.rot90(K, 2)
    img = np.array(B, dtype=np.float64)
    ok = False
    its = 0
    for _ in range(maxiter):
        grad = convolve(convolve(img, K) - B, Kt) + lam * img
        img -= omega * grad
        its += 1
        if norm(omega * grad, 2) < tol:
            ok = True
            break
    return img.reshape(-1), ok, its


def bilinear(A, y, x):
    """Return the bilinear interpolant of A at row coordinate y and column coordinate x."""
    h, w = np.shape(A)
    if not 0 <= y <= h - 1 or not 0 <= x <= w - 1:
        raise ValueError("Point not in image")
    i, u = int(y), y % 1
    j, v = int(x), x % 1
    # last row / column
    i = min(i, h - 2)
    j = min(j, w - 2)
    wy = np.array([1.0 - u, u])
    wx = np.array([1.0 - v, v])
    return float(wy @ A[i:i + 2, j:j + 2] @ wx)
