#include "expr/expr.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

static double sign(double value)
{
    return (value > 0) - (value < 0);
}

static double sech(double value)
{
    return 1 / cosh(value);
}

static const struct {
    const char *name;
    double (*function)(double);
} ops[OP_COUNT] = {
    [OP_NUMBER] = {"", NULL},      [OP_SYMBOL] = {"", NULL},
    [OP_COPY] = {"", NULL},        [OP_NEGATE] = {"-", NULL},
    [OP_SIGN] = {"sign", sign},    [OP_EXP] = {"exp", exp},
    [OP_LOG] = {"log", log},       [OP_SQRT] = {"sqrt", sqrt},
    [OP_ABS] = {"abs", fabs},      [OP_SIN] = {"sin", sin},
    [OP_COS] = {"cos", cos},       [OP_TAN] = {"tan", tan},
    [OP_ATAN] = {"atan", atan},    [OP_SINH] = {"sinh", sinh},
    [OP_COSH] = {"cosh", cosh},    [OP_TANH] = {"tanh", tanh},
    [OP_SECH] = {"sech", sech},    [OP_ERF] = {"erf", erf},
    [OP_ERFC] = {"erfc", erfc},    [OP_ADD] = {"+", NULL},
    [OP_SUBTRACT] = {"-", NULL},   [OP_MULTIPLY] = {"*", NULL},
    [OP_DIVIDE] = {"/", NULL},     [OP_POWER] = {"^", NULL},
    [OP_MIN] = {"min", NULL},      [OP_MAX] = {"max", NULL},
    [OP_LESS] = {"<", NULL},       [OP_LESS_EQUAL] = {"<=", NULL},
    [OP_EQUAL] = {"==", NULL},     [OP_NOT_EQUAL] = {"!=", NULL},
    [OP_IF] = {"if", NULL},        [OP_LOG10] = {"log10", log10},
    [OP_FLOOR] = {"floor", floor}, [OP_BESSEL] = {"besselj", NULL},
    [OP_PROFILE] = {"", NULL},     [OP_PROFILE_SLOPE] = {"_x", NULL},
};

int expr_arity(enum expr_op op)
{
    return (op >= OP_COPY) + (op >= OP_ADD) + (op >= OP_IF);
}

bool expr_is_switch(enum expr_op op)
{
    return op == OP_ABS || op == OP_SIGN || op == OP_FLOOR || op == OP_PROFILE_SLOPE ||
           (op >= OP_MIN && op <= OP_LESS_EQUAL);
}

bool expr_is_jump(enum expr_op op)
{
    return op == OP_SIGN || op == OP_FLOOR || op == OP_PROFILE_SLOPE ||
           (op >= OP_LESS && op <= OP_NOT_EQUAL);
}

const char *expr_op_name(enum expr_op op)
{
    return ops[op].name;
}

expr_scalar_function *expr_op_function(enum expr_op op)
{
    return ops[op].function;
}

double expr_apply(enum expr_op op, double a, double b, double c)
{
    switch (op) {
    case OP_NEGATE: return -a;
    case OP_ADD: return a + b;
    case OP_SUBTRACT: return a - b;
    case OP_MULTIPLY: return a * b;
    case OP_DIVIDE: return a / b;
    case OP_POWER: return b == 2 ? a * a : pow(a, b);
    /* Unlike fmin and fmax, these let a NaN through, so that it gets reported. */
    case OP_MIN: return a < b || isnan(a) ? a : b;
    case OP_MAX: return a > b || isnan(a) ? a : b;
    case OP_LESS: return a < b;
    case OP_LESS_EQUAL: return a <= b;
    case OP_EQUAL: return a == b;
    case OP_NOT_EQUAL: return a != b;
    case OP_BESSEL: return jn((int)a, b);
    case OP_IF: return a != 0 ? b : c;
    default: return ops[op].function ? ops[op].function(a) : a;
    }
}

double expr_apply_profile(enum expr_op op, const struct profile *profile, double x)
{
    return op == OP_PROFILE ? profile_at(profile, x) : profile_slope(profile, x);
}

const struct profile *expr_node_profile(const struct expr_pool *pool, const struct expr_node *node)
{
    return node->op == OP_PROFILE || node->op == OP_PROFILE_SLOPE
               ? pool->profiles[(int)pool->nodes[node->operand[0]].value]
               : NULL;
}

