/* Turns statements into a model. */
#pragma once

#include "problem/model.h"

struct model_error {
    struct error error;
    char undefined[LIMIT_NAME_BYTES + 1]; /* the name whose missing value was the cause, or "" */
};

/* NULL on failure. A data file that `previous` (may be NULL) has read is not read again. */
struct model *model_new(const struct problem *problem, const struct model *previous,
                        struct model_error *error);
/* `model` with more statements, one per line. */
struct model *model_with(const struct model *model, const char *lines, struct model_error *error);
