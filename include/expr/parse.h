/* The expression parser. */
#pragma once

#include "expr/expr.h"

/* Gives names their meaning. Embed as the first member of the struct that knows them. */
struct expr_scope {
    /* Returns EXPR_NONE, with the reason in `error`, for a name that may not be used. */
    expr_id (*resolve)(struct expr_scope *scope, const char *name, struct error *error);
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
/* The function of this name, or OP_COUNT. */
enum expr_op expr_function(const char *name);