static double apply_node(const struct expr_pool *pool, const struct expr_node *node,
                         const double *of)
{
    const struct profile *profile = expr_node_profile(pool, node);
    return profile ? expr_apply_profile(node->op, profile, of[1])
                   : expr_apply(node->op, of[0], of[1], of[2]);
}

void expr_pool_free(struct expr_pool *pool)
{
    free(pool->nodes);
    free(pool->table);
    *pool = (struct expr_pool){0};
}

static uint64_t value_bits(const struct expr_node *node)
{
    uint64_t bits;
    memcpy(&bits, &node->value, sizeof bits);
    return bits;
}

/* The table slot that holds an equal node, or the empty one where it belongs. */
static expr_id *find_slot(const struct expr_pool *pool, const struct expr_node *node)
{
    uint64_t hash = value_bits(node) + node->op;
    for (int i = 0; i < 3; i++)
        hash = ((hash ^ hash >> 32) + (uint32_t)node->operand[i]) * 0x9E3779B97F4A7C15U;
    for (hash >>= 32;; hash++) {
        expr_id *slot = &pool->table[hash & (2 * (uint64_t)pool->capacity - 1)];
        if (*slot == EXPR_NONE)
            return slot;
        const struct expr_node *other = &pool->nodes[*slot];
        if (other->op == node->op && value_bits(other) == value_bits(node) &&
            memcmp(other->operand, node->operand, sizeof node->operand) == 0)
            return slot;
    }
}

static void grow(struct expr_pool *pool)
{
    pool->capacity = pool->capacity ? 2 * pool->capacity : 64;
    pool->nodes = RESIZE(struct expr_node, pool->nodes, pool->capacity);
    pool->table = RESIZE(expr_id, pool->table, 2 * pool->capacity);
    for (int i = 0; i < 2 * pool->capacity; i++)
        pool->table[i] = EXPR_NONE;
    for (expr_id id = 0; id < pool->count; id++)
        *find_slot(pool, &pool->nodes[id]) = id;
}

static expr_id intern(struct expr_pool *pool, struct expr_node node)
{
    if (pool->count == pool->capacity)
        grow(pool);
    expr_id *slot = find_slot(pool, &node);
    if (*slot == EXPR_NONE) {
        *slot = pool->count;
        pool->nodes[pool->count++] = node;
    }
    return *slot;
}

expr_id expr_number(struct expr_pool *pool, double value)
{
    return intern(pool, (struct expr_node){OP_NUMBER, {EXPR_NONE, EXPR_NONE, EXPR_NONE}, value, 0});
}

expr_id expr_symbol(struct expr_pool *pool, int symbol)
{
    return intern(pool,
                  (struct expr_node){
                      OP_SYMBOL, {EXPR_NONE, EXPR_NONE, EXPR_NONE}, symbol, SYMBOL_BIT(symbol)});
}

static bool is_number(const struct expr_pool *pool, expr_id id, double value)
{
    return pool->nodes[id].op == OP_NUMBER && pool->nodes[id].value == value;
}

/* The node that the operation reduces to, if an operand is neutral or absorbing. */
static expr_id shortcut(struct expr_pool *pool, enum expr_op op, expr_id a, expr_id b, expr_id c)
{
    switch (op) {
    case OP_NEGATE: return pool->nodes[a].op == OP_NEGATE ? pool->nodes[a].operand[0] : EXPR_NONE;
    case OP_ADD: return is_number(pool, a, 0) ? b : is_number(pool, b, 0) ? a : EXPR_NONE;
    case OP_SUBTRACT:
        if (is_number(pool, b, 0))
            return a;
        return is_number(pool, a, 0) ? expr_unary(pool, OP_NEGATE, b) : EXPR_NONE;
    case OP_MULTIPLY:
        if (is_number(pool, a, 0) || is_number(pool, b, 1))
            return a;
        return is_number(pool, b, 0) || is_number(pool, a, 1) ? b : EXPR_NONE;
    case OP_DIVIDE: return is_number(pool, a, 0) || is_number(pool, b, 1) ? a : EXPR_NONE;
    case OP_POWER:
        if (is_number(pool, b, 0))
            return expr_number(pool, 1);
        return is_number(pool, b, 1) ? a : EXPR_NONE;
    case OP_IF:
        if (b == c || is_number(pool, a, 0))
            return c;
        return pool->nodes[a].op == OP_NUMBER ? b : EXPR_NONE;
    default: return EXPR_NONE;
    }
}

