/* Expressions, as nodes of a shared graph.
 *
 * Equal subexpressions are one node, and a node's operands always precede it, so every pass over
 * an expression is a loop. A pool that is no longer extended may be read from any thread. */
#pragma once

#include "base/limits.h"
#include "base/text.h"
#include "expr/profile.h"

#include <stdint.h>

enum expr_op {
    OP_NUMBER,
    OP_SYMBOL,
    /* one operand */
    OP_COPY,
    OP_NEGATE,
    OP_SIGN,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_ABS,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_SECH,
    OP_ERF,
    OP_ERFC,
    OP_LOG10,
    OP_FLOOR,
    /* two */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_BESSEL,  /* of the first kind: the order, a whole number, and then the argument */
    OP_PROFILE, /* its number in the pool, and then the argument */
    OP_PROFILE_SLOPE,
    /* three */
    OP_IF,
    OP_COUNT
};

/* Each field has two symbols, its value and its slope, from SYMBOL_U on. Second-order term j is
 * SYMBOL_TERM + j, and parameter i is SYMBOL_PARAMETER + i. The two "behind" symbols are the values
 * at the previous node, which the quasilinear scheme expands about. */
enum expr_symbol {
    SYMBOL_X,
    SYMBOL_T,
    SYMBOL_U,
    SYMBOL_UX,
    SYMBOL_TERM = SYMBOL_U + 2 * LIMIT_FIELDS,
    SYMBOL_RATE = SYMBOL_TERM + LIMIT_TERMS, /* a field's own derivative in time */
    SYMBOL_U_BEHIND,
    SYMBOL_UX_BEHIND,
    SYMBOL_REDUCED, /* the first of the measures' at, integral and mean */
    SYMBOL_PARAMETER = SYMBOL_REDUCED + LIMIT_REDUCTIONS,
    SYMBOL_COUNT = 128
};

static inline int symbol_value(int field)
{
    return SYMBOL_U + 2 * field;
}

static inline int symbol_slope(int field)
{
    return SYMBOL_UX + 2 * field;
}

/* Whose value or slope it is. */
static inline int symbol_field(int symbol)
{
    return (symbol - SYMBOL_U) / 2;
}

__extension__ typedef unsigned __int128 symbol_set;
#define SYMBOL_BIT(symbol) ((symbol_set)1 << (symbol))
#define SYMBOL_VARIABLES (SYMBOL_BIT(SYMBOL_PARAMETER) - 1)
#define SYMBOL_FIELDS (SYMBOL_BIT(SYMBOL_TERM) - SYMBOL_BIT(SYMBOL_U)) /* values and slopes */
#define SYMBOL_VALUES (SYMBOL_FIELDS / 3) /* every other bit: 0101 of 1111 */
#define SYMBOL_SLOPES (SYMBOL_VALUES << 1)
#define SYMBOL_TERMS (SYMBOL_BIT(SYMBOL_RATE) - SYMBOL_BIT(SYMBOL_TERM))
#define SYMBOL_STATE (SYMBOL_BIT(SYMBOL_REDUCED) - SYMBOL_BIT(SYMBOL_U)) /* what a mesh holds */
#define SYMBOL_REDUCTIONS (SYMBOL_BIT(SYMBOL_PARAMETER) - SYMBOL_BIT(SYMBOL_REDUCED))

typedef int32_t expr_id;
enum { EXPR_NONE = -1 };

struct expr_node {
    enum expr_op op;
    expr_id operand[3]; /* EXPR_NONE where unused */
    double value;       /* the number, or the symbol's index */
    symbol_set uses;
};

/* Zero-initialise to start empty. */
struct expr_pool {
    struct expr_node *nodes;
    int count, capacity;
    expr_id *table; /* open addressing, twice the capacity */
    const struct profile *profiles[LIMIT_SERIES + LIMIT_FIELDS]; /* not owned */
    int profile_count;
};

void expr_pool_free(struct expr_pool *pool);

int expr_arity(enum expr_op op);
/* Does it jump or bend where its operands cross, or its one operand crosses zero (for floor, any
 * whole number)? */
bool expr_is_switch(enum expr_op op);
bool expr_is_jump(enum expr_op op);
/* The function's name or the operator's sign. */
const char *expr_op_name(enum expr_op op);
/* The C function behind a named operation of one operand, else NULL. */
typedef double expr_scalar_function(double value);
expr_scalar_function *expr_op_function(enum expr_op op);
/* The profile that a node reads, or NULL. */
const struct profile *expr_node_profile(const struct expr_pool *pool, const struct expr_node *node);
/* For any other operation than those on a profile. */
double expr_apply(enum expr_op op, double a, double b, double c);
double expr_apply_profile(enum expr_op op, const struct profile *profile, double x);

/* Constructors fold constants and drop neutral elements. */
expr_id expr_number(struct expr_pool *pool, double value);
expr_id expr_symbol(struct expr_pool *pool, int symbol);
expr_id expr_unary(struct expr_pool *pool, enum expr_op op, expr_id a);
expr_id expr_binary(struct expr_pool *pool, enum expr_op op, expr_id a, expr_id b);
expr_id expr_make(struct expr_pool *pool, enum expr_op op, expr_id a, expr_id b, expr_id c);
/* sum + a * b */
expr_id expr_add_product(struct expr_pool *pool, expr_id sum, expr_id a, expr_id b);
/* The profile of x or t. It must outlive the pool, and be filled before it is evaluated. */
expr_id expr_profile(struct expr_pool *pool, const struct profile *profile, int symbol);

static inline bool expr_uses(const struct expr_pool *pool, expr_id id, int symbol)
{
    return (pool->nodes[id].uses & SYMBOL_BIT(symbol)) != 0;
}

/* One flag per node of the pool: is it part of one of the roots? Free the result. */
bool *expr_reachable(const struct expr_pool *pool, const expr_id *roots, int count);

/* Has the expression an operation of some kind that uses one of the symbols? */
bool expr_has(const struct expr_pool *pool, expr_id root, bool (*kind)(enum expr_op op),
              symbol_set symbols);

/* `symbols` holds SYMBOL_COUNT values. For occasional use: hot loops run an expr_machine. */
double expr_value(const struct expr_pool *pool, expr_id root, const double *symbols);
/* The innermost term that makes `root` not finite, or EXPR_NONE if it is finite. */
expr_id expr_culprit(const struct expr_pool *pool, expr_id root, const double *symbols);

expr_id expr_substitute(struct expr_pool *pool, expr_id root, int symbol, expr_id replacement);
expr_id expr_at_zero(struct expr_pool *pool, expr_id root, int symbol);
expr_id expr_derive(struct expr_pool *pool, expr_id root, int symbol);

/* The degree of `root` as a polynomial in a symbol, or EXPR_NOT_POLYNOMIAL. */
enum { EXPR_NOT_POLYNOMIAL = 1000 };
int expr_degree(const struct expr_pool *pool, expr_id root, int symbol);

/* Writes the expression, cut short if it is very long. `names` has one name per symbol. */
void expr_print(struct text *out, const struct expr_pool *pool, expr_id root,
                const char *const *names);
