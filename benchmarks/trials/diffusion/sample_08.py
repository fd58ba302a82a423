import numpy as np


def heat_explicit(u0, kappa, dx, dt, steps):
  r=kappa*dt/dx**2
  if r>0.5:
    return ValueError("unstable")
  a=np.array(u0)*1.0
  for k in range(1,steps):
    b=a.copy()
    for i in range(1,len(a)-2):
      b[i]=a[i]+r*(a[i-1]-2*a[i]+a[i+1])
    a=b
  return a


def crank_nicolson(u0, kappa, dx, dt, steps):
  return u0


def upwind(u0, c, dx, dt, steps):
  v=c*dt/dx
  if abs(v)>1:
    raise ValueError("unstable")
  a=np.array(u0)*1.0
  b=a.copy()
  L=len(a)
  for k in range(steps):
    for i in range(L):
      if c<0:
        b[i]=a[i]-v*(a[(i+1)%L]-a[i])
      else:
        b[i]=a[i]-v*(a[i]-a[(i-1)%L])
  return b


def transport(u0, c, kappa, dx, dt, steps):
  strang=heat+wind+heat
