/* The state shared by the files that turn statements into a model. Internal to language/. */
#pragma once

#include "language/build.h"

/* What a value or prior statement's name stands for. */
struct binding {
    const char *name;
    const struct statement *value, *prior; /* either may be NULL */
    const struct statement *first;         /* the value if there is one, else the prior */
    enum { BINDING_NEW, BINDING_OPEN, BINDING_DONE } state;
    expr_id meaning; /* a parameter's symbol, or the formula that defines the name */
    bool mentioned;
};

struct builder {
    struct model *model;
    struct model_error *error;
    struct binding *bindings;
    int binding_count;
    int depth;              /* of definitions that are open */
    symbol_set in_settings; /* the parameters that settings use */
};

/* What a formula may contain besides parameters. */
struct formula_rules {
    symbol_set variables;
    bool exact;
};

struct numbers {
    double *values;
    int count;
};

static inline const struct statement *builder_setting(const struct builder *builder,
                                                      enum setting_id id)
{
    return problem_setting(&builder->model->problem, id);
}

#define BUILDER_FAIL(builder, statement, at, ...)                                                  \
    statement_error(statement, at, &(builder)->error->error, __VA_ARGS__)

/* formula.c. Each reads from `at`, within the statement's value, to its end. */
expr_id formula_read(struct builder *builder, const struct statement *statement, const char *at,
                     struct formula_rules rules);
/* Finite constants. Free `values`, also on failure. */
bool formula_list(struct builder *builder, const struct statement *statement,
                  struct numbers *numbers);
bool formula_number(struct builder *builder, const struct statement *statement, double *number);
/* Reads "(a, b)" after a name. */
bool formula_arguments(struct builder *builder, const struct statement *statement, const char *at,
                       struct numbers *numbers);

/* parameters.c */
bool parameters_build(struct builder *builder);
expr_id parameters_resolve(struct builder *builder, struct binding *binding);
/* Once everything is read: finds the unknowns, and the names that nothing uses. */
bool parameters_finish(struct builder *builder);

bool equation_build(struct builder *builder);
bool options_build(struct builder *builder);
bool design_build(struct builder *builder, const struct model *previous);
/* consistency.c: judges `exact` and the corners, and adds warnings. */
void consistency_check(struct model *model);
