/* The parts of an expression that can turn a smooth change of a symbol into a narrow feature. */
#pragma once

#include "expr/expr.h"

/* Can this node itself, for one of the symbols? */
bool expr_can_sharpen(const struct expr_pool *pool, expr_id id, symbol_set symbols);
/* Can any part of the expression? */
bool expr_may_be_sharp(const struct expr_pool *pool, expr_id root, symbol_set symbols);

struct expr_parts {
    expr_id *ids; /* free it */
    int count;
};

/* The largest parts that may be sharp `along` some symbols and use no other variable, and the
 * outermost functions that mix those symbols with variables `across`. The `fixed` variables count
 * as parameters. */
struct expr_parts expr_sharp_parts(const struct expr_pool *pool, expr_id root, symbol_set along,
                                   symbol_set across, symbol_set fixed);
/* The nodes that can sharpen the symbols, and are inside no other such node. They leave out the
 * factors in front, and so the parameters that only scale a feature. */
struct expr_parts expr_outermost_sharp(const struct expr_pool *pool, expr_id root,
                                       symbol_set symbols);
