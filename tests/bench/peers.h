/* Semi-discrete problems with hand-written right-hand sides, solved by GSL and by SUNDIALS. Each
 * returns its largest error against the exact solution. */
#pragma once

#include <stdbool.h>

/* Fisher's (central, r = 4, t = 0.4). With `sine`, F is r sin(u) instead, and the error means
 * nothing. */
double peer_gsl(int cells, bool sine);
double peer_cvode(int cells, double tolerance);
/* The two problems that general.c states. */
double peer_autocatalysis(int cells, double tolerance);
double peer_porous(int cells, double tolerance);
