"""The follow-on labs' solutions, against known answers and independent implementations."""

import runpy
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, special

from autograder.engine import kit
from autograder.labs.common.hidden.seeded import positive_definite
from autograder.labs.common.problems import BOWL_4D, barrier, rosenbrock
from autograder.labs.lab12c.methods import himmelblau

base, a, b, c = (
    SimpleNamespace(**runpy.run_path(str(kit.SOLUTIONS / f"lab12{suffix}.py")))
    for suffix in ("", "a", "b", "c")
)
ROSEN = (optimize.rosen, optimize.rosen_der, optimize.rosen_hess)
SADDLE = [0.0866775, 2.8842547]


def exact_search(A):
    return lambda f, Df, x, p: -Df(x) @ p / (p @ A @ p)


@pytest.mark.parametrize(("direction", "steps"), [("newton", 1), ("lazy", 1), ("steepest", 61)])
def test_descent_on_a_quadratic(direction, steps):
    A = np.diag([12.0, 2.0])
    problem = (lambda x: x @ A @ x / 2, lambda x: A @ x, lambda x: A)
    assert a.descent(*problem, [-18, 18], a.backtracking, direction, tol=1e-8)[1:] == (True, steps)


@pytest.mark.parametrize(
    ("direction", "steps"), [("newton", 15), ("lazy", 15000), ("steepest", 23000)]
)
def test_descent_on_rosenbrock(direction, steps):
    valley = rosenbrock([2, 2])
    found = a.descent(*valley.functions.values(), [2, 2], a.backtracking, direction, 1e-8, 30000)
    assert found[1:] == (True, pytest.approx(steps, rel=0.03))


def test_newton_ends_on_himmelblaus_saddle_damped_or_not():
    f, Df, D2f = himmelblau([6, 20]).functions.values()

    def halving(f, Df, x, p):
        return (
            next((t for t in 0.5 ** np.arange(30) if f(x + t * p) < f(x)), None)
            if p @ Df(x) < 0
            else 1
        )

    for x in (
        base.newton(Df, D2f, [6, 20], tol=1e-8)[0],
        a.descent(f, Df, D2f, [6, 20], halving, tol=1e-6)[0],
    ):
        assert x == pytest.approx(SADDLE, abs=1e-6)
        assert np.linalg.eigvalsh(D2f(x)) == pytest.approx([-31.7, 75.5], abs=0.05)


def by_cholesky(H):
    L, d, order = c.modified_cholesky(H)
    back = np.argsort(order)
    return (L * d @ L.T)[back][:, back]


@pytest.mark.parametrize("repair", [c.floor_eigenvalues, c.shift, by_cholesky])
@pytest.mark.parametrize("start", [[6, 20], SADDLE])
def test_modified_newton_reaches_one_of_himmelblaus_minima(repair, start):
    f, Df, D2f = himmelblau(start).functions.values()
    x, converged, _ = c.modified_newton(f, Df, D2f, start, repair)
    assert converged
    assert f(x) < 1e-9


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize(
    ("start", "steps", "by_default"), [([0.1, 0.6], 6, 5), ([0.1, 0.1], 6, 5), ([0.1, 0.01], 9, 8)]
)
def test_the_barrier(start, steps, by_default):
    f, Df, D2f = barrier(start).functions.values()
    x, _, updates = base.newton(Df, D2f, start, tol=1e-8)
    assert (x, updates) == (pytest.approx([1 / 3, 1 / 3]), steps)
    assert c.modified_newton(f, Df, D2f, start, c.shift)[1:] == (True, by_default)


@pytest.mark.parametrize("n", [2, 5])
def test_quadratics_take_n_steps_and_h_ends_as_the_inverse(n):
    A = positive_definite(np.random.default_rng(n), n, 0.5, 20)
    problem = (None, lambda x: A @ x, np.arange(1, n + 1))
    assert a.conjugate_gradient(*problem, exact_search(A), tol=1e-9)[1:] == (True, n)
    for update in (b.dfp, b.bfgs_inverse):
        matrices = []

        def keeping(H, s, y, update=update, matrices=matrices):
            matrices.append(update(H, s, y))
            return matrices[-1]

        assert b.quasi_newton(*problem, keeping, exact_search(A), tol=1e-9)[1:] == ("gradient", n)
        assert matrices[-1] == pytest.approx(np.linalg.inv(A))


def test_orders_of_convergence():
    assert a.convergence([2.0**-k for k in range(30)]) == ("linear", pytest.approx(1), 0.5)
    assert a.convergence([2.0 ** -(2**k) for k in range(8)])[:2] == ("quadratic", pytest.approx(2))
    assert a.convergence([1 / (k + 1) for k in range(100)])[0] == "sublinear"
    secant = [0.9, 0.8]
    while abs(secant[-1]) > 1e-15:  # On x / (1 + x), whose root is 0.
        (u, fu), (v, fv) = ((x, x / (1 + x)) for x in secant[-2:])
        secant.append(v - fv * (v - u) / (fv - fu))
    assert a.convergence(np.abs(secant))[:2] == ("superlinear", pytest.approx(1.618, abs=0.002))


