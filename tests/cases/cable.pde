# The data fix only D*pi^2 + k, and that ridge runs into the limits of D.
# Right, by quadrature of the closed form: D is 0.0500 (sd 0.0231) and k 0.491 (0.228).
u_t = D*u_xx - k*u
initial = sin(pi*x)
left:  u = 0
right: u = 0
D ~ uniform(0.01, 0.09)
k ~ uniform(0, 1)
sigma = 0.01
data = cable.csv
