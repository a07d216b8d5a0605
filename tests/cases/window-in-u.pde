# The rate drops in a narrow range of u, as latent heat makes it. u ends at 0.82.
u_t = u_xx + 1 - 0.9*(u > 0.41)*(u < 0.43)
initial = 0
left:  u_x = 0
right: u_x = 0
time = 1
observe = 0.5
h = 1/200
