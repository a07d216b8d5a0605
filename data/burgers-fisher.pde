title   = Burgers-Fisher equation
about   = the paper's third example: two unknowns, observed between nodes
u_t     = u_xx - r*u*u_x + s*u*(1 - u)
domain  = 0, 1
exact   = 1/2 + 1/2*tanh(-r/4*(x - (r/2 + 2*s/r)*t))
initial = exact
left:  u = exact
right: u = exact

r = 4.5
r ~ gamma(3.5, 3.5/4.5)
s = 5.5
s ~ gamma(3.5, 3.5/5.5)

time    = 0.2
observe = 1/12, 2/12, 3/12, 4/12, 5/12, 6/12, 7/12, 8/12, 9/12, 10/12
# The noise that Daza-Torres et al. drew for their paper.
draws   = 0.66698806, 0.02581308, -0.77761941, 0.94863382, 0.70167179, -1.05108156, -0.36754812, -1.13745969, -1.32214752, 1.77225828
sigma   = 0.05
b       = 1/20
h       = 0.1
scheme  = quasilinear
