/* Checks that `exact` solves the problem. */
#include "base/memory.h"
#include "language/builder.h"
#include "language/terms.h"

#include <math.h>

enum { PROBES = 48 };

/* Loose enough for constants typed to six digits, such as a Robin eigenvalue. */
static const double relative_slack = 2e-6;

enum part { PART_EQUATION, PART_INITIAL, PART_LEFT, PART_RIGHT, PART_PERIOD, PART_COUNT };

/* One field's exact solution, and what its equation is made of. */
struct probed {
    expr_id by_t, by_x, rest;
    expr_id weights[LIMIT_TERMS];
    expr_id by_slope[2]; /* of the relation at each end */
};

struct check {
    const struct model *model;
    struct probed fields[LIMIT_FIELDS];
    expr_id fluxes[LIMIT_TERMS], flux_slopes[LIMIT_TERMS]; /* of the exact solution, in x and t */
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

/* Beyond a front, the chain rule makes zero times infinity of a root of max(0, ...). */
static double derivative(const struct check *check, expr_id id, expr_id of)
{
    const double slope = value(check, id);
    return isnan(slope) && value(check, of) == 0 ? 0 : slope;
}

/* Moves to (x, t), with the fields and their slopes from the exact solution. */
static void visit(struct check *check, double x, double t)
{
    const struct equation *equation = &check->model->equation;
    check->symbols[SYMBOL_X] = x;
    check->symbols[SYMBOL_T] = t;
    for (int k = 0; k < equation->field_count; k++) {
        const expr_id exact = equation->fields[k].exact;
        check->symbols[symbol_value(k)] = value(check, exact);
        check->symbols[symbol_slope(k)] = derivative(check, check->fields[k].by_x, exact);
    }
}

static double term_value(const struct check *check, int j)
{
    const struct equation *equation = &check->model->equation;
    const struct term *term = &equation->terms[j];
    const double spread = term->radial ? (int)equation->geometry / check->symbols[SYMBOL_X] : 0;
    return derivative(check, check->flux_slopes[j], term->flux) + spread * value(check, term->flux);
}

static void probe_equation(const struct check *check, int k, double height, struct misfit *misfit)
{
    const struct equation *equation = &check->model->equation;
    const struct field *field = &equation->fields[k];
    const struct probed *own = &check->fields[k];
    const double factor = value(check, field->factor), rest = value(check, own->rest);
    const double rate = factor * derivative(check, own->by_t, field->exact);
    double gap = rate - rest, size = fabs(rate) + fabs(rest);
    for (int j = 0; j < equation->term_count; j++) {
        if (!expr_uses(&equation->pool, field->right, SYMBOL_TERM + j))
            continue;
        const double part = value(check, own->weights[j]) * term_value(check, j);
        gap -= part;
        size += fabs(part);
    }
    misfit_add(misfit, gap, size + 1e-6 * fabs(factor) * height / model_end_time(check->model));
}

/* How much a flux changes from one place to another, beyond what its slope accounts for. */
static double unexplained(struct check *check, int j, double from, double to, double t)
{
    const expr_id flux = check->model->equation.terms[j].flux;
    double change = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        visit(check, sign < 0 ? from : to, t);
        change += sign * value(check, flux) -
                  derivative(check, check->flux_slopes[j], flux) * (to - from) / 2;
    }
    return change;
}

/* A formula in pieces may solve the equation in each, and still let a flux jump between them, as
 * a straight line through two layers does. Bisection closes in on the largest such jump. */
static void probe_seam(struct check *check, int k, int j, int interval, struct misfit *misfit)
{
    enum { HALVINGS = 40 };
    const struct model *model = check->model;
    const double width = model_h(model, PROBES), t = 0.618 * model_end_time(model);
    double from = model->left + interval * width, to = model->left + (interval + 1) * width;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = (from + to) / 2;
        if (fabs(unexplained(check, j, from, middle, t)) >=
            fabs(unexplained(check, j, middle, to, t)))
            to = middle;
        else
            from = middle;
    }
    double jump = 0, size = 0;
    for (int other = 0; other < model->equation.term_count; other++) {
        const double change = unexplained(check, other, from, to, t);
        const double weight = value(check, check->fields[k].weights[other]);
        jump += weight == 0 ? 0 : weight * change;
        size += fabs(weight * value(check, model->equation.terms[other].flux));
    }
    misfit_add(misfit, jump, size);
}

static bool seams_hold(struct check *check, int k)
{
    const struct model *model = check->model;
    const struct equation *equation = &model->equation;
    struct misfit misfit = {0};
    for (int j = 0; j < equation->term_count && equation->fields[k].diffuses; j++)
        if (expr_uses(&equation->pool, equation->fields[k].right, SYMBOL_TERM + j) &&
            expr_has(&equation->pool, check->fluxes[j], expr_is_switch, SYMBOL_BIT(SYMBOL_X)))
            for (int i = 0; i < PROBES; i++)
                probe_seam(check, k, j, i, &misfit);
    /* A root rises steeply from a front, even over the last interval of the bisection. */
    return misfit.gap <= 1e-3 * misfit.size;
}

