/* Finds a cylinder or a sphere that is written out by hand, as in u_xx + 2/x*u_x. From x = 0 such
 * an equation divides by zero at the centre, where div needs no special care. */
#include "base/memory.h"
#include "language/builder.h"
#include "language/terms.h"

#include <math.h>
#include <string.h>

/* The equation as u_t = diffusion * u_xx + drift * u_x + ... */
struct expansion {
    const struct model *model;
    expr_id diffusion, drift;
};

static struct expansion expand(struct model *model, int k)
{
    struct equation *equation = &model->equation;
    struct expr_pool *pool = &equation->pool;
    expr_id drift = expr_derive(pool, terms_rest(equation, k), symbol_slope(k));
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id by_slope = expr_derive(pool, equation->terms[j].flux, symbol_slope(k));
        const expr_id weight = terms_weight(equation, k, j);
        drift = expr_add_product(pool, drift, weight, expr_derive(pool, by_slope, SYMBOL_X));
    }
    const expr_id factor = equation->fields[k].factor;
    return (struct expansion){model,
                              expr_binary(pool, OP_DIVIDE, terms_diffusion(equation, k), factor),
                              expr_binary(pool, OP_DIVIDE, drift, factor)};
}

/* At a share of the domain's length from x = 0, with the fields at a value that is not special. */
static double value_at(const struct model *model, expr_id id, double share)
{
    double symbols[SYMBOL_COUNT];
    model_symbols(&model->theta, symbols);
    doubles_fill(symbols, 0.37, SYMBOL_TERM);
    symbols[SYMBOL_X] = share * model->right;
    return expr_value(&model->equation.pool, id, symbols);
}

/* The m of u_xx + m/x*u_x. */
static double power_at(const struct expansion *form, double share)
{
    return share * form->model->right * value_at(form->model, form->drift, share) /
           value_at(form->model, form->diffusion, share);
}

static bool is_close(double a, double b)
{
    return fabs(a - b) <= 1e-6 * fabs(b);
}

/* Does x come in through the geometry alone, but for a source? */
static bool is_plainly_radial(struct model *model, int k, const struct expansion *form, double m)
{
    struct equation *equation = &model->equation;
    const expr_id zero = expr_number(&equation->pool, 0);
    const expr_id flux = expr_at_zero(&equation->pool, terms_flux(equation, k), symbol_slope(k));
    return equation->field_count == 1 && flux == zero && is_close(power_at(form, 0.7), m) &&
           is_close(value_at(model, form->diffusion, 0.7), value_at(model, form->diffusion, 0.3)) &&
           (!expr_uses(&equation->pool, equation->fields[k].factor, SYMBOL_X) ||
            terms_rest(equation, k) == zero);
}

/* Adds the equation with div in place of its powers of x. */
static void write_radial(struct text *out, struct model *model, int k)
{
    struct equation *equation = &model->equation;
    struct expr_pool *pool = &equation->pool;
    const struct field *field = &equation->fields[k];
    const expr_id one = expr_number(pool, 1);
    struct term stated[LIMIT_TERMS];
    expr_id right = expr_number(pool, 0);
    for (int j = 0; j < equation->term_count; j++) {
        const expr_id weight = expr_substitute(pool, terms_weight(equation, k, j), SYMBOL_X, one);
        right = expr_add_product(pool, right, weight, expr_symbol(pool, SYMBOL_TERM + j));
        stated[j] = equation->terms[j];
        equation->terms[j] =
            (struct term){expr_substitute(pool, stated[j].flux, SYMBOL_X, one), true};
    }
    expr_id source = expr_at_zero(pool, terms_rest(equation, k), symbol_slope(k));
    const bool sink = pool->nodes[source].op == OP_NEGATE;
    source = sink ? pool->nodes[source].operand[0] : source;
    const expr_id factor = expr_substitute(pool, field->factor, SYMBOL_X, one);
    if (factor != one) {
        text_add(out, "(");
        model_print(out, model, factor);
        text_add(out, ")*");
    }
    text_format(out, "%s_t = ", field->name);
    model_print(out, model, expr_binary(pool, sink ? OP_SUBTRACT : OP_ADD, right, source));
    for (int j = 0; j < equation->term_count; j++)
        equation->terms[j] = stated[j];
}

static void advise(struct text *out, struct model *model, int k, const struct expansion *form)
{
    const char *name = model->equation.fields[k].name;
    const double power = power_at(form, 1e-9), m = round(power);
    if (!is_close(power, m) || m < GEOMETRY_CYLINDER || m > GEOMETRY_SPHERE) {
        text_add(out, "start the domain above 0");
        return;
    }
    text_format(out, "write geometry = %s and ", settings[SETTING_GEOMETRY].choices[(int)m]);
    if (is_plainly_radial(model, k, form, m))
        write_radial(out, model, k);
    else
        text_format(out, "laplacian(%s) or div(D*%s_x) in place of the radial terms", name, name);
}

/* Has the field a given value at the left end? */
static bool is_held(const struct builder *builder, int k)
{
    const struct statement *left = builder->stated[k].ends[SIDE_LEFT];
    const char *name = builder->model->equation.fields[k].name;
    return left ? string_starts(left->value, name) &&
                      *string_skip_blanks(left->value + strlen(name)) == '='
                : builder->stated[k].exact != NULL;
}

static bool check_field(struct builder *builder, int k)
{
    struct model *model = builder->model;
    const struct statement *statement = builder->stated[k].equation;
    const struct expansion form = expand(model, k);
    const double power = power_at(&form, 1e-9);
    if (isfinite(value_at(model, form.drift, 0)) || !(fabs(power) > 1e-3))
        return true;
    struct text message = {0};
    text_add(&message, "the equation divides by zero at x = 0; ");
    advise(&message, model, k, &form);
    /* With a value given at that end, the paper's form is never evaluated there. */
    const bool solvable =
        is_held(builder, k) && model->equation.field_count == 1 &&
        !(model->equation.pool.nodes[terms_diffusion(&model->equation, k)].uses & SYMBOL_VARIABLES);
    if (solvable)
        notes_add(&model->warnings, "%s", message.data);
    else
        BUILDER_FAIL(builder, statement, statement->value, "%s", message.data);
    text_free(&message);
    return solvable;
}

bool radius_check(struct builder *builder)
{
    const struct model *model = builder->model;
    for (int k = 0; k < model->equation.field_count && model->left == 0; k++)
        if (model->equation.fields[k].diffuses && !check_field(builder, k))
            return false;
    return true;
}
