# Cells that turn from red to green and divide (Vittadello and others, 2018). Give it data = FILE.
title = Two-colour scratch assay
red_t   = Dr*((1 - s)*red_x + red*(s)_x)_x - kr*red + 2*kg*green*(1 - s)
green_t = Dg*((1 - s)*green_x + green*(s)_x)_x + kr*red - kg*green*(1 - s)
s = red + green
domain = 0, 1242
initial red = data
initial green = data
left:  no flux
right: no flux
Dr = Dg
Dg ~ uniform(100, 2000)
kr ~ uniform(0, 0.2)
kg ~ uniform(0, 0.2)
sigma_red ~ uniform(0, 0.1)
sigma_green ~ uniform(0, 0.1)
