# The scratch assay, with cells that spread faster where they are crowded. Add data = FILE.
title   = Porous scratch assay
u_t     = (D*u/K*u_x)_x + lam*u*(1 - u/K)
K       = 1.7e-3
domain  = 25, 1875
left:  no flux
right: no flux
filter  = seeded = 20000
initial = data
D     ~ uniform(10, 10000)
lam   ~ uniform(0, 1)
sigma ~ uniform(0, 1e-3)
h       = 25
