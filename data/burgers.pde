title   = Viscous Burgers equation
about   = a steep front: too coarse a mesh earns an infinite estimate
u_t     = nu*u_xx - u*u_x
domain  = 0, 1
exact   = 1/2 - 1/2*tanh((x - 0.25 - t/2)/(4*nu))

nu = 0.02
nu ~ lognormal(log(0.025), 0.5)

time    = 0.5
observe = 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7
sigma   = 0.02
h       = 0.0125
