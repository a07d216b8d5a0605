title   = Parameters whose names could be taken for settings
u_t     = geometry*u_xx + rule*u*(1 - u) - k_t*u_x + sigma_v*x
initial = mean + 0.2*cos(pi*x)
left:  u_x = 0
right: u_x = 0
geometry = 0.3
rule = 2
rule ~ gamma(4, 2)
mean = 0.4
mean ~ beta(4, 6)
k_t = 0.1
sigma_v = 0.05
time = 0.2, 0.6
observe = 0.1, 0.5, 0.9
