"""My answers for the ranking lab."""

from itertools import islice

import numpy as np


def _measure(grid: list, kind: str) -> float:
    if kind == "inf":
        return max(sum(map(abs, line)) for line in grid)
    if kind == "one":
        return _measure(list(zip(*grid)), "inf")
    if kind == "fro":
        return sum(cell * cell for line in grid for cell in line) ** 0.5
    raise ValueError("kind should be one, inf or fro")


def conditioning(A, kind):
    grid = np.array(A, dtype=float)
    if grid.ndim != 2 or len(set(grid.shape)) != 1:
        raise ValueError("square matrices only")
    bigness = _measure(grid.tolist(), kind)
    return bigness, bigness * _measure(np.linalg.inv(grid).tolist(), kind)


def refine(A, b, B, steps):
    grid, target, undo = map(np.array, (A, b, B))
    if not np.any(target):
        raise ValueError("nonzero b only")
    hunch = undo @ target
    for _ in range(steps):
        hunch = hunch + undo @ (target - grid @ hunch)
    leftover = target - grid @ hunch
    _, touchiness = conditioning(grid, "inf")
    ratio = np.linalg.norm(leftover) / np.linalg.norm(target)
    return hunch, touchiness * ratio


def _surf(hops: np.ndarray, d: float):
    """Yield each new iterate with the distance it moved."""
    crowd = np.full(len(hops), 1 / len(hops))
    while True:
        later = d * (crowd @ hops) + (1 - d) / len(hops)
        yield later, np.abs(later - crowd).sum()
        crowd = later


def pagerank(links, damping, tol=1e-8, maxiter=500):
    if not 0 <= damping < 1:
        raise ValueError("need 0 <= damping < 1")
    web = np.array(links, dtype=float)
    web = np.where(web.any(axis=1)[:, None], web, 1.0)
    hops = web / web.sum(axis=1)[:, None]
    crowd, clicks = np.full(len(web), 1 / len(web)), 0
    for crowd, drift in islice(_surf(hops, damping), maxiter):
        clicks += 1
        if drift < tol:
            return crowd, True, clicks
    return crowd, False, clicks


def compress(A, max_error):
    if not 0 < max_error < 1:
        raise ValueError("need 0 < max_error < 1")
    u, weights, vt = np.linalg.svd(np.array(A, dtype=float))
    misses = [
        np.linalg.norm(weights[j:]) / np.linalg.norm(weights)
        for j in range(len(weights) + 1)
    ]
    keep = next(j for j in range(1, len(misses)) if misses[j] <= max_error)
    weights[keep:] = 0
    return u @ np.diag(weights) @ vt, keep, misses[keep]


if __name__ == "__main__":
    print(conditioning([[4, 1], [2, 3]], "one"))
