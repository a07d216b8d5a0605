# A temperature probe in a streambed (MOLONARI1D, point 34). Give it data = FILE.
title = Heat in a streambed
T_t = kappa*T_xx - v*T_x
domain = 0.1, 0.4
time_unit = h
column t = 2
column T(x=0.2) = 4
column T(x=0.3) = 5
series top = 3
series bottom = 6
left:  T = top
right: T = bottom
initial = data
window = 24, 358
rule = sharp
kappa ~ uniform(5e-4, 1e-2)
v ~ uniform(-0.02, 0.02)
sigma ~ uniform(0, 0.2)
