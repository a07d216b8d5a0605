title   = FitzHugh-Nagumo equation
about   = the paper's second example: so smooth that a coarse mesh is enough
u_t     = u_xx + u*(1 - u)*(u - a)
domain  = 0, 1
exact   = (1 + a)/2 + (1 - a)/2*tanh(sqrt(2)*(1 - a)*x/4 + (1 - a^2)*t/4)
initial = exact
left:  u = exact
right: u = exact

a = 0.3
a ~ beta(2, 3.5)

time    = 0.3
observe = 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8
# The noise that Daza-Torres et al. drew for their paper.
draws   = 0.66698806, 0.02581308, -0.77761941, 0.94863382, 0.70167179, -1.05108156, -0.36754812, -1.13745969
sigma   = 0.007
b       = 1/20
h       = 0.1
scheme  = quasilinear
