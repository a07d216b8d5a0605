/* The expression parser. */
#pragma once

#include "expr/expr.h"

/* (f)_x or grad(f), div(f), and laplacian(f). */
enum expr_derivative { DERIVATIVE_PLAIN, DERIVATIVE_DIV, DERIVATIVE_LAPLACIAN };

/* at(f, from), and integral(f, from, to) or mean(f, from, to). */
struct expr_reduction {
    enum reduction_kind { REDUCE_AT, REDUCE_INTEGRAL, REDUCE_MEAN } kind;
    expr_id of, from, to; /* EXPR_NONE for a limit that is not given */
};

/* Gives names their meaning. Embed as the first member of the struct that knows them. */
struct expr_scope {
    /* Returns EXPR_NONE, with the reason in `error`, for a name that may not be used. */
    expr_id (*resolve)(struct expr_scope *scope, const char *name, struct error *error);
    /* Likewise for a derivative in x. NULL where there are none. */
    expr_id (*derive)(struct expr_scope *scope, enum expr_derivative kind, expr_id operand,
                      struct error *error);
    /* And for a reduction. NULL where there are none. */
    expr_id (*reduce)(struct expr_scope *scope, struct expr_reduction reduction,
                      struct error *error);
};

struct expr_parser {
    struct expr_pool *pool;
    struct expr_scope *scope;
    const char *at; /* moves past what was read; on failure it is the place of the mistake */
    struct error error;
    int depth, tokens;
};

/* Reads one expression, up to a comma, an unmatched ')' or the end. EXPR_NONE on failure. */
expr_id expr_parse(struct expr_parser *parser);

/* The bytes of the name that `text` starts with: 0 if it starts with none. */
size_t expr_name_length(const char *text);
/* Does a function reserve this name? */
bool expr_name_is_function(const char *name);
bool expr_name_is_pi(const char *name);

/* A name that a formula uses as a value, cut short if it is over the limit. */
struct expr_name {
    char text[LIMIT_NAME_BYTES + 1];
    const char *at;
};
/* Finds the next one without parsing, and moves `text` past it. False at the end. */
bool expr_next_name(const char **text, struct expr_name *name);
/* Is `name` the stem and then the suffix, as u_x is of "u" and "_x"? */
bool expr_name_is(const char *name, const char *stem, const char *suffix);
