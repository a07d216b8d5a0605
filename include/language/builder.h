/* The state shared by the files that turn statements into a model. Internal to language/. */
#pragma once

#include "language/build.h"

/* Definitions are read when first used, so one that is met while it is open uses itself. */
enum reading { READING_NEW, READING_OPEN, READING_DONE };

/* What the name of a value, a prior, a measure or a series stands for. */
struct binding {
    const char *name;
    const struct statement *value, *prior; /* either may be NULL */
    const struct statement *first;         /* the value if there is one, else the prior */
    enum reading state;
    expr_id meaning; /* a parameter's symbol, or the formula that defines the name */
    bool mentioned;
};

/* The statements about one field. All but the equation may be NULL. */
struct stated {
    const struct statement *equation, *initial, *exact, *ends[2];
    enum reading state; /* of reading the equation */
};

struct builder {
    struct model *model;
    const struct model *previous; /* whose tables need not be read again; may be NULL */
    struct model_error *error;
    struct binding *bindings;
    int binding_count;
    int depth;              /* of definitions that are open */
    symbol_set in_settings; /* the parameters that settings use */
    unsigned with_spreads;  /* a bit for each quantity whose rows have standard deviations */
    struct stated stated[LIMIT_FIELDS];
};

/* What a formula may contain besides parameters. */
struct formula_rules {
    symbol_set variables;
    const struct field *exact; /* whose solution `exact` means; NULL where it may not be used */
    const struct field *rate;  /* whose equation this is; NULL elsewhere */
    bool shorthand;
};

#define PLACE_AND_TIME (SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T))
#define ANY_VARIABLE (PLACE_AND_TIME | SYMBOL_FIELDS | SYMBOL_TERMS)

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

/* roster.c: tells equations and settings from parameters of the same form, and names the fields. */
bool roster_build(struct builder *builder);

/* claims.c: gives each initial value, exact solution and condition to its field. */
bool claims_build(struct builder *builder);
bool claims_is_no_flux(const struct statement *statement);
/* Was it stated before the equations that it no longer fits? */
bool claims_is_stale(const struct builder *builder, const struct statement *statement);
/* Warns that it has no effect, and keeps it out of what is saved. */
void claims_set_aside(struct builder *builder, const struct statement *statement, const char *why);

/* formula.c. Each reads from `at`, within the statement's value, to its end. */
expr_id formula_read(struct builder *builder, const struct statement *statement, const char *at,
                     struct formula_rules rules);
/* Reads up to `equals`, which the caller has found. */
expr_id formula_read_left(struct builder *builder, const struct statement *statement,
                          const char *at, const char *equals, struct formula_rules rules);
/* Finite constants. Free `values`, also on failure. */
bool formula_list(struct builder *builder, const struct statement *statement,
                  struct numbers *numbers);
/* One of them, which moves `at` past it. */
bool formula_constant(struct builder *builder, const struct statement *statement, const char **at,
                      double *number);
bool formula_number(struct builder *builder, const struct statement *statement, double *number);
/* Reads "(a, b)" after a name. */
bool formula_arguments(struct builder *builder, const struct statement *statement, const char *at,
                       struct numbers *numbers);

/* parameters.c */
bool parameters_build(struct builder *builder);
expr_id parameters_resolve(struct builder *builder, struct binding *binding);
/* Once everything is read: finds the unknowns, and the names that nothing uses. */
bool parameters_finish(struct builder *builder);

/* measures.c */
bool measures_declare(struct builder *builder, const struct statement *statement);
expr_id measures_define(struct builder *builder, const struct statement *statement);
/* The symbol that stands for it. */
expr_id measures_reduce(struct model *model, struct expr_reduction reduction, struct error *error);
/* Once the observations are known. */
bool measures_finish(struct builder *builder);
/* Is each that is observed only a field's value under another name? */
bool measures_are_point_values(const struct model *model);

/* sigmas.c. The quantity whose noise a parameter of this name scales, or -1. */
int sigmas_owner(const struct model *model, const char *name);
/* Once the observations are known. */
void sigmas_finish(struct builder *builder);

/* equation.c */
bool equation_build(struct builder *builder);
/* A field's derivative in time, by its equation. */
expr_id equation_rate(struct builder *builder, int k);

/* radius.c: answers a sphere or cylinder that is written out by hand with the line to write. */
bool radius_check(struct builder *builder);
/* conditions.c: the initial values, exact solutions and ends. */
bool conditions_build(struct builder *builder);
/* initial.c: refuses coefficients that are out of range at t = 0. */
bool initial_check(struct builder *builder);
/* Warns where an initial value and an end's disagree. */
void initial_check_corners(struct model *model);
/* A field's initial value at x. `symbols` must have the parameters and t = 0, and gets x. */
double initial_value(const struct model *model, int k, double *symbols, double x);

/* options.c. The choices come first: the geometry gives div its meaning. */
bool options_choose(struct builder *builder);
bool options_build(struct builder *builder);
/* Once the equation is known: settles the rule and the scheme. */
void options_finish(struct builder *builder);

/* chain_start.c: the setting start, once the unknowns are known. */
bool chain_start_build(struct builder *builder);

/* design.c */
bool design_build(struct builder *builder);

bool design_read_times(struct builder *builder, struct numbers *times);
struct chosen_quantities {
    int items[LIMIT_QUANTITIES], count;
};
bool design_read_observed(struct builder *builder, struct chosen_quantities *chosen);
/* Both limits are infinite without a window. */
bool design_read_window(struct builder *builder, double *from, double *until);

/* columns.c: reads the data file, or a series' column. NULL on failure. */
struct table *columns_read(struct builder *builder, const struct statement *series);
/* The file that it reads, for messages. */
const char *columns_file(const struct builder *builder, const struct statement *series);
/* The seconds in a unit of t; 0 if that is not stated. */
double columns_time_unit(const struct builder *builder);
/* Passes a table's doubts on as warnings. */
void columns_warn(struct model *model, const struct table *table, const char *path);

/* series.c */
expr_id series_define(struct builder *builder, const struct statement *statement);
/* Once the observations are known: lines the series up with them. */
bool series_finish(struct builder *builder);

/* measured.c */
bool measured_build(struct builder *builder, const struct statement *data);
/* After the series. */
void measured_finish(struct model *model);

/* consistency.c: judges `exact`, and adds warnings. */
void consistency_check(struct model *model);
