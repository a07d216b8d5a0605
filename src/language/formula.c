/* Reads the formulas and numbers of a statement. */
#include "base/memory.h"
#include "language/scope.h"

#include <math.h>
#include <string.h>

/* Reads one expression and moves `at` past it. */
static expr_id read_one(struct builder *builder, const struct statement *statement, const char **at,
                        struct formula_rules rules)
{
    struct scope scope = scope_for(builder, rules);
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

bool formula_constant(struct builder *builder, const struct statement *statement, const char **at,
                      double *number)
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
    return formula_constant(builder, statement, &at, number) && expect_end(builder, statement, at);
}

static bool read_list(struct builder *builder, const struct statement *statement, const char **at,
                      struct numbers *numbers)
{
    int most = 1;
    for (const char *comma = *at; (comma = strchr(comma, ',')); comma++)
        most++;
    *numbers = (struct numbers){NEW(double, most), 0};
    while (formula_constant(builder, statement, at, &numbers->values[numbers->count])) {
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
