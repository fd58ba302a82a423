"""Correct ways to write each function, named `function__style`."""

import itertools
import math

import matplotlib.pyplot as plt
import numpy as np
import scipy.linalg as la


def backtracking__powers_and_next(f, Df, x, p, alpha=1, rho=0.5, c1=1e-4):
    start, slope = f(x), np.dot(p, Df(x))
    if not slope < 0:
        raise ValueError("uphill")
    steps = (alpha * rho**j for j in itertools.count())
    return next(t for t in steps if f(x + t * p) - start <= c1 * t * slope)


def backtracking__tests_for_nan(f, Df, x, p, c1=1e-4, rho=0.5, alpha=1.0):
    if sum(Df(x) * p) >= 0:
        raise ValueError
    slope, start, new = float(Df(x) @ p), f(x), f(x + alpha * p)
    while math.isnan(new) or new > start + c1 * alpha * slope:
        alpha = alpha * rho
        new = f(x + alpha * p)
    return np.float64(alpha)


def backtracking__recursive_ratio(f, Df, x, p, alpha=1.0, rho=0.5, c1=1e-4):
    start, promised = f(x), -Df(x) @ p
    if promised <= 0:
        raise ValueError(promised)

    def shrink(t):
        return t if (start - f(x + t * p)) / (t * promised) >= c1 else shrink(rho * t)

    return shrink(alpha)


def descent__table_of_directions(f, Df, D2f, x0, search, direction="newton", tol=1e-5, maxiter=99):
    first = la.cho_factor(D2f(x0)) if direction == "lazy" else None
    towards = {
        "steepest": lambda x, g: g,
        "newton": lambda x, g: la.solve(D2f(x), g),
        "lazy": lambda x, g: la.cho_solve(first, g),
    }[direction]
    for k in range(maxiter):
        g = Df(x0)
        p = -towards(x0, g)
        x0 = x0 + search(f, Df, np.array(x0), p) * p
        if la.norm(g, np.inf) < tol:
            return x0, True, k + 1
    return x0, False, maxiter


def descent__cholesky_by_hand(f, Df, D2f, x0, search, direction="newton", maxiter=99, tol=1e-5):
    x, k = np.array(x0, float), 0
    L = np.eye(len(x))
    while not (done := max(abs(g := Df(x))) < tol) and k < maxiter:
        if direction == "newton" or (direction == "lazy" and k == 0):
            L = np.linalg.cholesky(D2f(x))
        p = -np.linalg.solve(L.T, np.linalg.solve(L, g))
        x += p * search(f=f, Df=Df, x=x, p=p)
        k += 1
    return [x, done, k]


def descent__qr_and_wrapped_callbacks(f, Df, D2f, x0, search, direction, tol=1e-5, maxiter=99):
    x, g, QR = np.array(x0), Df(x0), None
    for k in range(1, maxiter + 1):
        p = -g
        if direction != "steepest":
            QR = QR if QR and direction == "lazy" else np.linalg.qr(D2f(x))
            p = la.solve_triangular(QR[1], QR[0].T @ p)
        x = x + search(lambda v: f(v), lambda v: Df(v), x, p) * p
        g = Df(x)
        if np.all(abs(g) < tol):
            return x, True, k
    return x, False, maxiter


def wolfe__bracket_and_zoom(f, Df, x, p, c1=1e-4, c2=0.9):
    f0, d0 = f(x), Df(x) @ p
    if d0 >= 0:
        raise ValueError

    def zoom(low, f_low, high):
        for _ in range(50):
            t = (low + high) / 2
            value = f(x + t * p)
            if not value <= min(f0 + c1 * t * d0, f_low):
                high = t
                continue
            d = Df(x + t * p) @ p
            if abs(d) <= -c2 * d0:
                return t
            high = low if d * (high - low) >= 0 else high
            low, f_low = t, value

    last, f_last, t = 0, f0, 1
    for _ in range(30):
        value = f(x + t * p)
        if not value <= min(f0 + c1 * t * d0, f_last):
            return zoom(last, f_last, t)
        d = Df(x + t * p) @ p
        if abs(d) <= -c2 * d0:
            return t
        if d >= 0:
            return zoom(t, value, last)
        last, f_last, t = t, value, 3 * t


