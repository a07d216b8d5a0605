title   = Porous-medium front
about   = a mound spreads behind a sharp front, where its diffusion vanishes
u_t     = (D*u*u_x)_x
domain  = 0, 6
exact   = max(0, 1 - x^2/(6*(D*t + 1)^(2/3)))/(D*t + 1)^(1/3)
left:  no flux
right: no flux

D = 1
D ~ lognormal(0, 0.5)

time    = 1, 4
observe = 0, 0.75, 1.5, 2.25, 3.6, 5.25
sigma   = 0.02
h       = 0.05
