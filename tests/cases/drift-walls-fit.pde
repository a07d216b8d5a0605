# V = 20.07 (sd 0.20), by quadrature on the steady state.
u_t = u_xx - V*u_x
V ~ uniform(10, 40)
initial = 1
left:  u_x = V*u
right: u_x = V*u
time = 10
data = drift-walls-fit.csv
sigma = 0.2
