#include "expr/sharp.h"

#include "base/memory.h"
#include "expr/interval.h"

bool expr_can_sharpen(const struct expr_pool *pool, expr_id id, symbol_set symbols)
{
    const struct expr_node *node = &pool->nodes[id];
    if (!(node->uses & symbols))
        return false;
    switch (node->op) {
    case OP_SYMBOL:
    case OP_COPY:
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_IF: return false; /* its condition is a node of its own */
    case OP_DIVIDE: return (pool->nodes[node->operand[1]].uses & symbols) != 0;
    case OP_POWER: {
        const struct expr_node *exponent = &pool->nodes[node->operand[1]];
        return exponent->op != OP_NUMBER || !enclosure_power_is_gentle(exponent->value);
    }
    default: return true;
    }
}

bool expr_may_be_sharp(const struct expr_pool *pool, expr_id root, symbol_set symbols)
{
    bool *reached = expr_reachable(pool, &root, 1);
    bool found = false;
    for (expr_id id = 0; id <= root && !found; id++)
        found = reached[id] && expr_can_sharpen(pool, id, symbols);
    free(reached);
    return found;
}

enum standing { UNREACHED, INSIDE_A_PART, OUTSIDE };

struct expr_parts expr_sharp_parts(const struct expr_pool *pool, expr_id root, symbol_set along,
                                   symbol_set across, symbol_set fixed)
{
    struct expr_parts parts = {NEW(expr_id, root + 1), 0};
    enum standing *standing = NEW(enum standing, root + 1);
    standing[root] = OUTSIDE;
    for (expr_id id = root; id >= 0; id--) {
        const struct expr_node *node = &pool->nodes[id];
        const symbol_set others = node->uses & SYMBOL_VARIABLES & ~along & ~fixed;
        if (standing[id] == UNREACHED || !(node->uses & along))
            continue;
        const bool mixes = !(others & ~across) && expr_can_sharpen(pool, id, along);
        if (others ? mixes && standing[id] == OUTSIDE : expr_may_be_sharp(pool, id, along))
            parts.ids[parts.count++] = id;
        for (int i = 0; others && i < expr_arity(node->op); i++)
            if (standing[node->operand[i]] != OUTSIDE)
                standing[node->operand[i]] = mixes ? INSIDE_A_PART : standing[id];
    }
    free(standing);
    return parts;
}

struct expr_parts expr_outermost_sharp(const struct expr_pool *pool, expr_id root,
                                       symbol_set symbols)
{
    struct expr_parts parts = {NEW(expr_id, root + 1), 0};
    bool *outside = NEW(bool, root + 1);
    outside[root] = true;
    for (expr_id id = root; id >= 0; id--) {
        if (outside[id] && expr_can_sharpen(pool, id, symbols))
            parts.ids[parts.count++] = id;
        else
            for (int i = 0; outside[id] && i < expr_arity(pool->nodes[id].op); i++)
                outside[pool->nodes[id].operand[i]] = true;
    }
    free(outside);
    return parts;
}
