/* Checks that `exact` solves the problem, and that the conditions agree at the corners. */
#include "base/memory.h"
#include "language/builder.h"

#include <math.h>

enum { PROBES = 48 };

/* Loose enough for constants typed to six digits, such as a Robin eigenvalue. */
static const double relative_slack = 2e-6;

struct check {
    const struct model *model;
    expr_id by_t, by_x, by_xx; /* of the exact solution */
    double symbols[SYMBOL_COUNT];
};

/* The largest gap between two sides of an identity, against the size of its terms. */
struct misfit {
    double gap, size;
    int undefined;
};

static void misfit_add(struct misfit *misfit, double gap, double size)
{
    misfit->gap = real_max(misfit->gap, fabs(gap));
    misfit->size = real_max(misfit->size, size);
    misfit->undefined += isnan(gap) != 0;
}

static bool misfit_holds(const struct misfit *misfit)
{
    return misfit->gap <= relative_slack * misfit->size && misfit->undefined < PROBES / 2;
}

static double value(const struct check *check, expr_id id)
{
    return expr_value(&check->model->equation.pool, id, check->symbols);
}

/* Moves to (x, t), with u and u_x from the exact solution. */
static void visit(struct check *check, double x, double t)
{
    check->symbols[SYMBOL_X] = x;
    check->symbols[SYMBOL_T] = t;
    check->symbols[SYMBOL_U] = value(check, check->model->equation.fields[0].exact);
    check->symbols[SYMBOL_UX] = value(check, check->by_x);
}

static double initial_at(const struct check *check)
{
    const struct model *model = check->model;
    double u = 0;
    if (model->equation.fields[0].initial != EXPR_NONE)
        return value(check, model->equation.fields[0].initial);
    profile_evaluate(&model->equation.fields[0].profile, &check->symbols[SYMBOL_X], 1, &u);
    return u;
}

/* The part of the problem that the exact solution fails, or NULL. */
static const char *first_misfit(struct check *check, const struct theta *theta)
{
    static const char *const parts[] = {"the equation", "the initial condition",
                                        "the left boundary condition",
                                        "the right boundary condition"};
    const struct model *model = check->model;
    const double length = model->right - model->left;
    struct misfit misfits[4] = {{0}};
    double height = 0;
    model_symbols(theta, check->symbols);
    for (int i = 0; i < PROBES; i++) {
        /* Golden-ratio times against even positions cover the rectangle evenly. */
        const double x = model->left + length * (i + 0.437) / PROBES;
        const double t = model_end_time(model) * fmod((i + 1) * 0.6180339887, 1);
        visit(check, x, t);
        height = real_max(height, fabs(check->symbols[SYMBOL_U]));
        const double terms[] = {value(check, check->by_t),
                                value(check, model->semilinear.diffusion) *
                                    value(check, check->by_xx),
                                value(check, model->semilinear.reaction)};
        misfit_add(&misfits[0], terms[0] - terms[1] - terms[2],
                   fabs(terms[0]) + fabs(terms[1]) + fabs(terms[2]) +
                       1e-6 * height / model_end_time(model));
        visit(check, x, 0);
        height = real_max(height, fabs(check->symbols[SYMBOL_U]));
        misfit_add(&misfits[1], check->symbols[SYMBOL_U] - initial_at(check), height);
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
            const struct boundary *end = &model->semilinear.ends[side];
            visit(check, side == SIDE_LEFT ? model->left : model->right, t);
            const double own = check->symbols[end->flux ? SYMBOL_UX : SYMBOL_U];
            misfit_add(&misfits[2 + side], own - value(check, end->value),
                       fabs(own) + (end->flux ? height / length : height));
        }
    }
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (!misfit_holds(&misfits[i]))
            return parts[i];
    return NULL;
}

/* Other plausible values of the unknowns, each moved by its own amount. */
static struct theta elsewhere(const struct model *model)
{
    struct theta theta = model->theta;
    for (int i = 0; i < model->unknown_count; i++) {
        double *own = &theta.value[model->unknowns[i]];
        const double target = prior_quantile(&model_unknown(model, i)->prior, 0.57 + 0.013 * i);
        const double reach = *own != 0 ? 0.2 * fabs(*own) : 0.2;
        *own += real_clamp(target - *own, -reach, reach) / (1 + 0.1 * i);
    }
    return theta;
}

static void judge_exact(struct model *model)
{
    struct expr_pool *pool = &model->equation.pool;
    struct check check = {.model = model};
    check.by_t = expr_derive(pool, model->equation.fields[0].exact, SYMBOL_T);
    check.by_x = expr_derive(pool, model->equation.fields[0].exact, SYMBOL_X);
    check.by_xx = expr_derive(pool, check.by_x, SYMBOL_X);
    const struct theta other = elsewhere(model);
    const char *part = first_misfit(&check, &model->theta);
    model->exact = part ? EXACT_WRONG : EXACT_FITS;
    if (part) {
        notes_add(&model->warnings, "exact does not satisfy %s, so it is not used as the truth",
                  part);
    } else if (model->unknown_count && (part = first_misfit(&check, &other))) {
        model->exact = EXACT_HERE_ONLY;
        notes_add(&model->warnings,
                  "exact does not satisfy %s at other values of the unknowns, so it gives no exact "
                  "posterior",
                  part);
    }
}

static void check_corner(struct model *model, enum side side)
{
    struct check check = {.model = model};
    model_symbols(&model->theta, check.symbols);
    double height = 0;
    for (int i = 0; i < PROBES; i++) {
        check.symbols[SYMBOL_X] = model->left + (i + 0.5) * model_h(model, PROBES);
        height = real_max(height, fabs(initial_at(&check)));
    }
    check.symbols[SYMBOL_X] = side == SIDE_LEFT ? model->left : model->right;
    const double inside = initial_at(&check);
    const double outside = value(&check, model->semilinear.ends[side].value);
    if (fabs(inside - outside) > 1e-4 * fmax(height, fabs(outside)))
        notes_add(&model->warnings,
                  "mismatch at the %s end: initial is %s there, but the boundary value is %s; the "
                  "jump needs a fine mesh at early times",
                  side == SIDE_LEFT ? "left" : "right", number_short(inside).text,
                  number_short(outside).text);
}

void consistency_check(struct model *model)
{
    if (model->equation.fields[0].exact != EXPR_NONE)
        judge_exact(model);
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        if (!model->semilinear.ends[side].flux)
            check_corner(model, side);
}