expr_id expr_make(struct expr_pool *pool, enum expr_op op, expr_id a, expr_id b, expr_id c)
{
    struct expr_node node = {op, {a, b, c}, 0, 0};
    double values[3] = {0};
    for (int i = 0; i < 3 && node.operand[i] != EXPR_NONE; i++) {
        node.uses |= pool->nodes[node.operand[i]].uses;
        values[i] = pool->nodes[node.operand[i]].value;
    }
    if (!node.uses)
        return expr_number(pool, apply_node(pool, &node, values));
    const expr_id simpler = shortcut(pool, op, a, b, c);
    return simpler != EXPR_NONE ? simpler : intern(pool, node);
}

expr_id expr_unary(struct expr_pool *pool, enum expr_op op, expr_id a)
{
    return expr_make(pool, op, a, EXPR_NONE, EXPR_NONE);
}

expr_id expr_binary(struct expr_pool *pool, enum expr_op op, expr_id a, expr_id b)
{
    return expr_make(pool, op, a, b, EXPR_NONE);
}

expr_id expr_profile(struct expr_pool *pool, const struct profile *profile, int symbol)
{
    int index = 0;
    while (index < pool->profile_count && pool->profiles[index] != profile)
        index++;
    if (index == pool->profile_count)
        pool->profiles[pool->profile_count++] = profile;
    const expr_id number = expr_number(pool, index);
    return expr_binary(pool, OP_PROFILE, number, expr_symbol(pool, symbol));
}

bool *expr_reachable(const struct expr_pool *pool, const expr_id *roots, int count)
{
    bool *reached = NEW(bool, pool->count);
    for (int i = 0; i < count; i++)
        reached[roots[i]] = true;
    for (expr_id id = pool->count - 1; id >= 0; id--)
        for (int i = 0; reached[id] && i < expr_arity(pool->nodes[id].op); i++)
            reached[pool->nodes[id].operand[i]] = true;
    return reached;
}

bool expr_has(const struct expr_pool *pool, expr_id root, bool (*kind)(enum expr_op op),
              symbol_set symbols)
{
    bool *reached = expr_reachable(pool, &root, 1);
    bool found = false;
    for (expr_id id = 0; id <= root; id++)
        found |= reached[id] && kind(pool->nodes[id].op) && pool->nodes[id].uses & symbols;
    free(reached);
    return found;
}

static double *evaluate_all(const struct expr_pool *pool, expr_id root, const double *symbols)
{
    bool *reached = expr_reachable(pool, &root, 1);
    double *values = NEW(double, root + 1);
    for (expr_id id = 0; id <= root; id++) {
        const struct expr_node *node = &pool->nodes[id];
        if (!reached[id])
            continue;
        double operand[3] = {node->op == OP_SYMBOL ? symbols[(int)node->value] : node->value};
        for (int i = 0; i < 3 && node->operand[i] != EXPR_NONE; i++)
            operand[i] = values[node->operand[i]];
        values[id] = apply_node(pool, node, operand);
    }
    free(reached);
    return values;
}

double expr_value(const struct expr_pool *pool, expr_id root, const double *symbols)
{
    double *values = evaluate_all(pool, root, symbols);
    const double value = values[root];
    free(values);
    return value;
}

expr_id expr_culprit(const struct expr_pool *pool, expr_id root, const double *symbols)
{
    double *values = evaluate_all(pool, root, symbols);
    expr_id culprit = EXPR_NONE;
    for (expr_id next = root; next != culprit && !isfinite(values[next]);) {
        culprit = next;
        const struct expr_node *node = &pool->nodes[culprit];
        if (node->op == OP_IF) {
            next = node->operand[values[node->operand[0]] != 0 ? 1 : 2];
            continue;
        }
        for (int i = 0; i < expr_arity(node->op); i++)
            if (!isfinite(values[node->operand[i]]))
                next = node->operand[i];
    }
    free(values);
    return culprit;
}
