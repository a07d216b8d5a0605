/* The paper's discretisation of u_t = D u_xx + F on an even mesh, with a ghost node at a flux. */
#pragma once

#include "scheme/system.h"

extern const struct discretisation three_point_form;

/* Are both ends linear in u, so that a batch of steps can be given them beforehand? */
bool three_point_batches_ends(const struct system *system);
/* An end's offset and gain at many times, which must lie in the window. */
void three_point_end_batch(struct system *system, enum side side, const double *times, int count,
                           double *offset, double *gain);
/* What the quasilinear scheme adds to F. False, and nothing, for any other discretisation. */
bool three_point_expansion_error(struct system *system, double t, const double *u, double *out);
