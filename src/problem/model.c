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
    expr_pool_free(&owned->equation.pool);
    table_release(owned->table);
    observations_free(&owned->observations);
    for (int k = 0; k < owned->equation.field_count; k++)
        profile_free(&owned->equation.fields[k].profile);
    free(owned->draws);
    free(owned);
}

char *model_text(const struct model *model, enum model_text which, const char *folder)
{
    struct text text = {0};
    for (int i = 0; i < model->problem.count; i++) {
        const struct statement *statement = &model->problem.statements[i];
        /* Read back, an unused name could be refused as a mistyped setting. */
        if (statement->unused && which == MODEL_TEXT_IN_USE)
            continue;
        if (statement->unused && setting_near(statement->name))
            text_add(&text, "# ");
        statement_write(&text, statement, folder);
    }
    return text_take(&text);
}

void model_equations(struct text *out, const struct model *model)
{
    text_format(out, "u_t = %s", problem_setting(&model->problem, SETTING_EQUATION)->value);
}

int model_parameter(const struct model *model, const char *name)
{
    for (int i = 0; i < model->parameter_count; i++)
        if (string_is(model->parameters[i].name, name))
            return i;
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

void model_print(struct text *out, const struct model *model, expr_id id)
{
    const char *names[SYMBOL_COUNT] = {
        "x", "t", "u", "u_x", [SYMBOL_TERM] = "u_xx", [SYMBOL_U_BEHIND] = "u", "u_x"};
    for (int i = 0; i < model->parameter_count; i++)
        names[SYMBOL_PARAMETER + i] = model->parameters[i].name;
    expr_print(out, &model->equation.pool, id, names);
}

struct theta model_theta(const struct model *model, const double *point)
{
    struct theta theta = model->theta;
    for (int i = 0; i < model->unknown_count; i++)
        theta.value[model->unknowns[i]] = point[i];
    return theta;
}

double model_bound(const struct model *model, double sigma)
{
    const int count = model->observations.count;
    return model->rule == RULE_SHARP ? sigma / sqrt(count) * model->tolerance / model->noise.reach
                                     : sigma / count * model->tolerance / model->noise.peak;
}

double model_error_norm(const struct model *model, const double *errors)
{
    const struct observations *observations = &model->observations;
    const double largest = doubles_norm(errors, observations->point_count);
    if (model->rule == RULE_PAPER || largest == 0 || !isfinite(largest))
        return largest;
    double squares = 0;
    for (int i = 0; i < observations->count; i++) {
        const double share = errors[observations->point[i]] / largest; /* no square underflows */
        squares += share * share;
    }
    return largest * sqrt(squares / observations->count);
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
