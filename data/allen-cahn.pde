title   = Allen-Cahn equation
about   = phases separate behind thin walls; no exact solution is known
u_t     = D*u_xx + u - u^3
domain  = -1, 1
initial = 0.53*x + 0.47*sin(-1.5*pi*x)
left:  u = -1
right: u = 1

D = 0.01
D ~ loguniform(0.002, 0.1)

time    = 3
observe = -0.8, -0.6, -0.5, -0.4, -0.1, 0.1, 0.4, 0.5, 0.6, 0.8
sigma   = 0.03
h       = 0.025
