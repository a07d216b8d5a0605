title     = Soil temperature (synthetic data)
about     = a logger's export: the surface reading drives two buried sensors
T_t       = kappa*T_xx
domain    = 0, 0.4
data      = soil-temperature.csv
time_unit = h
column t        = 1
column T(x=0.05) = 3
column T(x=0.15) = 4
series surface  = 2
series deep     = 5
initial = data
left:  T = surface
right: T = deep
window  = 12, 72

kappa = 2e-3
kappa ~ uniform(5e-4, 5e-3)
sigma = 0.1
sigma ~ halfnormal(0.3)
rule = sharp
h    = 0.00625