static void probe_ends(struct check *check, int k, double t, double height, struct misfit *misfits)
{
    const struct model *model = check->model;
    const struct equation *equation = &model->equation;
    const double length = model->right - model->left;
    double u[2], slope[2];
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const struct end *end = &equation->fields[k].ends[side];
        /* At a centre, the slope of sin(x)/x is 0/0. */
        const bool centre = equation->geometry != GEOMETRY_SLAB && model->left == 0;
        visit(check, side == SIDE_LEFT ? model->left : model->right, t);
        u[side] = check->symbols[symbol_value(k)];
        slope[side] = check->symbols[symbol_slope(k)];
        if (centre && side == SIDE_LEFT && isnan(slope[side]))
            continue;
        if (end->kind == END_VALUE)
            misfit_add(&misfits[PART_LEFT + side], u[side] - value(check, end->formula),
                       fabs(u[side]) + height);
        if (end->kind == END_RELATION)
            misfit_add(&misfits[PART_LEFT + side], value(check, end->formula),
                       fabs(value(check, check->fields[k].by_slope[side])) *
                           (fabs(slope[side]) + height / length));
    }
    if (!equation->periodic || !equation->fields[k].diffuses)
        return;
    misfit_add(&misfits[PART_PERIOD], fabs(u[1] - u[0]) + fabs(slope[1] - slope[0]) * length,
               height + fabs(slope[0]) * length);
}

static enum part field_misfit(struct check *check, int k)
{
    const struct model *model = check->model;
    const double *u = &check->symbols[symbol_value(k)];
    struct misfit misfits[PART_COUNT] = {{0}};
    double height = 0;
    for (int i = 0; i < PROBES; i++) {
        /* Golden-ratio times against even positions cover the rectangle evenly. The positions are
         * offset, so as to miss the round ones at which formulas switch. */
        const double x = model->left + (i + 0.437) * model_h(model, PROBES);
        const double t = model_end_time(model) * fmod((i + 1) * 0.6180339887, 1);
        visit(check, x, t);
        height = real_max(height, fabs(*u));
        probe_equation(check, k, height, &misfits[PART_EQUATION]);
        visit(check, x, 0);
        height = real_max(height, fabs(*u));
        misfit_add(&misfits[PART_INITIAL], *u - initial_value(model, k, check->symbols, x), height);
        probe_ends(check, k, t, height, misfits);
    }
    if (!seams_hold(check, k))
        return PART_EQUATION;
    enum part part = 0;
    while (part < PART_COUNT && misfit_holds(&misfits[part]))
        part++;
    return part;
}

/* Adds the first part of the problem that the exact solution fails, if there is one. */
static bool find_misfit(struct check *check, const struct theta *theta, struct text *out)
{
    static const char *const parts[] = {"the equation", "the initial condition",
                                        "the left boundary condition",
                                        "the right boundary condition", "the periodic ends"};
    const struct equation *equation = &check->model->equation;
    model_symbols(theta, check->symbols);
    for (int k = 0; k < equation->field_count; k++) {
        const enum part part = field_misfit(check, k);
        if (part == PART_COUNT)
            continue;
        text_add(out, parts[part]);
        if (equation->field_count > 1)
            text_format(out, " of %s", equation->fields[k].name);
        return true;
    }
    return false;
}

/* Other plausible values of the unknowns: a little above the median, but at most a fifth away. Each
 * moves by its own amount, so that no relation between them holds by chance. */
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

static void prepare(struct check *check, struct equation *equation)
{
    struct expr_pool *pool = &equation->pool;
    for (int j = 0; j < equation->term_count; j++)
        check->fluxes[j] = equation->terms[j].flux;
    for (int k = 0; k < equation->field_count; k++) {
        const struct field *field = &equation->fields[k];
        struct probed *own = &check->fields[k];
        own->by_t = expr_derive(pool, field->exact, SYMBOL_T);
        own->by_x = expr_derive(pool, field->exact, SYMBOL_X);
        own->rest = terms_rest(equation, k);
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            if (field->ends[side].kind == END_RELATION)
                own->by_slope[side] = expr_derive(pool, field->ends[side].formula, symbol_slope(k));
        for (int j = 0; j < equation->term_count; j++) {
            own->weights[j] = terms_weight(equation, k, j);
            const expr_id flux =
                expr_substitute(pool, check->fluxes[j], symbol_value(k), field->exact);
            check->fluxes[j] = expr_substitute(pool, flux, symbol_slope(k), own->by_x);
        }
    }
    for (int j = 0; j < equation->term_count; j++)
        check->flux_slopes[j] = expr_derive(pool, check->fluxes[j], SYMBOL_X);
}

static void judge_exact(struct model *model)
{
    struct check check = {.model = model};
    prepare(&check, &model->equation);
    const struct theta other = elsewhere(model);
    struct text part = {0};
    model->exact = EXACT_FITS;
    if (find_misfit(&check, &model->theta, &part)) {
        model->exact = EXACT_WRONG;
        notes_add(&model->warnings, "exact does not satisfy %s, so it is not used as the truth",
                  part.data);
    } else if (model->unknown_count && find_misfit(&check, &other, &part)) {
        model->exact = EXACT_HERE_ONLY;
        notes_add(&model->warnings,
                  "exact does not satisfy %s at other values of the unknowns, so it gives no exact "
                  "posterior",
                  part.data);
    }
    text_free(&part);
}

void consistency_check(struct model *model)
{
    const struct equation *equation = &model->equation;
    int known = 0, lacking = 0;
    for (int k = equation->field_count - 1; k >= 0; k--) {
        known += equation->fields[k].exact != EXPR_NONE;
        lacking = equation->fields[k].exact == EXPR_NONE ? k : lacking;
    }
    if (known == equation->field_count)
        judge_exact(model);
    else if (known)
        notes_add(&model->warnings,
                  "%s has no exact solution, so the others' are not used as the "
                  "truth",
                  equation->fields[lacking].name);
}
