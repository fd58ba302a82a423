import numpy as np

# ---------------- Problem 1 ----------------

def verlet(accel, q0, v0, h, n):
    if n <= 0:
        raise ValueError(f"n = {n} is not allowed")
    # one row per time, starting out as the initial condition
    posArr = np.tile(q0, (n + 1, 1))
    velArr = np.tile(v0, (n + 1, 1))
    accOld = accel(posArr[0])
    for j in range(n):
        posArr[j+1] = posArr[j] + h*velArr[j] + 0.5*h**2*accOld
        accNew = accel(posArr[j+1])
        velArr[j+1] = velArr[j] + 0.5*h*(accOld + accNew)
        accOld = accNew
    return posArr, velArr

# ---------------- Problem 2 ----------------

PRED = np.array([3, -1]) / 2
CORR = np.array([5, 8, -1]) / 12

def heunStep(f, t, y, h):
    k1 = f(t, y)
    k2 = f(t + h, y + h*k1)
    return y + h*(k1 + k2)/2

def adams_pece(f, t0, y0, h, n):
    if n <= 0:
        raise ValueError(f"n = {n} is not allowed")
    first = np.array(y0, dtype=np.float64)
    sol = [first, heunStep(f, t0, first, h)]
    slopes = np.array([f(t0 + h, sol[1]), f(t0, sol[0])])   # newest on top
    for j in range(2, n + 1):
        tNew = t0 + j*h
        yPred = sol[-1] + h*(PRED @ slopes)
        yCorr = sol[-1] + h*(CORR @ np.vstack([f(tNew, yPred), slopes]))
        slopes = np.vstack([f(tNew, yCorr), slopes[0]])
        sol.append(yCorr)
    return np.array(sol)

# ---------------- Problem 3 ----------------

def newton(g, gPrime, x, tol, maxIter):
    numIter = 0
    for _ in range(maxIter):
        stepSize = g(x)/gPrime(x)
        x = x - stepSize
        numIter += 1
        if np.abs(stepSize) < tol:
            return x, True, numIter
    return x, False, numIter

def kepler(M, e, tol=1e-12, maxiter=50):
    if not (e >= 0 and e < 1):
        raise ValueError(f"e = {e} is not allowed")
    startVal = M if e < 0.8 else np.pi
    return newton(lambda E: E - e*np.sin(E) - M,
                  lambda E: 1 - e*np.cos(E),
                  startVal, tol, maxiter)

# ---------------- Problem 4 ----------------

def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    if s0 == s1 or T <= 0:
        raise ValueError("need two different guesses and T > 0")
    times = np.linspace(0, T, n)
    dt = times[1] - times[0]

    def missBy(s):
        posArr, velArr = verlet(accel, [float(a)], [float(s)], dt, n)
        return posArr[-1, 0] - b

    speeds = [s0, s1]
    misses = [missBy(s0), missBy(s1)]
    hit = False
    for _ in range(maxiter):
        sNew = speeds[-1] - misses[-1]*(speeds[-1] - speeds[-2])/(misses[-1] - misses[-2])
        speeds.append(sNew)
        misses.append(missBy(sNew))
        if np.abs(misses[-1]) < tol:
            hit = True
            break
    return speeds[-1], hit, len(speeds)


if __name__ == "__main__":
    print(verlet(lambda q: -q, [1.0], [0.0], 0.1, 5))
    print(kepler(1.0, 0.3))
