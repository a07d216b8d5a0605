title     = Chemotaxis
about     = cells n gather by climbing the gradient of a signal c that they make
n_t       = (D*n_x - chi*n*c_x)_x + n*(1 - n)
c_t       = c_xx + n - c
domain    = 0, 2
initial n = 1 + 0.3*cos(pi*x/2)
initial c = 1
left:  no flux
right: no flux

D = 0.2
chi = 3
chi ~ lognormal(1, 0.5)

time    = 2
observe = 0, 0.25, 0.5, 1, 1.5, 2
sigma   = 0.02
h       = 0.05
