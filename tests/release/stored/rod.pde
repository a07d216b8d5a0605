# A problem file as people write them.
title   = "A rod, #2"
about   = warmed at one end   # and losing heat
u_t     = D*u_xx − loss*u
domain  = 0, 2
left:  u = 1
right: u_x = 0
data    = rows.csv
columns = depth, hours, 4
filter  = rod = a
initial = data

half = 0.15
loss = 2*half
D = 0.5
D ~ lognormal(log(0.5), 0.4)
σ = 0.02
sigma ~ halfnormal(0.05)
h = 1/20
