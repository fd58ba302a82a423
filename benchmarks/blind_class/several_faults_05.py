import time
import numpy as np
import matplotlib.pyplot as plt
from scipy import optimize

# I keep every iterate in a list, which made debugging easier


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    xs = [np.array(x0, dtype=float)]
    gs = [Df(xs[0])]
    for _ in range(maxiter):
        if np.max(gs[-1]) < tol:
            break
        xs.append(xs[-1] - np.linalg.solve(D2f(xs[-1]), gs[-1]))
        gs.append(Df(xs[-1]))
    converged = np.max(gs[-1]) < tol
    return xs[-1], converged, len(xs)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    xs = [np.array(x0, dtype=float)]
    gs = [Df(xs[0])]
    H = np.eye(len(x0))
    for _ in range(maxiter):
        if np.linalg.norm(gs[-1], np.inf) < tol:
            break
        xs.append(xs[-1] - H.dot(gs[-1]))
        gs.append(Df(xs[-1]))
        s = xs[-1] - xs[-2]
        y = gs[-1] - gs[-2]
        if abs(s.dot(y)) < 1e-8:
            break
        A = (s.dot(y) + y.dot(H).dot(y)) * np.outer(s, s) / s.dot(y) ** 2
        B = (np.outer(H.dot(y), s) + np.outer(s, y).dot(H)) / s.dot(y)
        H = H + A - B
    converged = np.linalg.norm(gs[-1], np.inf) < tol
    return xs, converged, len(xs) - 1


def prob3(N=100):
    rng = np.random.default_rng()
    starts = [rng.uniform(-3, 3, size=2) for _ in range(N)]
    rows = []
    for p in starts:
        a = time.perf_counter_ns()
        n1 = newton(optimize.rosen_der, optimize.rosen_hess, p.copy(), maxiter=100)[2]
        b = time.perf_counter_ns()
        n2 = bfgs(optimize.rosen_der, p.copy())[2]
        c = time.perf_counter_ns()
        path = optimize.fmin_bfgs(optimize.rosen, p.copy(), disp=False, retall=True)[1]
        d = time.perf_counter_ns()
        rows.append([n1, b - a, n2, c - b, len(path) - 1, d - c])
    rows = np.array(rows, dtype=float)

    plt.figure(figsize=(7, 5))
    for j, name in enumerate(["my Newton", "my BFGS", "scipy"]):
        plt.loglog(rows[:, 2 * j], rows[:, 2 * j + 1] / 1e6, "x", label=name)
    plt.xlabel("iterations")
    plt.ylabel("time (ms)")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    xs = [np.array(x0, dtype=float)]
    converged = False
    while len(xs) <= maxiter and not converged:
        M = J(xs[-1])
        z = np.linalg.solve(M.T.dot(M), M.T.dot(r(xs[-1])))
        xs.append(xs[-1] - z)
        converged = bool(np.linalg.norm(z) < tol)
    return xs[-1], converged, len(xs) - 1


def prob5(filename="population.npy"):
    data = np.load(filename)
    ts, ys = data[:, 0], data[:, 1]
    models = [lambda x, t: x[0] * np.exp(x[1] * (t + x[2])),
              lambda x, t: x[0] / (1 + np.exp(-x[1] * (t + x[2])))]
    guesses = [[1.5, 0.4, 2.5], [150, 0.4, -15]]
    names = ["exponential", "logistic"]
    fits = []

    plt.figure(figsize=(7, 5))
    plt.plot(ts, ys, "s", label="census")
    for model, guess, name in zip(models, guesses, names):
        out = optimize.leastsq(lambda x: model(x, ts) - ys, guess, factor=1)
        fits.append(out)
        plt.plot(ts, model(guess, ts), label=name)
    plt.xlabel("decades after 1790")
    plt.ylabel("population (millions)")
    plt.legend()
    plt.show()
    return fits[0], fits[1]
