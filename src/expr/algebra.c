/* Substitution, differentiation and degree, declared in expr/expr.h. */
#include "base/memory.h"
#include "expr/expr.h"

#include <math.h>

static expr_id times(struct expr_pool *pool, expr_id a, expr_id b)
{
    return expr_binary(pool, OP_MULTIPLY, a, b);
}

static expr_id over(struct expr_pool *pool, expr_id a, expr_id b)
{
    return expr_binary(pool, OP_DIVIDE, a, b);
}

static expr_id plus(struct expr_pool *pool, expr_id a, expr_id b)
{
    return expr_binary(pool, OP_ADD, a, b);
}

static expr_id minus(struct expr_pool *pool, expr_id a, expr_id b)
{
    return expr_binary(pool, OP_SUBTRACT, a, b);
}

static expr_id gaussian(struct expr_pool *pool, expr_id a, double scale)
{
    const expr_id exponent = expr_unary(pool, OP_NEGATE, times(pool, a, a));
    const expr_id bell = expr_unary(pool, OP_EXP, exponent);
    return times(pool, expr_number(pool, scale), bell);
}

/* f'(a), where `self` is f(a). */
static expr_id outer_derivative(struct expr_pool *pool, enum expr_op op, expr_id self, expr_id a)
{
    const expr_id one = expr_number(pool, 1);
    switch (op) {
    case OP_EXP: return self;
    case OP_LOG: return over(pool, one, a);
    case OP_LOG10: return over(pool, expr_number(pool, M_LOG10E), a);
    case OP_SQRT: return over(pool, expr_number(pool, 0.5), self);
    case OP_ABS: return expr_unary(pool, OP_SIGN, a);
    case OP_SIN: return expr_unary(pool, OP_COS, a);
    case OP_COS: return expr_unary(pool, OP_NEGATE, expr_unary(pool, OP_SIN, a));
    case OP_TAN: return plus(pool, one, times(pool, self, self));
    case OP_ATAN: return over(pool, one, plus(pool, one, times(pool, a, a)));
    case OP_SINH: return expr_unary(pool, OP_COSH, a);
    case OP_COSH: return expr_unary(pool, OP_SINH, a);
    case OP_TANH: return minus(pool, one, times(pool, self, self));
    case OP_SECH:
        return expr_unary(pool, OP_NEGATE, times(pool, self, expr_unary(pool, OP_TANH, a)));
    case OP_ERF: return gaussian(pool, a, M_2_SQRTPI);
    case OP_ERFC: return gaussian(pool, a, -M_2_SQRTPI);
    default: return expr_number(pool, 0);
    }
}

/* Written without a division by the base, so that it holds where the base is zero. */
static expr_id derive_power(struct expr_pool *pool, expr_id self, const expr_id *operand,
                            const expr_id *slope)
{
    const expr_id base = operand[0];
    const expr_id exponent = operand[1];
    const expr_id lowered =
        expr_binary(pool, OP_POWER, base, minus(pool, exponent, expr_number(pool, 1)));
    const expr_id by_base = times(pool, times(pool, exponent, lowered), slope[0]);
    if (slope[1] == expr_number(pool, 0))
        return by_base;
    return plus(pool, by_base,
                times(pool, times(pool, self, expr_unary(pool, OP_LOG, base)), slope[1]));
}

/* Written without a division by the argument, so that it holds at a cylinder's centre. */
static expr_id derive_bessel(struct expr_pool *pool, double order, expr_id a)
{
    const expr_id above = expr_binary(pool, OP_BESSEL, expr_number(pool, order + 1), a);
    if (order == 0)
        return expr_unary(pool, OP_NEGATE, above);
    const expr_id below = expr_binary(pool, OP_BESSEL, expr_number(pool, order - 1), a);
    return over(pool, minus(pool, below, above), expr_number(pool, 2));
}

