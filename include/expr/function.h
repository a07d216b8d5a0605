/* The functions that a formula may call. */
#pragma once

#include "expr/expr.h"

struct expr_function {
    const char *name;
    int arity;
    enum expr_op op; /* unless there is `lower` */
    expr_id (*lower)(struct expr_pool *pool, const expr_id *operand);
    bool reserved; /* the others may name parameters too: a parenthesis tells them apart */
};

/* Ended by a null name. */
extern const struct expr_function expr_functions[];

/* NULL if there is none. */
const struct expr_function *expr_function_find(const char *name);
/* `operand` holds three, EXPR_NONE where unused. */
expr_id expr_call(struct expr_pool *pool, const struct expr_function *function,
                  const expr_id *operand);
