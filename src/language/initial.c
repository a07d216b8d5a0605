/* Checks the problem at t = 0, where the fields are known: its coefficients and its corners. */
#include "base/memory.h"
#include "language/builder.h"
#include "language/terms.h"

#include <math.h>

/* Enough to catch a slip. A narrower fault is the solver's to report. */
enum { INTERVALS = 64 };

double initial_value(const struct model *model, int k, double *symbols, double x)
{
    const struct field *field = &model->equation.fields[k];
    double value = 0;
    symbols[SYMBOL_X] = x;
    if (field->initial != EXPR_NONE)
        return expr_value(&model->equation.pool, field->initial, symbols);
    profile_evaluate(&field->profile, &x, 1, &value);
    return value;
}

/* Sets x, and each field's initial value and slope. */
static void visit(const struct model *model, double x, double *symbols)
{
    const double step = 1e-6 * (model->right - model->left);
    const double low = fmax(model->left, x - step), high = fmin(model->right, x + step);
    for (int k = 0; k < model->equation.field_count; k++) {
        const double below = initial_value(model, k, symbols, low);
        symbols[symbol_slope(k)] = (initial_value(model, k, symbols, high) - below) / (high - low);
        symbols[symbol_value(k)] = initial_value(model, k, symbols, x);
    }
}

struct fault {
    bool found, constant;
    double x, value;
};

/* Where a coefficient is negative, or zero if it may not vanish. A value at an end overrides it. */
static struct fault find_fault(const struct model *model, int k, expr_id formula, bool may_vanish)
{
    const struct expr_pool *pool = &model->equation.pool;
    const struct end *ends = model->equation.fields[k].ends;
    const symbol_set varies = pool->nodes[formula].uses & SYMBOL_VARIABLES;
    double symbols[SYMBOL_COUNT], values[INTERVALS + 1], largest = 0;
    model_symbols(&model->theta, symbols);
    if (!varies) {
        const double value = expr_value(pool, formula, symbols);
        const bool fine = isfinite(value) && (value > 0 || (value == 0 && may_vanish));
        return (struct fault){!fine, true, 0, value};
    }
    for (int i = 0; i <= INTERVALS; i++) {
        visit(model, model->left + i * model_h(model, INTERVALS), symbols);
        values[i] = expr_value(pool, formula, symbols);
        largest = isfinite(values[i]) ? fmax(largest, fabs(values[i])) : largest;
    }
    struct fault worst = {0};
    const int first = ends[SIDE_LEFT].kind == END_VALUE ? 1 : 0,
              last = ends[SIDE_RIGHT].kind == END_VALUE ? INTERVALS - 1 : INTERVALS;
    for (int i = first; i <= last; i++) {
        /* Rounding leaves sin(pi) a little to either side of zero. */
        const bool bad = may_vanish ? values[i] < -1e-12 * largest : values[i] <= 0;
        if (bad && (!worst.found || values[i] < worst.value))
            worst =
                (struct fault){true, false, model->left + i * model_h(model, INTERVALS), values[i]};
    }
    return worst;
}

static bool report(struct builder *builder, int k, const char *of, expr_id formula,
                   struct fault fault, const char *remedy)
{
    const struct statement *statement = builder->stated[k].equation;
    struct text what = {0};
    text_format(&what, "%s%s, ", builder->model->equation.fields[k].name, of);
    model_print(&what, builder->model, formula);
    text_format(&what, ", is %s",
                fault.value == 0  ? "zero"
                : fault.value < 0 ? "negative"
                                  : "not finite");
    if (!fault.constant)
        text_format(&what, " at x = %s, t = 0", number_short(fault.x).text);
    BUILDER_FAIL(builder, statement, string_is(of, "_t") ? NULL : statement->value,
                 "the coefficient of %s; %s", what.data, remedy);
    text_free(&what);
    return false;
}

/* In a system, D = 0 switches a field's diffusion off, unless that leaves pure transport. */
static bool may_rest(struct equation *equation, int k)
{
    const expr_id flux = terms_flux(equation, k), rest = terms_rest(equation, k);
    return equation->field_count > 1 && !expr_uses(&equation->pool, flux, symbol_value(k)) &&
           !expr_uses(&equation->pool, rest, symbol_slope(k));
}

static bool check_field(struct builder *builder, int k)
{
    struct model *model = builder->model;
    const struct field *field = &model->equation.fields[k];
    struct fault fault = find_fault(model, k, field->factor, false);
    if (fault.found)
        return report(builder, k, "_t", field->factor, fault,
                      "the factor on the left must be positive, so make it above 0");
    if (!field->diffuses)
        return true;
    const expr_id diffusion = terms_diffusion(&model->equation, k);
    const bool constant = !(model->equation.pool.nodes[diffusion].uses & SYMBOL_VARIABLES);
    fault = find_fault(model, k, diffusion, !constant || may_rest(&model->equation, k));
    return !fault.found ||
           report(builder, k, "_xx", diffusion, fault,
                  constant ? "diffusion must be positive, so make it above 0"
                           : "diffusion may vanish but not be negative, so change it or the start");
}

bool initial_check(struct builder *builder)
{
    for (int k = 0; k < builder->model->equation.field_count; k++)
        if (!check_field(builder, k))
            return false;
    return true;
}

static void check_corner(struct model *model, int k, enum side side)
{
    const struct field *field = &model->equation.fields[k];
    double symbols[SYMBOL_COUNT];
    model_symbols(&model->theta, symbols);
    double height = 0;
    for (int i = 0; i < INTERVALS; i++) {
        const double x = model->left + (i + 0.5) * model_h(model, INTERVALS);
        height = real_max(height, fabs(initial_value(model, k, symbols, x)));
    }
    const double inside =
        initial_value(model, k, symbols, side == SIDE_LEFT ? model->left : model->right);
    const double outside = expr_value(&model->equation.pool, field->ends[side].formula, symbols);
    const bool named = model->equation.field_count > 1;
    if (fabs(inside - outside) > 1e-4 * fmax(height, fabs(outside)))
        notes_add(&model->warnings,
                  "mismatch at the %s end: initial%s%s is %s there, but the boundary value is %s; "
                  "the jump needs a fine mesh at early times",
                  side == SIDE_LEFT ? "left" : "right", named ? " " : "", named ? field->name : "",
                  number_short(inside).text, number_short(outside).text);
}

void initial_check_corners(struct model *model)
{
    for (int k = 0; k < model->equation.field_count; k++)
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            if (model->equation.fields[k].ends[side].kind == END_VALUE)
                check_corner(model, k, side);
}
