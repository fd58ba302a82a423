import time
import warnings

import numpy as np
import scipy as sp
import scipy.linalg
import scipy.optimize
import matplotlib.pyplot as plt


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    # The state lives in a dictionary so that I can print it all at once.
    state = {"x": np.array(x0, dtype=float), "ok": False, "n": 0}
    for attempt in range(maxiter + 1):
        g = Df(state["x"])
        if np.abs(g).sum() < tol:
            state["ok"] = True
        if attempt < maxiter:
            state["x"] = state["x"] - sp.linalg.solve(D2f(state["x"]), g)
            state["n"] += 1
    return state["x"], state["ok"], state["n"]


def rank_two_change(H, s, y):
    # Returns None if the formula cannot be used.
    sy = np.dot(s, y)
    if sy ** 2 == 0:
        return None
    ss = s[:, np.newaxis] * s[np.newaxis, :]
    ys = y[:, np.newaxis] * s[np.newaxis, :]
    return (sy + np.dot(y, H @ y)) * ss / sy ** 2 - (H @ ys + ys.T @ H) / sy


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    start = np.array(x0, dtype=float)
    state = {"x": start, "g": Df(start), "H": np.eye(start.size), "n": 0}
    while state["n"] < maxiter:
        if np.abs(state["g"]).max() < tol:
            break
        x = state["x"] - state["H"] @ state["g"]
        g = Df(x)
        change = rank_two_change(state["H"], x - state["x"], g - state["g"])
        state.update(x=x, g=g, n=state["n"] + 1)
        if change is None:
            break
        state["H"] = state["H"] + change
    return state["x"], bool(np.abs(state["g"]).max() < tol), state["n"]


def prob3(N=100):
    table = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for run in range(N):
            x0 = np.ones(2) * np.random.uniform(-3, 3)
            for who in ("Newton", "BFGS", "SciPy"):
                if who == "Newton":
                    n = newton(sp.optimize.rosen_der, sp.optimize.rosen_hess, x0)[2]
                elif who == "BFGS":
                    n = bfgs(sp.optimize.rosen_der, x0)[2]
                else:
                    out = sp.optimize.fmin_bfgs(sp.optimize.rosen, x0, disp=False, retall=True)
                    n = len(out[1]) - 1
                began = time.perf_counter()
                table.append({"who": who, "n": n, "time": time.perf_counter() - began})

    fig = plt.figure()
    ax = fig.add_subplot(xscale="log", yscale="log")
    for who in ("Newton", "BFGS", "SciPy"):
        chosen = [row for row in table if row["who"] == who]
        ax.scatter([row["time"] for row in chosen], [row["n"] for row in chosen], label=who)
    ax.set_xlabel("time (seconds)")
    ax.set_ylabel("iterations")
    ax.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    state = {"x": np.array(x0, dtype=float), "ok": False, "n": 0}
    while state["n"] < maxiter and not state["ok"]:
        jac, res = J(state["x"]), r(state["x"])
        normal = jac.T @ jac + 0.1 * np.eye(jac.shape[1])
        z = sp.linalg.solve(normal, jac.T @ res)
        state["x"] = state["x"] - z
        state["n"] += 1
        state["ok"] = bool(np.abs(z).max() < tol)
    return state["ok"], state["x"], state["n"]


def prob5(filename="population.npy"):
    raw = np.load(filename).astype(int)
    census = {"t": raw[:, 0], "y": raw[:, 1]}
    models = {
        "exponential": lambda x, t: x[0] * np.exp(x[1] * (t + x[2])),
        "logistic": lambda x, t: x[0] / (1 + np.exp(-x[1] * (t + x[2]))),
    }
    params = {"exponential": [1.5, 0.4, 2.5], "logistic": [150, 0.4, -15]}

    fig = plt.figure()
    ax = fig.add_subplot()
    ax.scatter(census["t"], census["y"], c="k", label="census")
    for name, phi in models.items():
        params[name] = sp.optimize.leastsq(
            lambda x: phi(x, census["t"]) - census["y"], params[name], factor=1
        )[0]
        ax.plot(census["t"], phi(params[name], census["t"]), label=name)
    ax.set_xlabel("decades since 1790")
    ax.set_xlabel("population (millions)")
    ax.legend()
    plt.show()
    return params["exponential"], params["logistic"]