static expr_id derive_node(struct expr_pool *pool, expr_id self, const expr_id *slope)
{
    const struct expr_node node = pool->nodes[self]; /* a copy: the pool may move */
    const expr_id a = node.operand[0];
    const expr_id b = node.operand[1];
    switch (node.op) {
    case OP_SYMBOL: return expr_number(pool, 1);
    case OP_NEGATE: return expr_unary(pool, OP_NEGATE, slope[0]);
    case OP_ADD:
    case OP_SUBTRACT: return expr_binary(pool, node.op, slope[0], slope[1]);
    case OP_MULTIPLY: {
        const expr_id first = times(pool, slope[0], b);
        return plus(pool, first, times(pool, a, slope[1]));
    }
    case OP_DIVIDE: return over(pool, minus(pool, slope[0], times(pool, self, slope[1])), b);
    case OP_POWER: return derive_power(pool, self, node.operand, slope);
    case OP_MIN:
        return expr_make(pool, OP_IF, expr_binary(pool, OP_LESS, a, b), slope[0], slope[1]);
    case OP_MAX:
        return expr_make(pool, OP_IF, expr_binary(pool, OP_LESS, b, a), slope[0], slope[1]);
    case OP_BESSEL: return times(pool, derive_bessel(pool, pool->nodes[a].value, b), slope[1]);
    case OP_PROFILE: return times(pool, expr_binary(pool, OP_PROFILE_SLOPE, a, b), slope[1]);
    case OP_IF: return expr_make(pool, OP_IF, a, slope[1], slope[2]);
    default: return times(pool, outer_derivative(pool, node.op, self, a), slope[0]);
    }
}

/* Maps each node of `root` that uses the symbol, operands first. Given a replacement, this is
 * substitution; given EXPR_NONE, differentiation. */
static expr_id rewrite(struct expr_pool *pool, expr_id root, int symbol, expr_id replacement)
{
    const expr_id zero = expr_number(pool, 0);
    bool *reached = expr_reachable(pool, &root, 1);
    expr_id *image = NEW(expr_id, root + 1);
    for (expr_id id = 0; id <= root; id++) {
        const struct expr_node node = pool->nodes[id];
        image[id] = replacement == EXPR_NONE ? zero : id;
        if (!reached[id] || !expr_uses(pool, id, symbol))
            continue;
        expr_id mapped[3];
        for (int i = 0; i < 3; i++)
            mapped[i] = node.operand[i] == EXPR_NONE ? EXPR_NONE : image[node.operand[i]];
        if (replacement == EXPR_NONE)
            image[id] = derive_node(pool, id, mapped);
        else if (node.op == OP_SYMBOL)
            image[id] = replacement;
        else
            image[id] = expr_make(pool, node.op, mapped[0], mapped[1], mapped[2]);
    }
    const expr_id result = image[root];
    free(image);
    free(reached);
    return result;
}

expr_id expr_substitute(struct expr_pool *pool, expr_id root, int symbol, expr_id replacement)
{
    return rewrite(pool, root, symbol, replacement);
}

expr_id expr_at_zero(struct expr_pool *pool, expr_id root, int symbol)
{
    return expr_substitute(pool, root, symbol, expr_number(pool, 0));
}

expr_id expr_add_product(struct expr_pool *pool, expr_id sum, expr_id a, expr_id b)
{
    return plus(pool, sum, times(pool, a, b));
}

expr_id expr_derive(struct expr_pool *pool, expr_id root, int symbol)
{
    return rewrite(pool, root, symbol, EXPR_NONE);
}

static int node_degree(const struct expr_pool *pool, const struct expr_node *node, const int *known)
{
    int of[3] = {0};
    for (int i = 0; i < 3 && node->operand[i] != EXPR_NONE; i++)
        of[i] = known[node->operand[i]];
    switch (node->op) {
    case OP_SYMBOL: return 1;
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT: return int_max(of[0], of[1]);
    case OP_MULTIPLY: return of[0] + of[1];
    case OP_DIVIDE: return of[1] == 0 ? of[0] : EXPR_NOT_POLYNOMIAL;
    case OP_IF: return of[0] == 0 ? int_max(of[1], of[2]) : EXPR_NOT_POLYNOMIAL;
    case OP_POWER: {
        const struct expr_node *exponent = &pool->nodes[node->operand[1]];
        const double power = exponent->value;
        const bool whole =
            exponent->op == OP_NUMBER && power >= 0 && power < 64 && power == floor(power);
        return whole ? of[0] * (int)power : EXPR_NOT_POLYNOMIAL;
    }
    default: return EXPR_NOT_POLYNOMIAL;
    }
}

int expr_degree(const struct expr_pool *pool, expr_id root, int symbol)
{
    int *known = NEW(int, root + 1);
    for (expr_id id = 0; id <= root; id++)
        if (expr_uses(pool, id, symbol))
            known[id] = int_min(node_degree(pool, &pool->nodes[id], known), EXPR_NOT_POLYNOMIAL);
    const int degree = known[root];
    free(known);
    return degree;
}
