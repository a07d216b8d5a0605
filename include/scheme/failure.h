/* Where and when something went wrong. NaN stands for what is not known. */
#pragma once

#include "problem/model.h"

struct failure {
    double t, x, u;
    expr_id term; /* to blame; EXPR_NONE if there is none */
    int field;    /* whose value u is */
};
