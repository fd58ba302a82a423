# Numerical methods lab - sampler
import math
import random
import numpy as np
import matplotlib.pyplot as plt

# ---------- Q1 ----------
def poly_divide(p, d):
    if d[0] == 0:
        raise ValueError
    rem = [float(c) for c in p]
    ans = []
    while len(rem) >= len(d):
        factor = rem.pop(0) / d[0]
        ans.append(factor)
        for j in range(1, len(d)):
            rem[j-1] = rem[j-1] - factor*d[j]
    return ans, rem

# ---------- Q2 ----------
def modes(m, k):
    N = len(m)
    K = np.zeros((N, N))
    for i in range(N):
        K[i][i] = k[i] + k[i+1]
        if i < N-1:
            K[i][i+1] = -k[i+1]
            K[i+1][i] = -k[i+1]
    Minv = np.linalg.inv(np.diag(m))
    A = Minv @ K
    vals, vecs = np.linalg.eigh(A)
    return np.sqrt(vals), vecs

# ---------- Q3 ----------
class RunningStats:
    def __init__(self):
        self.count = 0
        self.total = 0.0
        self.totalsq = 0.0

    def add(self, x):
        self.count = self.count + 1
        self.total = self.total + x
        self.totalsq = self.totalsq + x*x

    def mean(self):
        if self.count == 0:
            raise ValueError("empty")
        return self.total / self.count

    def variance(self):
        if self.count < 2:
            raise ValueError("not enough data")
        avg = self.mean()
        return (self.totalsq - self.count*avg*avg) / (self.count - 1)

# ---------- Q4 ----------
def error_plot(f, exact, T, n):
    h = T/n
    ye = exact(0)
    ym = exact(0)
    times = []
    err1 = []
    err2 = []
    for i in range(n):
        t = i*h
        ye = ye + h*f(t, ye)
        ym = ym + h*f(t + h/2, ym + h/2*f(t, ym))
        tnew = (i+1)*h
        times.append(tnew)
        err1.append(abs(ye - exact(tnew)))
        err2.append(abs(ym - exact(tnew)))
    plt.plot(times, err1, 'r.-')
    plt.plot(times, err2, 'b.-')
    plt.yscale('log')
    plt.xlabel('time')
    plt.ylabel('error')
    plt.legend(['euler', 'midpoint'])
    plt.show()

# ---------- Q5 ----------
def mean_distance(sides, n):
    total = 0
    for trial in range(n):
        dsq = 0
        for L in sides:
            a = random.uniform(0, L)
            b = random.uniform(0, L)
            dsq += (a - b)**2
        total += dsq
    return math.sqrt(total / n)

# ---------- Q6 ----------
def divided_differences(x, y):
    N = len(x)
    for i in range(N):
        for j in range(i):
            if x[i] == x[j]:
                raise ValueError("repeated x")
    for col in range(1, N):
        for i in range(N-1, col-1, -1):
            y[i] = (y[i] - y[i-1]) / (x[i] - x[i-col])

# ---------- Q7 ----------
def half_life(filename):
    ts = []
    logs = []
    file = open(filename)
    file.readline()
    for line in file:
        if line.strip() == "":
            continue
        parts = line.split(",")
        c = float(parts[1])
        if c > 0:
            ts.append(float(parts[0]))
            logs.append(math.log(c))
    file.close()
    slope, intercept = np.polyfit(ts, logs, 1)
    return -math.log(2)/slope, math.exp(intercept)
