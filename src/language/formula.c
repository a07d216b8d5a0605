/* Reads the formulas and numbers of a statement, giving names their meaning. */
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"
#include "language/terms.h"
#include "problem/head.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct scope {
    struct expr_scope base;
    struct builder *builder;
    const struct statement *statement;
    struct formula_rules rules;
    bool reported; /* the error lies in another statement, and is already set */
};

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
    if (string_is(name, "e"))
        error_set(error, "unknown name 'e'; write exp(1), or give it a value, as in e = 1");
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

/* Reads one expression and moves `at` past it. */
static expr_id read_one(struct builder *builder, const struct statement *statement, const char **at,
                        struct formula_rules rules)
{
    struct scope scope = {{resolve, derive}, builder, statement, rules, false};
    struct expr_parser parser = {
        .pool = &builder->model->equation.pool, .scope = &scope.base, .at = *at};
    const expr_id id = expr_parse(&parser);
    *at = parser.at;
    if (id == EXPR_NONE && !scope.reported)
        BUILDER_FAIL(builder, statement, parser.at, "%s", parser.error.text);
    return id;
}

/* `at` is not at the start of its text. */
static bool is_decimal_comma(const char *at)
{
    return *at == ',' && at[-1] >= '0' && at[-1] <= '9' && at[1] >= '0' && at[1] <= '9';
}

static bool expect_end(struct builder *builder, const struct statement *statement, const char *at)
{
    at = string_skip_blanks(at);
    if (!*at)
        return true;
    if (is_decimal_comma(at))
        return BUILDER_FAIL(builder, statement, at,
                            "unexpected ','; write decimals with a point, as in 0.5");
    if (*at == ',')
        return BUILDER_FAIL(builder, statement, at, "unexpected ','; %s takes one value",
                            statement->name);
    if (*at == ')')
        return BUILDER_FAIL(builder, statement, at, "this ')' closes nothing");
    if (*at == '=' || *at == ';')
        return BUILDER_FAIL(builder, statement, at,
                            "unexpected '%c'; write one statement per line, and == to compare",
                            *at);
    return BUILDER_FAIL(builder, statement, at,
                        "unexpected character; expected an operator or the end of the line");
}

expr_id formula_read(struct builder *builder, const struct statement *statement, const char *at,
                     struct formula_rules rules)
{
    const expr_id id = read_one(builder, statement, &at, rules);
    return id != EXPR_NONE && expect_end(builder, statement, at) ? id : EXPR_NONE;
}

expr_id formula_read_left(struct builder *builder, const struct statement *statement,
                          const char *at, const char *equals, struct formula_rules rules)
{
    const expr_id id = read_one(builder, statement, &at, rules);
    return id != EXPR_NONE && (at == equals || expect_end(builder, statement, at)) ? id : EXPR_NONE;
}

static bool read_constant(struct builder *builder, const struct statement *statement,
                          const char **at, double *number)
{
    const struct model *model = builder->model;
    const char *start = string_skip_blanks(*at);
    const expr_id id = read_one(builder, statement, at, (struct formula_rules){0});
    if (id == EXPR_NONE)
        return false;
    const struct expr_pool *pool = &model->equation.pool;
    *number = pool->nodes[id].value;
    if (pool->nodes[id].uses) {
        double symbols[SYMBOL_COUNT];
        model_symbols(&model->theta, symbols);
        *number = expr_value(pool, id, symbols);
    }
    for (int i = 0; i < model->parameter_count; i++)
        if (model->parameters[i].prior.family && expr_uses(pool, id, SYMBOL_PARAMETER + i))
            return BUILDER_FAIL(builder, statement, start,
                                "a constant is needed here, but %s has a prior",
                                model->parameters[i].name);
    builder->in_settings |= pool->nodes[id].uses;
    return isfinite(*number) ||
           BUILDER_FAIL(builder, statement, start, "this is not a finite number");
}

bool formula_number(struct builder *builder, const struct statement *statement, double *number)
{
    const char *at = statement->value;
    return read_constant(builder, statement, &at, number) && expect_end(builder, statement, at);
}

static bool read_list(struct builder *builder, const struct statement *statement, const char **at,
                      struct numbers *numbers)
{
    int most = 1;
    for (const char *comma = *at; (comma = strchr(comma, ',')); comma++)
        most++;
    *numbers = (struct numbers){NEW(double, most), 0};
    while (read_constant(builder, statement, at, &numbers->values[numbers->count])) {
        numbers->count++;
        if (**at != ',')
            return true;
        ++*at;
    }
    return false;
}

bool formula_list(struct builder *builder, const struct statement *statement,
                  struct numbers *numbers)
{
    const char *value = statement->value;
    const char *at = value;
    if (!read_list(builder, statement, &at, numbers))
        return false;
    /* "0,1, 0,2" has decimal commas; "0,1,2" and "0.5,1, 2" are lists. */
    for (const char *comma = value;
         !strchr(value, '.') && strstr(value, ", ") && !strchr(value, '(') && *comma; comma++)
        if (is_decimal_comma(comma))
            return BUILDER_FAIL(builder, statement, comma,
                                "this could be a decimal comma; write decimals with a point, and a "
                                "blank after each comma of a list");
    return expect_end(builder, statement, at);
}

bool formula_arguments(struct builder *builder, const struct statement *statement, const char *at,
                       struct numbers *numbers)
{
    *numbers = (struct numbers){0};
    at = string_skip_blanks(at);
    if (*at != '(')
        return true;
    at++;
    if (!read_list(builder, statement, &at, numbers))
        return false;
    if (*at != ')')
        return BUILDER_FAIL(builder, statement, at, "expected ',' or ')'");
    return expect_end(builder, statement, at + 1);
}
