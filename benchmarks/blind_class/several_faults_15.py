import numpy as np
import matplotlib.pyplot as plt
import scipy.optimize as sopt
import time

infnorm = lambda w: np.linalg.norm(w, np.inf)

#### question 1 ####
def newton(Df,D2f,x0,tol=1e-5,maxiter=20):
	p=np.array(x0,dtype=float)
	it=0
	G=Df(p)
	while it<maxiter and not infnorm(G)<tol:
		dp=np.linalg.solve(G,D2f(p))
		p=p-dp
		G=Df(p)
		it=+1
	return p,infnorm(G)<tol,it

#### question 2 ####
def bfgs(Df,x0,tol=1e-5,maxiter=500):
	p=np.array(x0,dtype=float)
	Hinv=np.eye(p.size)
	it=0
	G=Df(p)
	while it<maxiter and not infnorm(G)<tol:
		q=p-Hinv@G
		G2=Df(q)
		s,y=q-p,G2-G
		p,G=q,G2
		it+=1
		a=np.sum(s*y)
		if a**2==0: break
		b=np.einsum('i,ij,j',y,Hinv,y)
		Hinv=Hinv+(a+b)*np.outer(s,s)/a**2-(np.outer(Hinv@y,s)+np.outer(s,y@Hinv))/a
	return p,infnorm(G)<tol,it

#### question 3 ####
def prob3(N=100):
	A,B,C=[],[],[]
	for n in range(N):
		p=np.random.uniform(-3,3,2)
		t=time.time()
		o=newton(sopt.rosen_der,sopt.rosen_hess,p)
		A+=[(time.time()-t,o[2])]
		t=time.time()
		o=bfgs(sopt.rosen_der,p)
		B+=[(time.time()-t,o[2])]
		t=time.time()
		o=sopt.fmin_bfgs(sopt.rosen,p,disp=False)
		C+=[(time.time()-t,len(o[1])-1)]
	A,B,C=np.array(A),np.array(B),np.array(C)
	plt.figure()
	plt.loglog(A[:,0],A[:,1],'b.',label='newton')
	plt.loglog(B[:,0],B[:,1],'b.',label='bfgs')
	plt.loglog(C[:,0],C[:,1],'b.',label='scipy')
	plt.xlabel('time');plt.ylabel('iterations')
	plt.legend()
	plt.show()

#### question 4 ####
def gauss_newton(J,r,x0,tol=1e-5,maxiter=10):
	p=np.array(x0,dtype=float)
	it=0
	ok=False
	while it<maxiter or not ok:
		dp=np.linalg.lstsq(J(p),r(p),rcond=None)
		p=p-dp
		ok=infnorm(dp)<tol
		it+=1
	return p,ok,it

#### question 5 ####
def prob5(filename="population.npy"):
	d=np.load(filename)
	t,y=d[:,0],d[:,1]
	m,c=np.polyfit(t,np.log(y),1)
	pe=np.array([np.exp(c),m,0.0])
	lg=lambda w,t: w[0]/(1+np.exp(-w[1]*(t+w[2])))
	pl=sopt.leastsq(lambda w: lg(w,t)-y,[150,.4,-15])[0]
	plt.figure()
	plt.plot(t,y,'k.',label='data')
	plt.plot(t,pe[0]*np.exp(pe[1]*(t+pe[2])),label='exp')
	plt.plot(t,lg(pl,t),label='logistic')
	plt.xlabel('decades');plt.ylable('millions')
	plt.legend()
	plt.show()
	return pe,pl
