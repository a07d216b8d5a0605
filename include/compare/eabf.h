/* The theorem, measured: the ABF averaged over data sets drawn from the prior. */
#pragma once

#include "compare/comparison.h"
#include "infer/progress.h"

struct eabf {
    double mean, standard_error;
    double bound; /* the theorem's, averaged over the same data sets */
    int datasets; /* that could be solved and integrated */
};

/* For one or two unknowns, on the model's mesh, with the model's number of data sets. */
struct eabf eabf_measure(const struct model *model, const struct cancel *cancel,
                         struct progress *progress);
