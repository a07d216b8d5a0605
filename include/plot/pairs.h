/* Every pair of unknowns in one figure. */
#pragma once

#include "plot/run_plots.h"

/* Of `count` unknowns from `first` on: their names on the diagonal, about `points` draws of each
 * pair below it, and their correlation above. */
struct figure plot_pairs(const struct run_view *view, int first, int count, int points);
