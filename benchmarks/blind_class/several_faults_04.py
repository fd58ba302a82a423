"""
Lab 12 - Newton and quasi-Newton methods
Numerical Methods, second year
"""

import timeit

import matplotlib.pyplot as plt
import numpy as np
from scipy import linalg
from scipy import optimize


# ----------------------------------------------------------------------
# Helper functions
# ----------------------------------------------------------------------
def largest_entry(vector):
    """Return the infinity norm of a vector."""
    return np.abs(vector).max()


def updated_inverse_hessian(matrix, step, change):
    """Apply the formula from Problem 2."""
    curvature = np.inner(step, change)
    coefficient = (curvature + change @ matrix @ change) / curvature**2
    cross_terms = matrix @ np.outer(change, step) + np.outer(step, change) @ matrix
    return matrix + coefficient * np.outer(step, step) - cross_terms / curvature


def exponential_model(time, scale, rate, shift):
    return scale * np.exp(rate * (time + shift))


def logistic_model(time, capacity, rate, shift):
    return capacity / (1 + np.exp(-rate * time + shift))


# ----------------------------------------------------------------------
# Problem 1
# ----------------------------------------------------------------------
def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Newton's method. Returns the point, a flag and the number of updates."""
    current_point = np.array(x0, dtype=float)
    number_of_updates = 0

    while number_of_updates < maxiter:
        gradient = Df(current_point)
        hessian = D2f(current_point)

        # Find the Newton direction and move along it
        direction = linalg.inv(hessian) @ gradient
        next_point = current_point - direction
        number_of_updates += 1

        if largest_entry(next_point - current_point) < tol:
            return next_point, True, number_of_updates
        current_point = next_point

    return current_point, largest_entry(Df(current_point)) < tol, number_of_updates


# ----------------------------------------------------------------------
# Problem 2
# ----------------------------------------------------------------------
def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """BFGS with unit steps. Returns the same three things as newton."""
    current_point = np.array(x0, dtype=float)
    gradient = Df(current_point)
    inverse_hessian = np.eye(current_point.size)
    number_of_updates = 0

    while number_of_updates < maxiter:
        if largest_entry(gradient) < tol:
            break

        next_point = current_point - inverse_hessian @ gradient
        next_gradient = Df(next_point)
        number_of_updates += 1

        step = next_point - current_point
        change = next_gradient - gradient
        current_point = next_point
        gradient = next_gradient

        # Do not divide by zero
        if np.inner(step, change) ** 2 == 0:
            break
        inverse_hessian = updated_inverse_hessian(inverse_hessian, step, change)

    has_converged = bool(largest_entry(gradient) < tol)
    return current_point, has_converged, number_of_updates


# ----------------------------------------------------------------------
# Problem 3
# ----------------------------------------------------------------------
def prob3(N=100):
    """Race the three optimizers from N random starting points."""
    durations = {"Newton": [], "BFGS": [], "SciPy": []}
    counts = {"Newton": [], "BFGS": [], "SciPy": []}

    for trial in range(100):
        starting_point = np.random.uniform(low=-3, high=3, size=2)

        before = timeit.default_timer()
        _, _, updates = newton(optimize.rosen_der, optimize.rosen_hess, starting_point)
        durations["Newton"].append(timeit.default_timer() - before)
        counts["Newton"].append(updates)

        before = timeit.default_timer()
        _, _, updates = bfgs(optimize.rosen_der, starting_point)
        durations["BFGS"].append(timeit.default_timer() - before)
        counts["BFGS"].append(updates)

        before = timeit.default_timer()
        _, iterates = optimize.fmin_bfgs(
            optimize.rosen, starting_point, fprime=optimize.rosen_der, disp=False, retall=True
        )
        durations["SciPy"].append(timeit.default_timer() - before)
        counts["SciPy"].append(len(iterates) - 1)

    figure, axes = plt.subplots()
    for method in durations:
        axes.scatter(durations[method], counts[method], alpha=0.6, label=method)
    axes.set_xscale("log")
    axes.set_xlabel("Running time in seconds")
    axes.set_ylabel("Number of iterations")
    axes.legend()
    plt.show()


# ----------------------------------------------------------------------
# Problem 4
# ----------------------------------------------------------------------
def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """The Gauss-Newton method for nonlinear least squares."""
    current_point = np.array(x0, dtype=float)
    number_of_updates = 0
    has_converged = False

    while number_of_updates < maxiter and not has_converged:
        jacobian = J(current_point)
        residuals = r(current_point)
        direction = linalg.solve(jacobian.T @ jacobian, jacobian.T @ residuals)
        current_point = current_point - direction
        number_of_updates += 1
        has_converged = largest_entry(residuals) < tol

    return current_point, has_converged, number_of_updates


# ----------------------------------------------------------------------
# Problem 5
# ----------------------------------------------------------------------
def prob5(filename="population.npy"):
    """Fit the exponential and logistic models and draw them."""
    table = np.load(filename)
    decades = table[:, 0]
    population = table[:, 1]

    exponential_params = optimize.leastsq(
        lambda params: exponential_model(decades, *params) - population, [1.5, 0.4, 2.5], factor=1
    )[0]
    logistic_params = optimize.leastsq(
        lambda params: logistic_model(decades, *params) - population, [150, 0.4, -15]
    )[0]

    grid = np.linspace(decades[0], decades[-1], 150)
    figure, axes = plt.subplots()
    axes.plot(decades, population, "ko", label="Census counts")
    axes.plot(grid, exponential_model(grid, *exponential_params), label="Exponential model")
    axes.plot(grid, logistic_model(grid, *logistic_params), label="Logistic model")
    axes.set_xlabel("Decades since 1790")
    axes.set_ylabel("Population in millions")
    axes.legend()
    plt.show()

    return logistic_params, exponential_params
