# The pulse vanishes at the explored value, A = 0. A = 0.9996 (sd 0.0056).
u_t = 0.1*u_xx + A*sin(pi*x)*exp(-((t - 0.3137)/0.0001)^2)/0.0001
initial = 0
left:  u = 0
right: u = 0
A ~ normal(0, 1)
data = hidden-pulse.csv
sigma = 0.005
