# Peaks at +1 and -1, weighing 80 and 20 in a hundred. Right: a = 0.600 (sd 0.800).
u_t = u_xx
initial = a^2*sin(pi*x)
left:  u = 0
right: u = 0
a ~ normal(0.693, 1)
data = two-peaks.csv
