title    = Uptake by a sphere
about    = a bead takes up a solute through its surface, and consumes it inside
c_t      = D*laplacian(c) - k*c
geometry = sphere
initial  = 0
right: D*c_x = 5*(1 - c)

D = 1
D ~ lognormal(0, 0.5)
k = 2
k ~ lognormal(log(2), 0.5)

time    = 0.05, 0.15, 0.5
observe = 0, 0.25, 0.5, 0.75, 1
sigma   = 0.035
h       = 0.05
