# Drift in a closed box: 2.70671 and 20, from the steady state V exp(V (x - 1)) / (1 - exp(-V)).
u_t = u_xx - V*u_x
V = 20
initial = 1
left:  u_x = V*u
right: u_x = V*u
time = 1
observe = 0.9, 1
