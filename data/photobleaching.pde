title    = Recovery after photobleaching
about    = free protein diffuses into a bleached spot; an immobile share does not
f_t      = D*laplacian(f)
geometry = cylinder
domain   = 0, 5
initial  = x > 1
right: no flux
measure spot = mobile*mean(f, 0, 1)

D = 0.3
D ~ lognormal(log(0.5), 1)
mobile = 0.8
mobile ~ uniform(0, 1)

time  = 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20
noise = lognormal
sigma = 0.04
h     = 0.03125
