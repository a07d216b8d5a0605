# The scratch assay, with a diffusivity that is a power of the density. Add data = FILE.
title   = Scratch assay, with the exponent and the capacity unknown
u_t     = (D*(u/K)^n*u_x)_x + lam*u*(1 - u/K)
K ~ uniform(1e-3, 3e-3)
n ~ uniform(0, 3)
domain  = 25, 1875
left:  no flux
right: no flux
filter  = seeded = 20000
initial = data
D     ~ uniform(10, 10000)
lam   ~ uniform(0, 1)
sigma ~ uniform(0, 1e-3)
h       = 25
