/* What can be observed: the fields, and after them the measures. */
#pragma once

#include "expr/expr.h"

/* For rows that have their own standard deviations, while sigma is for others. */
enum { NO_SIGMA = -1 };

struct quantity {
    char name[LIMIT_NAME_BYTES + 1];
    bool has_x;
    int sigma; /* the parameter that scales its noise */
    int count; /* of its observations */
};
