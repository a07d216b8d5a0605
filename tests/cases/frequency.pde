# Many false peaks. Right: w = 36.999 (sd 0.012).
u_t = 0.01*u_xx + (w*cos(w*t) + 0.01*pi^2*sin(w*t))*sin(pi*x)
exact = sin(w*t)*sin(pi*x)
w ~ uniform(1, 200)
data = frequency.csv
sigma = 0.05
