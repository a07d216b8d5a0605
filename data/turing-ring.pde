title     = Turing pattern on a ring
about     = an activator u and its faster substrate v turn a ripple into three peaks
u_t       = u_xx + 0.1 - u + u^2*v
v_t       = d*v_xx + 0.9 - u^2*v
domain    = 0, 36
ends      = periodic
initial u = 1 + 0.1*cos(pi*x/6) + 0.05*sin(pi*x/18)
initial v = 0.9

d = 20
d ~ lognormal(3, 0.25)

time    = 5, 15
observe = 0, 3, 6, 9, 12, 18, 24, 30
sigma   = 0.05
h       = 0.2
