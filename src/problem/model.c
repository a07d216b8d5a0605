#include "problem/model.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>

/* The count of references is the one part of a model that changes. */
const struct model *model_retain(const struct model *model)
{
    atomic_fetch_add(&((struct model *)model)->references, 1);
    return model;
}

void model_release(const struct model *model)
{
    struct model *owned = (struct model *)model;
    if (!owned || atomic_fetch_sub(&owned->references, 1) != 1)
        return;
    problem_free(&owned->problem);
    notes_free(&owned->warnings);
    derived_free(&owned->derived);
    expr_pool_free(&owned->equation.pool);
    table_release(owned->table);
    observations_free(&owned->observations);
    for (int k = 0; k < owned->equation.field_count; k++)
        profile_free(&owned->equation.fields[k].profile);
    for (int i = 0; i < owned->series_count; i++) {
        profile_free(&owned->series[i].profile);
        table_release(owned->series[i].table);
    }
    profile_free(&owned->kinks);
    free(owned->draws);
    free(owned);
}

char *model_text(const struct model *model, enum model_text which, const char *folder)
{
    struct text text = {0};
    for (int i = 0; i < model->problem.count; i++) {
        const struct statement *statement = &model->problem.statements[i];
        /* Read back, an unused condition would be refused, and so might an unused name. */
        if (statement->unused && which == MODEL_TEXT_IN_USE)
            continue;
        if (statement->unused &&
            (statement->kind == STATEMENT_SETTING || setting_near_reserved(statement->name)))
            text_add(&text, "# ");
        statement_write(&text, statement, folder);
    }
    return text_take(&text);
}

void model_equations(struct text *out, const struct model *model)
{
    struct text lines = {0};
    for (int i = 0; i < model->problem.count; i++)
        if (model->problem.statements[i].setting == SETTING_EQUATION)
            statement_write(&lines, &model->problem.statements[i], NULL);
    text_add_bytes(out, lines.data, lines.length - 1);
    text_free(&lines);
}

int model_parameter(const struct model *model, const char *name)
{
    for (int i = 0; i < model->parameter_count; i++)
        if (string_is(model->parameters[i].name, name))
            return i;
    return -1;
}

int model_field(const struct model *model, const char *name)
{
    for (int k = 0; k < model->equation.field_count; k++)
        if (string_is(model->equation.fields[k].name, name))
            return k;
    return -1;
}

int model_quantity(const struct model *model, const char *name)
{
    for (int q = 0; q < model->quantity_count; q++)
        if (string_is(model->quantities[q].name, name))
            return q;
    return -1;
}

bool theta_agrees(const struct theta *a, const struct theta *b, symbol_set symbols)
{
    for (int i = 0; i < PARAMETER_SLOTS; i++)
        if (symbols & SYMBOL_BIT(SYMBOL_PARAMETER + i) && a->value[i] != b->value[i])
            return false;
    return true;
}

void model_symbols(const struct theta *theta, double *symbols)
{
    doubles_fill(symbols, 0, SYMBOL_COUNT);
    doubles_copy(symbols + SYMBOL_PARAMETER, theta->value, PARAMETER_SLOTS);
}

static void name_term(struct text *out, const struct equation *equation, const struct term *term,
                      const char *const *names)
{
    const struct expr_node *flux = &equation->pool.nodes[term->flux];
    if (flux->op == OP_SYMBOL && flux->uses & SYMBOL_SLOPES) {
        const char *field = names[(int)flux->value - (SYMBOL_UX - SYMBOL_U)];
        text_format(out, term->radial ? "laplacian(%s)" : "%s_xx", field);
        return;
    }
    text_add(out, term->radial ? "div(" : "(");
    expr_print(out, &equation->pool, term->flux, names);
    text_add(out, term->radial ? ")" : ")_x");
}

void model_print(struct text *out, const struct model *model, expr_id id)
{
    const struct equation *equation = &model->equation;
    const char *first = equation->fields[0].name;
    const char *names[SYMBOL_COUNT] = {"x", "t", [SYMBOL_RATE] = "rate", [SYMBOL_U_BEHIND] = first};
    struct text made[SYMBOL_RATE] = {{0}};
    for (int i = 0; i < model->parameter_count; i++)
        names[SYMBOL_PARAMETER + i] = model->parameters[i].name;
    for (int k = 0; k < equation->field_count; k++) {
        text_format(&made[symbol_slope(k)], "%s_x", equation->fields[k].name);
        names[symbol_value(k)] = equation->fields[k].name;
        names[symbol_slope(k)] = made[symbol_slope(k)].data;
    }
    names[SYMBOL_UX_BEHIND] = names[SYMBOL_UX];
    for (int j = 0; j < LIMIT_REDUCTIONS; j++)
        names[SYMBOL_REDUCED + j] = "…";
    for (int j = 0; j < equation->term_count; j++) {
        name_term(&made[SYMBOL_TERM + j], equation, &equation->terms[j], names);
        names[SYMBOL_TERM + j] = made[SYMBOL_TERM + j].data;
    }
    expr_print(out, &equation->pool, id, names);
    for (int i = 0; i < COUNT_OF(made); i++)
        text_free(&made[i]);
}

struct theta model_theta(const struct model *model, const double *point)
{
    struct theta theta = model->theta;
    for (int i = 0; i < model->unknown_count; i++)
        theta.value[model->unknowns[i]] = point[i];
    return theta;
}

struct number model_h_text(const struct model *model, int cells)
{
    const double length = model->right - model->left, h = model_h(model, cells);
    struct number text = number_digits(h, 5);
    if (fabs(strtod(text.text, NULL) - h) < 1e-12 * h)
        return text;
    if (fabs(strtod(number_digits(length, 6).text, NULL) - length) > 1e-12 * length)
        return number_digits(h * (1 + 1e-6), 7); /* rounded up, since h is rounded down to fit */
    snprintf(text.text, sizeof text.text, "%.6g/%d", length, cells);
    return text;
}

bool model_has_unknowns(const struct model *model, struct error *error)
{
    return model->unknown_count > 0 ||
           error_set(error,
                     "nothing is unknown; give a parameter a prior, as in %s ~ uniform(0, 10)",
                     model->parameter_count > 1 ? model->parameters[1].name : "sigma");
}

int model_cells_for(const struct model *model, double h)
{
    /* The allowance keeps h = 0.1 at 10 cells despite rounding. */
    const double pairs = ceil((model->right - model->left) / (2 * h) * (1 - 1e-9));
    return 2 * (int)real_clamp(pairs, LIMIT_MIN_CELLS / 2.0, LIMIT_CELLS);
}
