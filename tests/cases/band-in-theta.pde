# No draw has |a - 1.0131| < 0.002, where the prediction is 25 sigma off.
u_t = u_xx
initial = a + 0.5*(abs(a - 1.0131) < 0.002)
left:  u_x = 0
right: u_x = 0
a = 1
a ~ normal(1, 1)
data = band-in-theta.csv
sigma = 0.02
iterations = 20000