def wolfe__geometric_bisection(f, Df, x, p, c2=0.9, c1=1e-4):
    if Df(x) @ p >= 0:
        raise ValueError
    f0, d0, bounds, t = f(x), Df(x) @ p, [None, None], 1.0
    for _ in range(60):
        is_low, d = f(x + t * p) < f0 + c1 * t * d0, Df(x + t * p) @ p
        if is_low and abs(d / d0) < c2:
            return t
        bounds[0 if is_low and d < 0 else 1] = t
        t = math.sqrt(math.prod(bounds)) if all(bounds) else t * 10 if bounds[0] else t / 10
    return None


def wolfe__safeguarded_secant(f, Df, x, p, c1=1e-4, c2=0.9):
    f0, d0 = f(x), Df(x) @ p
    if d0 >= 0:
        raise ValueError
    low, d_low, high, t = 0.0, d0, None, 1.0
    for _ in range(60):
        is_low, d = f(x + t * p) <= f0 + c1 * t * d0, Df(x + t * p) @ p
        if is_low and abs(d) <= c2 * abs(d0):
            return t
        share = d_low / (d_low - d) if is_low and d > 0 else 0.5
        low, d_low, high = (t, d, high) if is_low and d < 0 else (low, d_low, t)
        t = 4 * t if high is None else low + np.clip(share, 0.2, 0.8) * (high - low)


def conjugate_gradient__direction_at_the_top(f, Df, x0, search, tol=1e-5, maxiter=1000):
    x, old, p = np.array(x0, float), None, 0
    for k in range(maxiter + 1):
        g = Df(x)
        if la.norm(g, np.inf) < tol or k == maxiter:
            return x, la.norm(g, np.inf) < tol, k
        beta = 0 if k % x.size == 0 else np.dot(g - old, g) / la.norm(old) ** 2
        p = -g + np.clip(beta, 0, None) * p
        p, old = p if np.dot(p, g) < 0 else -g, g
        x += search(f, Df, x, p) * p


def conjugate_gradient__residuals_and_cycles(f, Df, x0, search, maxiter=1000, tol=1e-5):
    x, r, count = np.array(x0), -Df(x0), 0
    while True:
        d = r
        for _ in x0:
            if abs(r).max() < tol or count == maxiter:
                return x, abs(r).max() < tol, count
            x, count = x + search(f, Df, x, d, c2=0.1) * d, count + 1
            new = -Df(x)
            d = new + max((new @ new - new @ r) / (r @ r), 0.0) * d
            r, d = new, d if d @ new > 0 else new


def conjugate_gradient__keeps_a_history(f, Df, x0, search, tol=1e-5, maxiter=1000):
    xs, gs = [np.array(x0)], [Df(x0)]
    p = -gs[0]
    for k in range(1, maxiter + 1):
        xs.append(xs[-1] + search(f, Df, xs[-1], p) * p)
        gs.append(Df(xs[-1]))
        if max(abs(gs[-2])) < tol:
            return xs[-1], True, k
        beta = gs[-1] @ (gs[-1] - gs[-2]) / (gs[-2] @ gs[-2])
        p = beta * p - gs[-1]
        if beta < 0 or not k % len(p) or p @ gs[-1] >= 0:
            p = -gs[-1]
    return xs[-1], False, maxiter


def kind_of(order, rate):
    tests = [order > 1.8, order > 1.2, rate > 0.9 and order < 0.999, True]
    return ["quadratic", "superlinear", "sublinear", "linear"][list(map(bool, tests)).index(True)]


def convergence__takewhile(errors):
    *_, a, b, c = itertools.takewhile(lambda e: e >= 1e-14, errors)
    order = math.log(c / b, b / a)
    return [kind_of(order, c / b), order, c / b]


