#include "expr/function.h"

/* One half at the jump, which is the mean about a node that stands on it. */
static expr_id heaviside(struct expr_pool *pool, const expr_id *operand)
{
    const expr_id sign = expr_unary(pool, OP_SIGN, operand[0]);
    const expr_id raised = expr_binary(pool, OP_ADD, expr_number(pool, 1), sign);
    return expr_binary(pool, OP_DIVIDE, raised, expr_number(pool, 2));
}

/* Has the sign of the divisor, so that it stays periodic below zero. */
static expr_id modulo(struct expr_pool *pool, const expr_id *operand)
{
    const expr_id ratio = expr_binary(pool, OP_DIVIDE, operand[0], operand[1]);
    const expr_id periods = expr_unary(pool, OP_FLOOR, ratio);
    return expr_binary(pool, OP_SUBTRACT, operand[0],
                       expr_binary(pool, OP_MULTIPLY, operand[1], periods));
}

static expr_id bessel0(struct expr_pool *pool, const expr_id *operand)
{
    return expr_binary(pool, OP_BESSEL, expr_number(pool, 0), operand[0]);
}

static expr_id bessel1(struct expr_pool *pool, const expr_id *operand)
{
    return expr_binary(pool, OP_BESSEL, expr_number(pool, 1), operand[0]);
}

const struct expr_function expr_functions[] = {
    {"exp", 1, OP_EXP, NULL, true},
    {"log", 1, OP_LOG, NULL, true},
    {"sqrt", 1, OP_SQRT, NULL, true},
    {"abs", 1, OP_ABS, NULL, true},
    {"sin", 1, OP_SIN, NULL, true},
    {"cos", 1, OP_COS, NULL, true},
    {"tan", 1, OP_TAN, NULL, true},
    {"atan", 1, OP_ATAN, NULL, true},
    {"sinh", 1, OP_SINH, NULL, true},
    {"cosh", 1, OP_COSH, NULL, true},
    {"tanh", 1, OP_TANH, NULL, true},
    {"sech", 1, OP_SECH, NULL, true},
    {"erf", 1, OP_ERF, NULL, true},
    {"erfc", 1, OP_ERFC, NULL, true},
    {"min", 2, OP_MIN, NULL, true},
    {"max", 2, OP_MAX, NULL, true},
    {"if", 3, OP_IF, NULL, true},
    {"pow", 2, OP_POWER, NULL, false},
    {"sign", 1, OP_SIGN, NULL, false},
    {"floor", 1, OP_FLOOR, NULL, false},
    {"log10", 1, OP_LOG10, NULL, false},
    {"heaviside", 1, OP_COUNT, heaviside, false},
    {"mod", 2, OP_COUNT, modulo, false},
    {"besselj0", 1, OP_COUNT, bessel0, false},
    {"besselj1", 1, OP_COUNT, bessel1, false},
    {0},
};

const struct expr_function *expr_function_find(const char *name)
{
    for (const struct expr_function *function = expr_functions; function->name; function++)
        if (string_is(name, function->name))
            return function;
    return NULL;
}

expr_id expr_call(struct expr_pool *pool, const struct expr_function *function,
                  const expr_id *operand)
{
    return function->lower ? function->lower(pool, operand)
                           : expr_make(pool, function->op, operand[0], operand[1], operand[2]);
}
