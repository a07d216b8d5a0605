# The mean starts just below zero, so u ends at -1.
u_t = u_xx + 5*(u - u^3)
initial = 0.01*(x^2 - 1/3 - 0.00005)
left:  u_x = 0
right: u_x = 0
time = 6
observe = 0.5
