title   = Layered wall
about   = heat crosses brick, then insulation: where does the one meet the other?
T_t     = (if(x < a, 1, k)*T_x)_x
initial = 0
left:  T = 1 - exp(-20*t)
right: -k*T_x = 2*T

k = 0.1
a = 0.37
a ~ uniform(0.25, 0.55)

time    = 0.1, 0.3, 1
observe = 0.1, 0.2, 0.6, 0.7, 0.8, 0.9
sigma   = 0.02
h       = 1/32
