# The heuristic estimate ignores the size of u, so here it is far too small on every mesh.
u_t = D*u_xx
initial = 1000*sin(pi*x)
left:  u = 0
right: u = 0
D = 1
D ~ lognormal(0, 0.5)
time = 0.1
sigma = 10
estimator = heuristic
iterations = 8000
