"""Judges each repair of a Hessian by the properties that define it."""

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.checks.conduct import check_none_of
from autograder.checks.formulas import FORMULAS, read_array
from autograder.checks.iterative.steps import distance
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array


def _repaired(run: Runner, function: str, H: Array, delta: float) -> Array:
    value = run.call(function, H, delta=delta).value
    if isinstance(value, np.ndarray):  # Rounding may lead `eig` to a complex pair.
        value = np.real_if_close(value, tol=1e-10)
    matrix = read_array(value, "the repaired matrix", *H.shape)
    if not distance(matrix, matrix.T) < FORMULAS.limit:
        hint = "Check the order of each product, and which factor is transposed."
        raise Failure(
            "The result is not a finite symmetric matrix.", hint, "the repair is not symmetric"
        )
    return matrix


def _check_safe(matrix: Array, delta: float) -> None:
    if (least := np.linalg.eigvalsh(matrix)[0]) < delta * (1 - 1e-6) - 1e-12:
        raise Failure(
            f"The result's least eigenvalue is {show(least)}, which is below delta.",
            "Positive is not enough: every eigenvalue must reach delta.",
            "the repair is not safely positive definite",
        )


def judge_floor(run: Runner, H: Array, delta: float) -> None:
    matrix = _repaired(run, "floor_eigenvalues", H, delta)
    values, vectors = np.linalg.eigh(H)
    turned = vectors.T @ matrix @ vectors
    if not run.within(FORMULAS, distance(turned, np.diag(np.diag(turned)))):
        hint = "Rebuild the matrix from the same eigenvectors, which are the columns."
        raise Failure("The result has other eigenvectors than H.", hint, "the eigenvectors change")
    _check_safe(matrix, delta)
    for old, new in zip(values, np.diag(turned), strict=True):
        if not any(
            np.isclose(new, max(allowed, delta), 1e-7, 1e-11) for allowed in (old, abs(old))
        ):
            message = f"The eigenvalue {show(old)} became {show(new)}."
            raise Failure(
                message,
                "Raise only those below delta, and only as far as the handout says.",
                "raises eigenvalues too far",
            )


def judge_shift(run: Runner, H: Array, delta: float) -> None:
    matrix = _repaired(run, "shift", H, delta)
    gamma = (matrix - H)[0, 0]
    if not run.within(FORMULAS, distance(matrix, H + gamma * np.eye(len(H)))):
        hint = "Only the diagonal may change, and each of its entries by the same amount."
        raise Failure(
            "The result is not H plus a multiple of I.", hint, "the shift is not a multiple of I"
        )
    _check_safe(matrix, delta)
    needed = max(0.0, delta - np.linalg.eigvalsh(H)[0])
    if not -1e-12 <= gamma <= 10 * needed + 1e-12:
        raise Failure(
            f"The shift is {show(gamma)}, where the least that will do is {show(needed)}.",
            "The shift may not be negative, nor more than ten times the least.",
            "shifts by the wrong amount",
        )


def judge_cholesky(run: Runner, H: Array, delta: float) -> None:
    L, d, order = _factors(run, H, delta)
    permuted = H[order][:, order]
    added = L * d @ L.T - permuted
    if not run.within(FORMULAS, distance(permuted + added, permuted + np.diag(np.diag(added)))):
        raise Failure(
            f"L diag(d) L' differs from H[order][:, order] off the diagonal, by {show(added)}.",
            "Check steps 3 and 4, and that an exchange reaches C's rows and columns, L and order.",
            "the factors do not multiply back to H",
        )
    off_diagonal = np.abs(H[~np.eye(len(H), dtype=bool)]).max(initial=0)
    bound = max(np.abs(np.diag(H)).max(), off_diagonal / len(H), 1e-15)
    for j in range(len(H)):
        remaining = np.diag(permuted)[j:] - L[j:, :j] ** 2 @ d[:j]
        if abs(remaining[0]) < np.abs(remaining).max() * (1 - 1e-9):
            raise Failure(
                f"At stage {j + 1} it took the first of the diagonal {show(remaining)}.",
                "Take the largest in absolute value, from C as it is at that stage.",
                "does not pivot on the largest diagonal entry",
            )
        growth = np.max((L[j + 1 :, j] * d[j]) ** 2, initial=0) / bound
        terms = {
            "the size of the diagonal entry": abs(remaining[0]),
            "the growth term": growth,
            "delta": delta,
        }
        largest = max(terms, key=lambda name: terms[name])
        if not np.isclose(d[j], terms[largest], 1e-7, 0):
            raise Failure(
                f"Pivot {j + 1} is {show(d[j])}, but should be {largest}, {show(terms[largest])}.",
                "It is the largest of the handout's three terms.",
                "a pivot is not the largest of its three terms",
            )


def _factors(run: Runner, H: Array, delta: float) -> tuple[Array, Array, Array]:
    seen, n = run.call("modified_cholesky", H, delta=delta), len(H)
    check_none_of(seen, [c for c in seen.calls("factor") if ".eig" in c.name or ".svd" in c.name])
    if not isinstance(seen.value, list | tuple) or len(seen.value) != 3:
        raise Failure("Expected (L, d, order).", "", "does not return the three values").at(
            locate.the_return
        )
    L, d = read_array(seen.value[0], "L", n, n), read_array(seen.value[1], "d", n)
    order = read_array(seen.value[2], "order", n)
    if sorted(order) != list(range(n)) or not np.allclose(np.triu(L), np.eye(n)):
        raise Failure(
            "L must be unit lower triangular, and order must list each row once.",
            "Check L's diagonal, and what each exchange does to L and to order.",
            "L or order has the wrong form",
        )
    return L, d, order.astype(int)


JUDGES = {
    "floor_eigenvalues": judge_floor,
    "shift": judge_shift,
    "modified_cholesky": judge_cholesky,
}
