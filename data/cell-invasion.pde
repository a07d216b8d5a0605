title   = Cell invasion (synthetic data)
about   = cells close a scratch; reads a CSV of simulated counts, and infers sigma
u_t     = D*u_xx + λ*u*(1 - u/K)
domain  = 0, 2000
left:  u_x = 0
right: u_x = 0

data    = cell-invasion.csv
initial = data

K = 1.7e-3
D = 800
D ~ uniform(50, 4000)
λ = 0.05
λ ~ uniform(0, 0.3)
sigma = 5e-5
sigma ~ halfnormal(3e-4)
h = 12.5
