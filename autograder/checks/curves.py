"""Whether a figure shows a series of points, however they were drawn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

#: As shares of the axes' spans: how far off a plotted point may be, and a curve between its points.
POINT, CURVE = 2e-3, 1e-2
#: A line with so many points stands for a curve, which may be drawn through other points.
DENSE, COARSEST = 30, 10
#: A curve may begin or end so much sooner.
SHORT_OF_ITS_END = 0.03


@dataclass(frozen=True)
class Frame:
    """Places points as the eye sees them on the solution's axes, which run from 0 to 1."""

    is_log: np.ndarray
    low: np.ndarray
    span: np.ndarray

    @classmethod
    def around(cls, points: np.ndarray, is_log: Any) -> "Frame":
        placed = cls(np.array(is_log), np.zeros(2), np.ones(2)).place(points)
        if not len(placed := placed[np.isfinite(placed).all(axis=1)]):
            placed = np.zeros((1, 2))
        size, span = np.abs(placed).max(axis=0), np.ptp(placed, axis=0)
        span = np.where(span > 1e-9 * size, span, np.where(size > 0, size, 1))
        return cls(np.array(is_log), placed.min(axis=0), span)

    def place(self, points: np.ndarray) -> np.ndarray:
        """What the axes cannot show becomes NaN."""
        placed = (np.where(self.is_log, np.log10(points), points) - self.low) / self.span
        return np.where(np.isfinite(placed).all(axis=1, keepdims=True), placed, np.nan)


def gaps_to_points(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """From each point to the nearest of the others."""
    from scipy.spatial import KDTree

    others = _shown(others)
    return KDTree(others).query(points)[0] if len(others) else np.full(len(points), np.inf)


def follows(line: np.ndarray, right: np.ndarray) -> bool:
    """Whether the line is the curve `right`, through more points or through fewer."""
    line, right = _shown(line), _shown(right)
    if min(len(line), len(right)) < 2:
        return False
    if _gaps_to_line(right, line).max() <= (CURVE if len(right) >= DENSE else POINT):
        return len(right) >= DENSE or len(right) == 2 or _gaps_to_line(line, right).max() <= CURVE
    if len(right) < DENSE or len(line) < COARSEST:
        return False
    reaches = gaps_to_points(right[[0, -1]], line).max() <= SHORT_OF_ITS_END
    if (np.diff(right[:, 0]) > 0).all():  # Then only how far it reaches along x matters.
        low, high = right[0, 0], right[-1, 0]
        reaches = max(line[:, 0].min() - low, high - line[:, 0].max()) <= SHORT_OF_ITS_END
        line = line[(low <= line[:, 0]) & (line[:, 0] <= high)]
    is_on_it = len(line) >= COARSEST and _gaps_to_line(line, right).max() <= CURVE
    return bool(reaches and is_on_it)


def _gaps_to_line(points: np.ndarray, line: np.ndarray) -> np.ndarray:
    points = points[:: 1 + len(points) // 300]
    starts, moves = line[:-1], np.diff(line, axis=0)
    offsets = points[:, None] - starts
    along = (offsets * moves).sum(axis=2) / np.maximum((moves**2).sum(axis=1), 1e-300)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * moves, axis=2).min(axis=1)


def _shown(points: np.ndarray) -> np.ndarray:
    return points[np.abs(points).max(axis=1, initial=0) < 1e100]
