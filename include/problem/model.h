/* A problem, checked and compiled. A model never changes, so threads share it by reference. */
#pragma once

#include "base/limits.h"
#include "expr/expr.h"
#include "problem/derived.h"
#include "problem/noise.h"
#include "problem/observations.h"
#include "problem/prior.h"
#include "problem/quantity.h"
#include "problem/semilinear.h"
#include "problem/statement.h"

/* Sigma is kept as parameter 0, though no expression may use it. */
enum { PARAMETER_SIGMA = 0, PARAMETER_SLOTS = LIMIT_PARAMETERS + 1 };

/* A value for every parameter. */
struct theta {
    double value[PARAMETER_SLOTS];
};

/* Are the parameters among some symbols the same in both? */
bool theta_agrees(const struct theta *a, const struct theta *b, symbol_set symbols);

struct parameter {
    const char *name;
    struct prior prior;
    bool active;   /* the likelihood or a setting depends on it */
    bool of_noise; /* it is a sigma */
};

enum exact_state {
    EXACT_ABSENT,
    EXACT_WRONG,     /* does not solve the problem */
    EXACT_HERE_ONLY, /* solves it at the explored values, but not at others of the unknowns */
    EXACT_FITS,
};

/* A series: a measured column as a function of t, or else of x. */
struct recording {
    struct profile profile;
    struct table *table;
};

struct run_options {
    int iterations, burn_in, chains, datasets;
    uint64_t seed;
    bool refine, surrogate;
    bool has_start; /* else the chains begin about the peak */
    double start[LIMIT_UNKNOWNS];
    enum forward_map forward;
};

struct model {
    atomic_int references;
    struct problem problem;
    struct notes warnings;
    const char *title, *about;

    int parameter_count;
    struct parameter parameters[PARAMETER_SLOTS];
    struct theta theta; /* the explored values */
    int unknown_count;
    int unknowns[LIMIT_UNKNOWNS]; /* parameter indices; those of the noise are last */
    int solved_count;             /* of the others, which the predictions depend on */

    struct equation equation;
    struct semilinear semilinear;
    struct derived derived;
    enum exact_state exact;
    double left, right;

    int quantity_count;
    struct quantity quantities[LIMIT_QUANTITIES];
    struct measures measures[BASIS_COUNT];
    symbol_set measured; /* what the measures that are observed use */
    struct table *table; /* the measured rows; NULL for synthetic data */
    struct recording series[LIMIT_SERIES];
    int series_count;
    struct profile kinks; /* its x are the times at which a series in use bends */
    struct observations observations;
    double *draws; /* one per observation, for synthetic data */
    struct noise noise;
    bool one_sigma;   /* serves every observation */
    double tolerance; /* b */

    enum rule rule; /* never RULE_AUTO */

    int cells;
    double alpha;
    enum scheme scheme;
    enum estimator estimator;
    enum stepper stepper;
    struct run_options run;
};

const struct model *model_retain(const struct model *model);
void model_release(const struct model *model);

/* The statements that give this model again; free the result. See statement_write for `folder`. */
enum model_text { MODEL_TEXT_ALL, MODEL_TEXT_IN_USE };
char *model_text(const struct model *model, enum model_text which, const char *folder);

/* Adds the equations as they were stated, one per line, with no line break after the last. */
void model_equations(struct text *out, const struct model *model);

/* The parameter's index, or -1. */
int model_parameter(const struct model *model, const char *name);
/* Likewise. */
int model_field(const struct model *model, const char *name);
int model_quantity(const struct model *model, const char *name);
/* Fills `symbols` (SYMBOL_COUNT of them) for expr_value, with the variables at zero. */
void model_symbols(const struct theta *theta, double *symbols);
void model_print(struct text *out, const struct model *model, expr_id id);

/* The explored values, with the unknowns replaced by `point`. */
struct theta model_theta(const struct model *model, const double *point);

/* The even number of cells, at least 8, whose width is at most h. Capped above LIMIT_CELLS. */
int model_cells_for(const struct model *model, double h);

/* The h of a mesh as a short expression that gives that mesh: 0.025, or 1/60. */
struct number model_h_text(const struct model *model, int cells);

/* False, with advice, if nothing has a prior. */
bool model_has_unknowns(const struct model *model, struct error *error);

static inline bool model_is_measure(const struct model *model, int quantity)
{
    return quantity >= model->equation.field_count;
}

/* Is x in the domain, but for rounding? */
static inline bool model_covers(const struct model *model, double x)
{
    const double slack = 1e-12 * (model->right - model->left);
    return x >= model->left - slack && x <= model->right + slack;
}

static inline double model_h(const struct model *model, int cells)
{
    return (model->right - model->left) / cells;
}

static inline double model_end_time(const struct model *model)
{
    return model->observations.times[model->observations.time_count - 1];
}

static inline const struct parameter *model_unknown(const struct model *model, int index)
{
    return &model->parameters[model->unknowns[index]];
}

/* Whether the exact solution may stand for the truth at the explored values. */
static inline bool model_has_exact(const struct model *model)
{
    return model->exact >= EXACT_HERE_ONLY;
}