def convergence__line_through_logarithms(errors):
    errors = np.array(errors)
    logs = np.log10(errors[np.cumsum(errors < 1e-14) == 0])
    if logs.size < 3:
        raise ValueError("too short")
    order, rate = np.polyfit(logs[-3:-1], logs[-2:], 1)[0], 10 ** np.diff(logs)[-1]
    return kind_of(order, rate), round(order, 3), round(rate, 3)


def plot_paths__pyplot_and_filled_contours(paths):
    X, Y = np.mgrid[-2:2:100j, -2:2:100j]
    plt.subplot(211)
    plt.contourf(X, Y, 100 * (Y - X**2) ** 2 + (1 - X) ** 2, np.logspace(-1, 4, 9))
    plt.colorbar()
    for name in paths:
        plt.plot(paths[name][:, 0], paths[name][:, 1], label=f"{name} path")
    plt.plot(1, 1, "k*")
    plt.xlabel("x")
    plt.ylabel("y")
    plt.legend()
    plt.subplot(212, yscale="log", xlabel="k", ylabel="error")
    for path in paths.values():
        plt.scatter(range(1, len(path) + 1), abs(path - [1, 1]).max(axis=1))
    plt.savefig("paths.png")


def plot_paths__two_figures(paths):
    axis = np.linspace(-2, 2, 30)
    ax = plt.figure().add_subplot(xlabel="x", ylabel="y")
    ax.contour(axis, axis, [[100 * (y - x * x) ** 2 + (1 - x) ** 2 for x in axis] for y in axis])
    for path in paths.values():
        ax.plot(*zip(*path, strict=True), "o--")
    plt.show()
    for path in paths.values():
        plt.semilogy([math.dist(x, (1, 1)) for x in path])
    plt.gca().set(xlabel="k", ylabel="error")
    plt.legend(list(paths))
    plt.show()


class UphillError(ValueError):
    pass


def backtracking__own_kind_of_value_error(f, Df, x, p, alpha=1.0, rho=0.5, c1=1e-4):
    if Df(x) @ p >= 0:
        raise UphillError(p)
    start, slope = f(x), p @ Df(x)
    while not f(x + alpha * p) <= start + c1 * alpha * slope:
        alpha *= rho
    return alpha


def valley(ax):
    X, Y = np.mgrid[-2:2:60j, -2:2:60j]
    ax.contour(X, Y, np.log1p(100 * (Y - X**2) ** 2 + (1 - X) ** 2))


def plot_paths__a_step_at_a_time_in_subfigures(paths):
    halves = plt.figure().subfigures(1, 2)
    plane, history = (half.subplots() for half in halves)
    valley(plane)
    for n, (name, path) in enumerate(paths.items()):
        for a, b in itertools.pairwise(path):
            plane.plot([a[0], b[0]], [a[1], b[1]], color=f"C{n}")
        for k, x in enumerate(path):
            history.semilogy(k, math.dist(x, (1, 1)), f"C{n}o", label=None if k else name)
    for half, (x, y) in zip(halves, (("x", "y"), ("k", "error")), strict=True):
        half.supxlabel(x)
        half.supylabel(y)
    halves[1].legend()


def plot_paths__arrows_and_an_inset(paths):
    plane = plt.figure().add_subplot(xlabel="x", ylabel="y")
    history = plane.inset_axes([0.6, 0.1, 0.35, 0.3], xlabel="k", ylabel="error", yscale="log")
    valley(plane)
    for n, (name, path) in enumerate(paths.items()):
        if n == 0:
            plane.quiver(*path[:-1].T, *np.diff(path.T), angles="xy", scale_units="xy", scale=1)
        for a, b in itertools.pairwise(path):
            if n == 1:
                plane.annotate("", b, a, arrowprops={"arrowstyle": "->"})
            elif n > 1:
                plane.arrow(*a, *(b - a))
        history.plot(np.linalg.norm(path - 1, axis=1), label=name)
    history.add_artist(history.legend())
    history.legend([], [], title="Distance from (1, 1)")
