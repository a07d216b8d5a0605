title   = Fisher equation
about   = the paper's first example: a growth rate from a travelling front
u_t     = u_xx + r*u*(1 - u)
domain  = 0, 1
exact   = 1 / (1 + exp(sqrt(r/6)*x - 5*r*t/6))^2
initial = exact
left:  u = exact
right: u = exact

r = 4
r ~ gamma(5, 5/6)

time    = 0.4
observe = 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8
# The noise that Daza-Torres et al. drew for their paper.
draws   = 0.66698806, 0.02581308, -0.77761941, 0.94863382, 0.70167179, -1.05108156, -0.36754812, -1.13745969
sigma   = 0.007
b       = 1/20
h       = 0.05
scheme  = quasilinear
