# The data fix only the product. Right: a and c are each 1.288 (sd 1.037).
u_t = a*c*u_xx
initial = sin(pi*x)
left:  u = 0
right: u = 0
a ~ lognormal(0, 1)
c ~ lognormal(0, 1)
data = ridge.csv
