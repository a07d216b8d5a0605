/* The measures: formulas of the fields, and their values at a place, integrals and means. */
#include "language/builder.h"

#include "base/memory.h"
#include "language/terms.h"

#include <stdio.h>
#include <string.h>

static const char no_second_derivative[] =
    "a measure may use the fields and their _x, but no higher derivative";

bool measures_declare(struct builder *builder, const struct statement *statement)
{
    struct model *model = builder->model;
    if (model->measures[BASIS_MESH].count == LIMIT_MEASURES)
        return BUILDER_FAIL(builder, statement, NULL,
                            "there are more measures than the limit of %d", LIMIT_MEASURES);
    model->measures[BASIS_MESH].count++;
    struct quantity *quantity = &model->quantities[model->quantity_count++];
    snprintf(quantity->name, sizeof quantity->name, "%s", statement->subject);
    return true;
}

static bool is_place(const struct expr_pool *pool, expr_id limit)
{
    return limit == EXPR_NONE ||
           !(pool->nodes[limit].uses & SYMBOL_VARIABLES & ~SYMBOL_BIT(SYMBOL_T));
}

expr_id measures_reduce(struct model *model, struct expr_reduction reduction, struct error *error)
{
    struct expr_pool *pool = &model->equation.pool;
    struct measures *measures = &model->measures[BASIS_MESH];
    reduction.of = terms_expand(&model->equation, reduction.of);
    int j = 0;
    while (j < measures->reduction_count &&
           memcmp(&measures->reductions[j], &reduction, sizeof reduction) != 0)
        j++;
    if (pool->nodes[reduction.of].uses & SYMBOL_TERMS)
        error_set(error, "%s", no_second_derivative);
    else if (!is_place(pool, reduction.from) || !is_place(pool, reduction.to))
        error_set(error,
                  "a place or a limit may use t, numbers and parameters, as in at(u, 0.5) or "
                  "mean(u, 0, L/2)");
    else if (j == LIMIT_REDUCTIONS)
        error_set(error, "at, integral and mean have more different uses than the limit of %d",
                  LIMIT_REDUCTIONS);
    else {
        measures->reductions[j] = reduction;
        measures->reduction_count = int_max(measures->reduction_count, j + 1);
        return expr_symbol(pool, SYMBOL_REDUCED + j);
    }
    return EXPR_NONE;
}

expr_id measures_define(struct builder *builder, const struct statement *statement)
{
    struct model *model = builder->model;
    const struct formula_rules rules = {.variables = ANY_VARIABLE | SYMBOL_REDUCTIONS};
    expr_id formula = formula_read(builder, statement, statement->value, rules);
    if (formula == EXPR_NONE)
        return EXPR_NONE;
    formula = terms_expand(&model->equation, formula);
    const symbol_set uses = model->equation.pool.nodes[formula].uses;
    if (uses & SYMBOL_TERMS) {
        BUILDER_FAIL(builder, statement, statement->value, "%s", no_second_derivative);
        return EXPR_NONE;
    }
    const int q = model_quantity(model, statement->subject);
    model->quantities[q].has_x = (uses & (SYMBOL_BIT(SYMBOL_X) | SYMBOL_FIELDS)) != 0;
    return model->measures[BASIS_MESH].formulas[q - model->equation.field_count] = formula;
}

/* Limits that move with t are left to the solver. */
static bool check_limits(struct builder *builder, const struct statement *statement,
                         const struct expr_reduction *reduction)
{
    const struct model *model = builder->model;
    const expr_id limits[] = {reduction->from, reduction->to};
    double symbols[SYMBOL_COUNT], places[] = {model->left, model->right};
    model_symbols(&model->theta, symbols);
    for (int i = 0; i < COUNT_OF(limits) && limits[i] != EXPR_NONE; i++) {
        if (expr_uses(&model->equation.pool, limits[i], SYMBOL_T))
            return true;
        places[i] = expr_value(&model->equation.pool, limits[i], symbols);
        if (!model_covers(model, places[i]))
            return BUILDER_FAIL(
                builder, statement, statement->value,
                "x = %s is outside the domain, %s to %s; move it, or widen the domain",
                number_digits(places[i], 10).text, number_digits(model->left, 10).text,
                number_digits(model->right, 10).text);
    }
    return reduction->kind == REDUCE_AT || places[0] < places[1] ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "the lower limit comes first, as in mean(u, 0.2, 0.4)");
}

