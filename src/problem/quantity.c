#include "problem/quantity.h"

symbol_set measures_uses(const struct measures *measures, const struct expr_pool *pool,
                         expr_id formula)
{
    symbol_set uses = pool->nodes[formula].uses;
    for (int j = measures->reduction_count - 1; j >= 0; j--) {
        const struct expr_reduction *reduction = &measures->reductions[j];
        const expr_id parts[] = {reduction->of, reduction->from, reduction->to};
        for (int i = 0; i < 3 && uses & SYMBOL_BIT(SYMBOL_REDUCED + j); i++)
            uses |= parts[i] == EXPR_NONE ? 0 : pool->nodes[parts[i]].uses;
    }
    return uses;
}
