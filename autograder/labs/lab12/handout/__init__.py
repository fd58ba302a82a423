"""The census file, and the handout's figures, drawn with the reference solution."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from autograder.engine import kit
from autograder.labs.common.hidden.drawing import contours, traced
from autograder.labs.common.problems import BOWL
from autograder.labs.lab12.census.models import FILENAME
from autograder.labs.lab12.public.gauss_newton import SINE
from autograder.labs.lab12.public.newton import VALLEY


def census_table() -> np.ndarray:
    return np.loadtxt(kit.DATA / "census.csv", delimiter=",", skiprows=1)


def write_data() -> Iterator[Path]:
    for folder in (kit.DATA, kit.ASSIGNMENT):
        np.save(folder / FILENAME, census_table())
        yield folder / FILENAME


def draw(solution: Any) -> Iterator[str]:
    """Yield each figure's name once it is drawn."""
    plt = solution.plt
    left, right = plt.subplots(1, 2)[1]
    contours(left, VALLEY["f"], (-2.5, 2.5), (-9, 5))
    path = traced(lambda Df: solution.newton(Df, VALLEY["D2f"], VALLEY.x0), VALLEY["Df"])
    left.plot(*path.T, "o-")
    for name, marker, solve in (
        ("Newton", "o-", lambda Df: solution.newton(Df, BOWL["D2f"], BOWL.x0, tol=1e-10)),
        ("BFGS", "s--", lambda Df: solution.bfgs(Df, BOWL.x0, tol=1e-10)),
    ):
        errors = np.linalg.norm(traced(solve, BOWL["Df"]) - BOWL.minimum, axis=1)
        right.semilogy(np.maximum(errors, 1e-16), marker, label=name)
    right.set(xlabel="Iteration", ylabel="Distance from the minimum")
    right.legend()
    yield "newton"

    solution.prob3(100)
    yield "study"

    t, grid = np.arange(10.0), np.linspace(0, 9, 200)
    fit = solution.gauss_newton(SINE["J"], SINE["r"], SINE.x0, maxiter=30)[0]
    plt.plot(t, -SINE["r"](np.zeros(2)), "ko", label="Data")
    for x, style, name in ((SINE.x0, ":", "Initial guess"), (fit, "-", "Gauss-Newton")):
        plt.plot(grid, x[0] * np.sin(x[1] * grid), style, label=name)
    plt.gca().set(xlabel="$t$", ylabel="$y$")
    plt.legend()
    yield "sine"

    solution.prob5(kit.ASSIGNMENT / FILENAME)
    yield "census"