static bool check_places(struct builder *builder)
{
    const struct model *model = builder->model;
    const struct measures *measures = &model->measures[BASIS_MESH];
    for (int i = 0; i < builder->binding_count; i++) {
        const struct binding *binding = &builder->bindings[i];
        if (binding->first->setting != SETTING_MEASURE)
            continue;
        const symbol_set uses = measures_uses(measures, &model->equation.pool, binding->meaning);
        for (int j = 0; j < measures->reduction_count; j++)
            if (uses & SYMBOL_BIT(SYMBOL_REDUCED + j) &&
                !check_limits(builder, binding->first, &measures->reductions[j]))
                return false;
    }
    return true;
}

static expr_id rebased(struct equation *equation, expr_id formula, enum basis basis)
{
    struct expr_pool *pool = &equation->pool;
    for (int k = 0; k < equation->field_count && basis != BASIS_MESH; k++) {
        const struct field *field = &equation->fields[k];
        expr_id value = basis == BASIS_EXACT ? field->exact : field->initial;
        if (value == EXPR_NONE && basis == BASIS_START)
            value = expr_profile(pool, &field->profile, SYMBOL_X);
        if (value == EXPR_NONE) /* nothing then reads the exact basis */
            continue;
        formula = expr_substitute(pool, formula, symbol_value(k), value);
        formula =
            expr_substitute(pool, formula, symbol_slope(k), expr_derive(pool, value, SYMBOL_X));
    }
    return formula;
}

static void make_bases(struct model *model)
{
    struct equation *equation = &model->equation;
    const struct measures stated = model->measures[BASIS_MESH];
    for (enum basis basis = 0; basis < BASIS_COUNT; basis++) {
        struct measures *measures = &model->measures[basis];
        *measures = stated;
        for (int n = 0; n < stated.count + stated.reduction_count; n++) {
            expr_id *formula = n < stated.count ? &measures->formulas[n]
                                                : &measures->reductions[n - stated.count].of;
            *formula =
                rebased(equation, derived_guard_powers(&equation->pool, *formula, NULL), basis);
        }
    }
}

bool measures_finish(struct builder *builder)
{
    struct model *model = builder->model;
    const struct measures *measures = &model->measures[BASIS_MESH];
    for (int n = 0; n < measures->count; n++)
        if (model->quantities[model->equation.field_count + n].count)
            model->measured |=
                measures_uses(measures, &model->equation.pool, measures->formulas[n]);
    make_bases(model);
    return check_places(builder);
}

static bool is_field(const struct expr_pool *pool, expr_id formula)
{
    return pool->nodes[formula].op == OP_SYMBOL && pool->nodes[formula].uses & SYMBOL_VALUES;
}

bool measures_are_point_values(const struct model *model)
{
    const struct expr_pool *pool = &model->equation.pool;
    const struct measures *measures = &model->measures[BASIS_MESH];
    bool plain = true;
    for (int n = 0; n < measures->count; n++) {
        const struct expr_node *node = &pool->nodes[measures->formulas[n]];
        const struct expr_reduction *reduction =
            node->op == OP_SYMBOL && node->uses & SYMBOL_REDUCTIONS
                ? &measures->reductions[(int)node->value - SYMBOL_REDUCED]
                : NULL;
        plain &= !model->quantities[model->equation.field_count + n].count ||
                 (reduction ? reduction->kind == REDUCE_AT && is_field(pool, reduction->of)
                            : is_field(pool, measures->formulas[n]));
    }
    return plain;
}
