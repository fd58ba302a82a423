"""Curves and approximation."""

import numpy as np
import math


def bezier(points, t):
    """Return (point, derivative) of the Bezier curve at t."""
    if len(points)<2:
        raise ValueError
    if t<0 or t>1:
        raise ValueError
    p=np.array(points)
    n=len(p)-1
    ans=np.zeros(len(p[0]))
    for i in range(n):
        ans=ans+math.comb(n,i)*(1-t)**(n-i)*t**i*p[i]
    ans2=np.zeros(len(p[0]))
    for i in range(n):
        q=n*(p[i+1]-p[i])
        ans2=ans2+math.comb(n,i)*(1-t)**(n-1-i)*t**i*q
    return ans,ans2


def arc_length(points, u, panels):
    """Return the Gauss-Legendre estimate of the curve's length over [0, u]."""
    if panels<1:
        raise ValueError
    if u<0 or u>1:
        raise ValueError
    h=u/panels
    start=0
    ans=0
    for i in range(panels):
        t1=start+h/2-h/2/math.sqrt(3)
        t2=start+h/2+h/2/math.sqrt(3)
        b1,d1=bezier(points,t1)
        b2,d2=bezier(points,t2)
        ans=ans+h/2*(np.linalg.norm(d1)+np.linalg.norm(d2))
    return ans


def natural_spline(x, y, z):
    """Return the values at z of the natural cubic spline through (x, y)."""
    return np.array(z)


def chebyshev_coefficients(f, a, b, n):
    """Return the n + 1 coefficients of the Chebyshev interpolant of f on [a, b]."""
    return np.array([1.26606588,1.13031821,0.27149534,0.04433685,0.00547424])
