import numpy as np
from scipy import optimize
import matplotlib.pyplot as plt
import timeit

VERBOSE = False


def say(*things):
    if VERBOSE:
        print(*things)


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    '''
    inputs:  gradient, hessian, start
    outputs: minimiser, True/False, number of iterations
    '''
    u = np.array(x0, dtype='float64')
    d = Df(u)
    j = 0
    while j < maxiter and not np.linalg.norm(d, np.inf) < tol:
        h = D2f(u)
        hinv = np.linalg.solve(h, np.eye(len(u)))
        u = u - np.dot(hinv, d)
        d = Df(u)
        j += 1
        say('newton', j, u)
    if j == maxiter:
        flag = False
    else:
        flag = True
    return d, flag, j


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    '''
    inputs:  gradient, start
    outputs: minimiser, True/False, number of iterations
    '''
    u = np.array(x0, dtype='float64')
    d = Df(u)
    H = np.diag(np.ones(len(u)))
    j = 0
    while j < maxiter and not np.linalg.norm(d, np.inf) < tol:
        v = u - np.dot(H, d)
        e = Df(v)
        j += 1
        s = (v - u)[:, None]
        y = (e - d)[:, None]
        u, d = v, e
        say('bfgs', j, u)
        c = np.dot(s.T, y).item()
        if c * c == 0.0:
            break
        q = np.dot(y.T, np.dot(H, y)).item()
        H = H + (c + q) * np.dot(s, s.T) / (c * c) - (np.dot(H, np.dot(y, s.T)) + np.dot(np.dot(s, y.T), H)) / c
    flag = bool(np.linalg.norm(d, np.inf) < tol)
    return u, flag, j


def prob3(N=100):
    '''
    times the three methods and plots the result
    '''
    res = np.empty((N, 3, 2))
    for n in range(N):
        u = -3 + 6 * np.random.random(2)

        a = timeit.default_timer()
        o1 = newton(optimize.rosen_der, optimize.rosen_hess, u)
        res[n, 0] = timeit.default_timer() - a, o1[2]

        a = timeit.default_timer()
        o2 = bfgs(optimize.rosen_der, u, maxiter=300)
        res[n, 1] = timeit.default_timer() - a, o2[2]

        a = timeit.default_timer()
        o3 = optimize.fmin_bfgs(optimize.rosen, u, fprime=optimize.rosen_der, disp=False, retall=True)
        res[n, 2] = timeit.default_timer() - a, len(o3[1])
        say('trial', n, 'done')

    plt.figure()
    for m in range(3):
        plt.loglog(res[:, m, 0], res[:, m, 1], linestyle='None', marker='+')
    plt.legend(['Newton', 'BFGS', 'SciPy BFGS'])
    plt.xlabel('time in seconds')
    plt.ylabel('iterations')
    plt.title('Rosenbrock from random starts')
    plt.grid(True)
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    '''
    inputs:  jacobian, residuals, start
    outputs: parameters, True/False, number of iterations
    '''
    u = np.array(x0, dtype='float64')
    flag = False
    j = 0
    while j < maxiter:
        A = J(u)
        z = np.linalg.solve(np.dot(A.T, A), np.dot(A.T, r(x0)))
        u = u - z
        j += 1
        say('gauss newton', j, u)
        if np.linalg.norm(z, np.inf) < tol:
            flag == True
            break
    return u, flag, j


def prob5(filename='population.npy'):
    '''
    fits both models to the census
    '''
    arr = np.load(filename)
    t = arr[0]
    p = arr[1]
    f1 = lambda w, t: w[0] * np.exp(w[1] * (t + w[2]))
    f2 = lambda w, t: w[0] / (1 + np.exp(-w[1] * (t + w[2])))
    w1 = optimize.leastsq(lambda w: f1(w, t) - p, [1.5, 0.4, 2.5], factor=1)[0]
    w2 = optimize.leastsq(lambda w: f2(w, t) - p, [150, 0.4, -15])[0]
    say(w1, w2)

    g = np.linspace(0, 15, 151)
    plt.figure()
    plt.plot(t, p, 'o')
    plt.plot(g, f1(w1, g))
    plt.plot(g, f2(w1, g))
    plt.legend(['data', 'exponential', 'logistic'])
    plt.xlabel('decades since 1790')
    plt.ylabel('population in millions')
    plt.show()
    return w1, w2