def test_wolfe_steps_are_ones_that_scipy_accepts():
    for x in np.random.default_rng(0).uniform(-2, 2, (20, 3)):
        p = -optimize.rosen_der(x)
        alpha = a.wolfe(*ROSEN[:2], x, p, c2=0.1)
        assert optimize.line_search(*ROSEN[:2], x, alpha * p, c2=0.1)[0] == 1


@pytest.mark.parametrize(
    ("method", "solve"),
    [
        ("CG", partial(a.conjugate_gradient, search=partial(a.wolfe, c2=0.1))),
        ("BFGS", partial(b.quasi_newton, update=b.bfgs_inverse, search=a.wolfe)),
        ("L-BFGS-B", partial(b.lbfgs, search=a.wolfe)),
    ],
)
def test_solvers_agree_with_scipys(method, solve):
    for f, Df, x0 in ((*ROSEN[:2], [-2, 2]), (BOWL_4D["f"], BOWL_4D["Df"], BOWL_4D.x0)):
        theirs = optimize.minimize(f, x0, jac=Df, method=method, options={"gtol": 1e-6})
        x, _, updates = solve(f, Df, x0, tol=1e-6)
        assert x == pytest.approx(theirs.x, abs=1e-3)
        assert updates <= 3 * theirs.nit


@pytest.mark.parametrize(
    ("strategy", "form", "update"),
    [
        (optimize.BFGS, "hess", b.bfgs_direct),
        (optimize.BFGS, "inv_hess", b.bfgs_inverse),
        (optimize.SR1, "inv_hess", b.sr1),
    ],
)
def test_updates_agree_with_scipys(strategy, form, update):
    theirs, ours = strategy(init_scale=1.0), np.eye(3)
    theirs.initialize(3, form)
    for s in np.random.default_rng(1).normal(size=(2, 3)):
        theirs.update(s, s * [2, 3, 5])
        ours = update(ours, s, s * [2, 3, 5])
    assert ours == pytest.approx(theirs.get_matrix())


def test_the_trust_region_method_takes_scipys_dogleg_steps():
    theirs = optimize.minimize(
        ROSEN[0], [-2, 2], jac=ROSEN[1], hess=ROSEN[2], method="dogleg", options={"maxiter": 15}
    )
    assert b.trust_region(*ROSEN, [-2, 2], b.dogleg, maxiter=15)[0] == pytest.approx(theirs.x)
    x, converged, _ = b.trust_region(
        *ROSEN[:2], None, [-2, 2], b.dogleg, lambda B, s, y: b.sr1(B, y, s), maxiter=5000
    )
    assert (x, converged) == (pytest.approx([1, 1], abs=1e-4), True)


def test_levenberg_marquardt_agrees_with_least_squares():
    t = np.linspace(0, 10, 21)
    y = 2 * np.sin(0.9 * t + 0.4) + np.random.default_rng(2).normal(0, 0.3, 21)

    def J(x):
        wave = x[0] * np.cos(x[1] * t + x[2])
        return np.column_stack([np.sin(x[1] * t + x[2]), t * wave, wave])

    def r(x):
        return x[0] * np.sin(x[1] * t + x[2]) - y

    x, converged, _ = c.levenberg_marquardt(J, r, [1, 1, 0])
    assert (x, converged) == (pytest.approx(optimize.least_squares(r, [1, 1, 0]).x, abs=1e-5), True)


def test_the_known_logit_fit():
    random = np.random.RandomState(0)
    X = sm.add_constant(random.randn(100, 2))
    y = random.binomial(1, 0.5, 100)

    def loglik(beta):
        return y @ X @ beta - np.logaddexp(0, X @ beta).sum()

    def information(beta):
        return X.T * special.expit(X @ beta) * special.expit(-X @ beta) @ X

    scored = c.fisher_scoring(
        loglik, lambda beta: X.T @ (y - special.expit(X @ beta)), information, [0, 0, 0]
    )
    for beta in (scored[0], c.irls(X, y, "logit")[0]):
        assert beta == pytest.approx([-0.1623, 0.0169, -0.2999], abs=5e-5)
        assert c.standard_errors(information(beta)) == pytest.approx(
            [0.205, 0.200, 0.203], abs=5e-4
        )
        assert loglik(beta) == pytest.approx(-67.688, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("logit", sm.families.Binomial()),
        ("poisson", sm.families.Poisson()),
        ("probit", sm.families.Binomial(sm.families.links.Probit())),
    ],
)
def test_irls_agrees_with_statsmodels(name, family):
    rng = np.random.default_rng(3)
    X = sm.add_constant(rng.normal(size=(200, 3)))
    mean = family.link.inverse(X @ [0.2, 0.5, -0.4, 0])
    y = rng.poisson(mean) if name == "poisson" else rng.binomial(1, mean)
    theirs = sm.GLM(y, X, family).fit(tol=1e-13)
    beta, converged, _ = c.irls(X, y, name)
    assert (beta, converged) == (pytest.approx(theirs.params, abs=1e-7), True)
    information = X.T * family.weights(family.link.inverse(X @ beta)) @ X
    assert c.standard_errors(information) == pytest.approx(theirs.bse, rel=1e-6)
