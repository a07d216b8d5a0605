/* Figures of posteriors found by quadrature or reweighting. */
#pragma once

#include "compare/comparison.h"
#include "plot/figure.h"

struct figure plot_marginal(const struct comparison *comparison, int k);
/* For two unknowns: the regions that hold 50% and 95% of each posterior. */
struct figure plot_contours(const struct comparison *comparison);

/* The truth is known, and shown, only for synthetic data. The first needs a fixed x axis. */
void plot_add_prior_and_truth(struct figure *figure, const struct model *model, int k);
void plot_add_true_point(struct figure *figure, const struct model *model, int across, int up);
