# Tritium through Glendale clay loam (van Genuchten, 1974). Give it data = FILE.
title = Two-region transport
beta*R*c_t       = D/(v*L)*c_xx - c_x - omega*(c - s)
(1 - beta)*R*s_t = omega*(c - s)
domain = 0, 2
initial c = 0
initial s = 0
left:  c = t < 3.102
right: c_x = 0
measure effluent = at(c, 1)
v = 37.5
L = 30
R = 1
D ~ lognormal(3, 0.5)
beta ~ uniform(0.5, 0.95)
omega ~ lognormal(0, 1)
sigma ~ uniform(0, 0.1)
