/* What the names and the derivatives in a formula mean. */
#pragma once

#include "expr/parse.h"
#include "language/builder.h"

struct scope {
    struct expr_scope base;
    struct builder *builder;
    struct formula_rules rules;
    bool reported; /* the error lies in another statement, and is already set */
};

struct scope scope_for(struct builder *builder, struct formula_rules rules);
