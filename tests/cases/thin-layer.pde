# The solution is 0.1 erfc(x / (2 sqrt(D t))), which is 0.0768278 at the first position.
u_t = 8e-17*u_xx
domain = 0, 3e-4
initial = 0
left:  u = 0.1
right: u_x = 0
time = 72000
observe = 1e-6, 5e-6, 2e-5
sigma = 1e-3
