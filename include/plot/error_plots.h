/* Figures of the error and its estimate. */
#pragma once

#include "plot/fields.h"
#include "solve/convergence.h"

/* For ALL_TIMES, the largest over the snapshots. */
struct figure plot_error_along(const struct study *study, int snapshot);
struct figure plot_convergence(const struct convergence *convergence);
