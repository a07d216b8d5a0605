title = Exchange
u_t = u_xx - k*(u - w)
w_t = w_xx + k*(u - w)
exact u = exp(-pi^2*t)*cos(pi*x)*(1 + exp(-2*k*t))/2
exact w = exp(-pi^2*t)*cos(pi*x)*(1 - exp(-2*k*t))/2
left:  no flux
right: no flux
k = 5
k ~ lognormal(log(5), 0.5)
time = 0.1
observe = 0, 0.2, 0.4, 0.7, 0.9
sigma = 0.02
