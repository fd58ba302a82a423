import numpy as np


def convolve(A: np.ndarray, K: np.ndarray) -> np.ndarray:
    """Each pixel spreads a copy of K around itself; then crop to the middle."""
    (m, n), (P, Q) = np.shape(A), np.shape(K)
    if (P * Q) % 2 == 0:
        raise ValueError("K must be odd by odd")
    stamp = np.array(K, dtype=float)
    full = np.zeros((m + P - 1, n + Q - 1))
    for (i, j), val in np.ndenumerate(A):
        full[i:i + P, j:j + Q] += val * stamp
    return full[P // 2:P // 2 + m, Q // 2:Q // 2 + n]


def haar2(A: np.ndarray, levels: int) -> np.ndarray:
    """Recursive Haar transform."""
    if levels < 0:
        raise ValueError("levels < 0")
    T = np.array(A, dtype=float)
    if levels == 0:
        return T
    m, n = T.shape
    if m % 2 or n % 2:
        raise ValueError("block has an odd side")

    # the four corners of each 2x2 cell
    a, b = T[0::2, 0::2], T[0::2, 1::2]
    c, d = T[1::2, 0::2], T[1::2, 1::2]
    smooth = (a + b + c + d) / 4
    horiz = (a - b + c - d) / 4
    vert = (a + b - c - d) / 4
    diag = (a - b - c + d) / 4
    smooth = haar2(smooth, levels - 1)
    return np.block([[smooth, vert], [horiz, diag]])


def deblur(B: np.ndarray, K: np.ndarray, lam: float, omega: float, tol=1e-8, maxiter=500):
    """Landweber iteration with Tikhonov regularisation."""
    if lam <= 0 or omega <= 0:
        raise ValueError("lam and omega must be positive")
    K_rev = np.flip(K, axis=(0, 1))
    X = np.array(B, dtype=float)
    history = []
    while len(history) < maxiter:
        S = omega * (convolve(convolve(X, K) - B, K_rev) + lam * X)
        X -= S
        history.append(np.sum(S * S))
        if history[-1] < tol:
            break
    converged = len(history) < maxiter
    return X.flatten(), converged, len(history)


def bilinear(A: np.ndarray, y: float, x: float) -> float:
    """Weight the pixels with hat functions centred on the point."""
    m, n = np.shape(A)
    if min(y, x) < 0 or y > m - 1 or x > n - 1:
        raise ValueError("(y, x) is off the image")
    hat_y = np.maximum(0.0, 1 - np.abs(np.arange(m) - y))
    hat_x = np.maximum(0.0, 1 - np.abs(np.arange(n) - x))
    return float(np.sum(np.outer(hat_y, hat_x) * A))


if __name__ == "__main__":
    demo = np.arange(16.0).reshape(4, 4)
    print(convolve(demo, np.ones((3, 3)) / 9))
    print(bilinear(demo, 1.5, 2.25))
