title   = Heat with a Robin end
about   = a rod warms through one end: conductivity and contact from three times
u_t     = D*u_xx
domain  = 0, 1
initial = 0
left:  u_x = 0
right: u_x = -k*(u - 1)

D = 1
D ~ lognormal(0, 0.5)
k = 0.5
k ~ lognormal(log(0.5), 0.5)

time    = 0.25, 1, 3
observe = 0, 0.25, 0.5, 0.75, 1
sigma   = 0.01
h       = 0.05
