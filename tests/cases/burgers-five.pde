# Right, mean (sd): D 0.1055 (0.0100), A 0.6120 (0.0210), c 0.5003 (0.0106), p 0.3980 (0.0109), k 0.999 (0.047).
u_t = D*u_xx - k*u*u_x
exact = c - A*tanh(k*A*(x - p - k*c*t)/(2*D))
D ~ normal(0.1, 0.02)
A ~ normal(0.6, 0.1)
c ~ normal(0.5, 0.1)
p ~ normal(0.4, 0.1)
k ~ normal(1, 0.1)
data = burgers-five.csv
sigma = 0.02
