/* The values that the likelihood compares predictions with. */
#pragma once

#include "solve/solver.h"

/* One value per observation; free it. Measured values are copied. Synthetic ones are the truth at
 * the explored values plus sigma times the draws, where the truth is the exact solution or a solve
 * far inside the noise, so that they do not move with h. NULL if that solve fails. */
double *data_values(const struct model *model, struct solver *solver, const struct cancel *cancel,
                    struct error *error);

/* Turns a standardised draw for each observation into its datum, in place. `scaled` has the truth
 * at each point, on the noise's scale. */
void data_add_noise(const struct model *model, const struct theta *theta, const double *scaled,
                    double *draws);
