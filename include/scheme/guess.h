/* A guess at the spatial error, from the differences of the solution. It only sets the implicit
 * stepper's effort: the error actually made is estimated, and the solver checks it. */
#pragma once

#include "scheme/system.h"

/* `u` is a closed state, and the two `scratch` are states to be overwritten. */
double guess_spatial_error(const struct system *system, int field, double *u,
                           double *const *scratch);
