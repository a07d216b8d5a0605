/* The semi-discrete Fisher problem (central, r = 4, t = 0.4) with a hand-written right-hand side,
 * solved by GSL and by SUNDIALS. Each returns its largest error against Fisher's exact solution. */
#pragma once

#include <stdbool.h>

/* With `sine`, F is r sin(u) instead, and the error means nothing. */
double peer_gsl(int cells, bool sine);
double peer_cvode(int cells, double tolerance);
