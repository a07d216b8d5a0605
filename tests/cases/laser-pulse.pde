# A 100 fs pulse, seen after 10 ns: 398.562 everywhere, by energy balance.
u_t = 1.13e-4*u_xx + 98.562*exp(-(t - 1e-12)^2/(2*s^2))/(s*sqrt(2*pi))
s = 4.25e-14
domain = 0, 500e-9
initial = 300
left:  u_x = 0
right: u_x = 0
time = 1e-8
