title   = Breakthrough curve
about   = a pulse of tracer passes a column; only its outflow is measured
c_t     = D*c_xx - v*c_x
initial = 0
left:  v*c - D*c_x = v*(t < 0.5)
right: c_x = 0
measure outflow = at(c, 1)

D = 0.04
D ~ lognormal(log(0.05), 0.7)
v = 1
v ~ lognormal(0, 0.3)

time  = 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.5
sigma = 0.02
rule  = sharp
h     = 0.00625
