#include "language/scope.h"

#include "language/terms.h"
#include "problem/head.h"

#include <stdio.h>
#include <string.h>

/* `meaning`, if this formula may use all that is in it. */
static expr_id admit(const struct scope *scope, const char *name, expr_id meaning,
                     struct error *error)
{
    const symbol_set allowed =
        scope->rules.variables | (scope->rules.rate ? SYMBOL_BIT(SYMBOL_RATE) : 0);
    if (meaning == EXPR_NONE ||
        !(scope->builder->model->equation.pool.nodes[meaning].uses & SYMBOL_VARIABLES & ~allowed))
        return meaning;
    error_set(error, "'%s' cannot be used here; this formula may use %s%snumbers and parameters",
              name, allowed & PLACE_AND_TIME ? "x, t, " : "",
              allowed & SYMBOL_FIELDS ? "the fields, their _x, " : "");
    return EXPR_NONE;
}

/* Until w has a start, w_t = 1 may as well be a parameter. */
static bool has_constant_rate(const struct builder *builder, const char *name)
{
    for (int i = 0; i < builder->binding_count; i++)
        if (expr_name_is(builder->bindings[i].name, name, "_t"))
            return true;
    return false;
}

/* The name of which this one seems to be the slope, or NULL. */
static const char *stem_of_slope(const struct builder *builder, const char *name)
{
    for (int i = 0; i < builder->binding_count; i++)
        if (expr_name_is(name, builder->bindings[i].name, "_x"))
            return builder->bindings[i].name;
    return NULL;
}

static expr_id refuse_unknown(const struct scope *scope, const char *name, struct error *error)
{
    const struct builder *builder = scope->builder;
    struct suggestion near = {.typed = name};
    for (int i = 0; i < builder->binding_count; i++)
        suggestion_offer(&near, builder->bindings[i].name);
    const struct equation *equation = &builder->model->equation;
    struct notes spelled = {0};
    bool derivative = false;
    for (int k = 0; k < equation->field_count; k++) {
        const char *field = equation->fields[k].name;
        notes_add(&spelled, "%s", field);
        notes_add(&spelled, "%s_x", field);
        notes_add(&spelled, "%s_xx", field);
        derivative |= string_starts(name, field) && name[strlen(field)] == '_';
    }
    for (int i = 0; i < spelled.count; i++)
        suggestion_offer(&near, spelled.items[i]);
    suggestion_offer(&near, "exact");
    const char *stem = stem_of_slope(builder, name);
    if (string_is(name, "e"))
        error_set(error, "unknown name 'e'; write exp(1), or give it a value, as in e = 1");
    else if (has_constant_rate(builder, name))
        error_set(error,
                  "unknown name '%s'; if it is a field, give its start, as in initial %s = 0", name,
                  name);
    else if (stem)
        error_set(
            error,
            "unknown name '%s'; write (%s)_x for the derivative, or give it a value, as in %s = 1",
            name, stem, name);
    else if (near.best)
        error_set(error,
                  "unknown name '%s'; did you mean '%s'? If not, give it a value, as in %s = 1",
                  name, near.best, name);
    else
        error_set(error, "unknown name '%s'; give it a value, as in %s = 1", name, name);
    notes_free(&spelled);
    if (scope->rules.variables && !scope->rules.shorthand && !derivative)
        snprintf(builder->error->undefined, sizeof builder->error->undefined, "%s", name);
    return EXPR_NONE;
}

static expr_id derive(struct expr_scope *base, enum expr_derivative kind, expr_id operand,
                      struct error *error)
{
    const struct scope *scope = (struct scope *)base;
    const expr_id id = terms_derive(&scope->builder->model->equation, kind, operand, error);
    return admit(scope, kind == DERIVATIVE_PLAIN ? "( )_x" : "div", id, error);
}

static expr_id resolve_rate(struct scope *scope, int k, struct error *error)
{
    struct equation *equation = &scope->builder->model->equation;
    if (!scope->rules.rate) {
        error_set(error, "'%s_t' cannot be used here; a derivative in time belongs in an equation",
                  equation->fields[k].name);
        return EXPR_NONE;
    }
    if (scope->rules.rate == &equation->fields[k])
        return expr_symbol(&equation->pool, SYMBOL_RATE);
    const expr_id rate = equation_rate(scope->builder, k);
    scope->reported = rate == EXPR_NONE;
    return rate;
}

/* `by` has a letter x or t for each derivative. */
static expr_id resolve_field(struct scope *scope, int k, const char *by, struct error *error)
{
    struct equation *equation = &scope->builder->model->equation;
    if (string_is(by, "t"))
        return resolve_rate(scope, k, error);
    if (strchr(by, 't')) {
        error_set(error, "%s", strchr(by, 'x') ? REFUSAL_MIXED : REFUSAL_SECOND_IN_TIME);
        return EXPR_NONE;
    }
    expr_id id = expr_symbol(&equation->pool, symbol_value(k));
    for (; *by && id != EXPR_NONE; by++)
        id = terms_derive(equation, DERIVATIVE_PLAIN, id, error);
    return id;
}

/* The letters of a field's derivative: "" for u, "xx" for u_xx. NULL for any other name. */
static const char *derivative_of(const char *name, const char *field)
{
    if (!string_starts(name, field))
        return NULL;
    const char *suffix = name + strlen(field);
    if (*suffix != '_')
        return *suffix ? NULL : suffix;
    return suffix[1] && !suffix[1 + strspn(suffix + 1, "xt")] ? suffix + 1 : NULL;
}

static expr_id meaning_of(struct scope *scope, const char *name, struct error *error)
{
    struct builder *builder = scope->builder;
    struct equation *equation = &builder->model->equation;
    if (string_is(name, "x") || string_is(name, "t"))
        return expr_symbol(&equation->pool, *name == 'x' ? SYMBOL_X : SYMBOL_T);
    for (int i = 0; i < builder->binding_count; i++)
        if (string_is(name, builder->bindings[i].name)) {
            builder->bindings[i].mentioned = true;
            const expr_id meaning = parameters_resolve(builder, &builder->bindings[i]);
            scope->reported = meaning == EXPR_NONE;
            return meaning;
        }
    for (int k = 0; k < equation->field_count; k++)
        if (derivative_of(name, equation->fields[k].name))
            return resolve_field(scope, k, derivative_of(name, equation->fields[k].name), error);
    if (string_is(name, "exact") && scope->rules.exact) {
        error_set(error,
                  "there is no exact solution; give one with exact = ..., or write a formula here");
        return scope->rules.exact->exact;
    }
    const enum setting_id id = setting_find(name);
    if ((id == SETTING_COUNT || id == SETTING_EQUATION || settings[id].shared) &&
        !string_is(name, "σ"))
        return refuse_unknown(scope, name, error);
    error_set(error,
              "'%s' is a setting, which formulas cannot use; give the parameter another name, "
              "such as %s1",
              name, name);
    return EXPR_NONE;
}

static expr_id resolve(struct expr_scope *base, const char *name, struct error *error)
{
    struct scope *scope = (struct scope *)base;
    return admit(scope, name, meaning_of(scope, name, error), error);
}

static expr_id reduce(struct expr_scope *base, struct expr_reduction reduction, struct error *error)
{
    return measures_reduce(((struct scope *)base)->builder->model, reduction, error);
}

struct scope scope_for(struct builder *builder, struct formula_rules rules)
{
    return (struct scope){{resolve, derive, rules.variables & SYMBOL_REDUCTIONS ? reduce : NULL},
                          builder,
                          rules,
                          false};
}
