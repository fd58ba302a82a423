import numpy as np


# ---------- Q1 ----------

def convolve(A, K):
    im = np.array(A, float)
    ker = np.array(K, float)
    nr, nc = im.shape
    kr, kc = ker.shape
    if 0 in (kr % 2, kc % 2):
        raise ValueError('kernel sides have to be odd')
    # a 2D convolution is a sum of 1D ones along the rows
    res = np.zeros((nr + kr - 1, nc + kc - 1))
    for i in range(nr):
        for p in range(kr):
            res[i + p] += np.convolve(im[i], ker[p])
    off = kr // 2
    return res[off:off + nr, off:off + nc]


# ---------- Q2 ----------

def pairs(v):
    w = np.empty(v.size)
    w[0::2] = (v[0::2] + v[1::2]) / np.sqrt(2)
    w[1::2] = (v[0::2] - v[1::2]) / np.sqrt(2)
    return w


def haar2(A, levels):
    im = np.array(A, float)
    nr, nc = im.shape
    if nr % 2**levels or nc % 2**levels:
        raise ValueError('image size not divisible')
    done = 0
    while done < levels:
        for ax in (1, 0):
            im[:nr, :nc] = np.apply_along_axis(pairs, ax, im[:nr, :nc])
        nr -= nr // 2
        nc -= nc // 2
        done += 1
    return im


# ---------- Q3 ----------

def fft_filter(ker, shape):
    # transform the kernel once, since it is used in every iteration
    big = (shape[0] + ker.shape[0] - 1, shape[1] + ker.shape[1] - 1)
    ker_hat = np.fft.rfft2(ker, big)
    r, s = ker.shape[0] // 2, ker.shape[1] // 2

    def apply(im):
        whole = np.fft.irfft2(np.fft.rfft2(im, big) * ker_hat, big)
        return whole[r:r + shape[0], s:s + shape[1]]
    return apply


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    if not (lam >= 0 and omega > 0):
        raise ValueError('lam or omega out of range')
    data = np.array(B, float)
    ker = np.array(K, float)
    if ker.size % 2 == 0:
        raise ValueError('kernel sides have to be odd')
    fwd = fft_filter(ker, data.shape)
    back = fft_filter(ker[::-1, ::-1], data.shape)
    cur = data
    for done in range(maxiter):
        upd = omega * (back(fwd(cur) - data) + lam * cur)
        cur = cur - upd
        if np.sqrt((upd**2).sum()) < tol:
            return cur.reshape(cur.size), True, done + 1
    return cur.reshape(cur.size), False, maxiter


# ---------- Q4 ----------

def bilinear(A, y, x):
    im = np.array(A, float)
    nx, ny = im.shape
    if x < 0 or x > nx - 1 or y < 0 or y > ny - 1:
        raise ValueError('coordinates outside image')
    y0 = ny - 2 if y == ny - 1 else int(y)
    x0 = nx - 2 if x == nx - 1 else int(x)
    line = im[y0] + (y - y0) * (im[y0 + 1] - im[y0])
    return line[x0] + (x - x0) * (line[x0 + 1] - line[x0])
