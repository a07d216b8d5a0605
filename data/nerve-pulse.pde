title     = Nerve pulse
about     = a voltage v fires and travels, and a slow recovery w shuts it off behind
v_t       = v_xx + v*(1 - v)*(v - a) - w
w_t       = eps*(v - 2*w)
domain    = 0, 40
initial v = exp(-(x/6)^2)
initial w = 0
left:  no flux
right: no flux

a = 0.1
a ~ uniform(0.05, 0.15)
eps = 0.008

time     = 20, 50
observe  = 2, 6, 10, 14, 18, 22, 26, 30
observed = v
sigma    = 0.06
h        = 0.25
