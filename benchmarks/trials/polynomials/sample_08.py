import numpy as np

def horner(c,x):
  if len(c)==0:
    return ValueError("empty list")
  y=c[0]
  dy=0
  ddy=0
  for a in c[1:]:
    ddy=ddy*x+2*dy
    dy=dy*x+y
    y=y*x+a
  return y,dy,ddy

def deflate_quadratic(c,u,v):
  if len(c)<=3:
    raise ValueError("need more terms")
  n=len(c)-1
  b={n:0,n-1:0}
  k=n-2
  while k>=0:
    b[k]=c[k+2]-u*b[k+1]-v*b[k+2]
    k=k-1
  q=np.array([b[i] for i in range(n-1)])
  r1=c[1]-u*b[0]
  r0=c[0]-v*b[0]
  return q,r1,r0

def legendre_table(n,x):
  P=np.ones((n+1,len(x)))
  D=np.ones((n+1,len(x)))
  return P,D

def durand_kerner(c,z0,tol=1e-10,maxiter=100):
  n=len(c)-1
  if len(z0)!=n:
    raise ValueError("need n guesses")
  f=lambda t: sum(c[k]*t**k for k in range(n+1))
  z=1.0*np.array(z0)
  its=0
  ok=False
  while its<maxiter:
    w=np.array([f(z[i])/(c[n]*np.prod([z[i]-z[j] for j in range(n) if j!=i])) for i in range(n)])
    z=z-w
    its=its+1
    if (abs(w)<tol).any():
      ok=True
      break
  return z,ok,its
