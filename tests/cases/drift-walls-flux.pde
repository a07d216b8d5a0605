# V = 20.07 (sd 0.20), by quadrature on the steady state.
u_t = (u_x - V*u)_x
V ~ uniform(10, 40)
initial = 1
left:  no flux
right: no flux
time = 10
data = drift-walls-fit.csv
sigma = 0.2
