# Jin, Shah, Penington, McCue, Chopin and Simpson, J. Theor. Biol. 390 (2016), 136-145.
# Their measurements are not part of this project: add data = FILE.
title   = Scratch assay
u_t     = D*u_xx + lam*u*(1 - u/1.7e-3)
domain  = 25, 1875
left:  u_x = 0
right: u_x = 0
filter  = seeded = 20000
initial = data
D   ~ uniform(10, 5000)
lam ~ uniform(0, 1)
h       = 25
