/* No word is reserved for fields or for the shared settings, so what k_t = ... or rule = ... states
 * depends on the rest of the problem. */
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"
#include "language/mention.h"
#include "problem/head.h"
#include "problem/spelling.h"

#include <stdio.h>
#include <string.h>

static void recast(struct statement *statement, enum setting_id id)
{
    statement->kind = id == SETTING_COUNT ? STATEMENT_VALUE : STATEMENT_SETTING;
    statement->setting = id;
}

static bool is_parameter(const struct problem *problem, const char *name)
{
    return expr_name_is_pi(name) || problem_find(problem, STATEMENT_VALUE, name) ||
           problem_find(problem, STATEMENT_PRIOR, name);
}

static bool is_choice(const struct statement *statement)
{
    for (const char *const *choice = settings[statement->setting].choices; *choice; choice++)
        if (string_is(statement->value, *choice))
            return true;
    return false;
}

/* `rule = k` is a shorthand if k is a parameter. */
static void recast_shared(struct problem *problem)
{
    for (int i = 0; i < problem->count; i++) {
        struct statement *statement = &problem->statements[i];
        if (statement->kind != STATEMENT_SETTING || !settings[statement->setting].shared ||
            statement->subject || !is_parameter(problem, statement->value) ||
            (is_choice(statement) && !mention_anywhere(problem, statement->name)))
            continue;
        const struct statement *twin = problem_find(problem, STATEMENT_VALUE, statement->name);
        recast(statement, SETTING_COUNT);
        if (twin)
            problem_remove(problem, int_min(i, (int)(twin - problem->statements)));
        i = -1; /* it may be the parameter that an earlier one names */
    }
}

/* `start = 3` is the setting unless a formula uses a parameter of that name. */
static void recast_start(struct problem *problem)
{
    const bool taken =
        mention_anywhere(problem, "start") || problem_find(problem, STATEMENT_PRIOR, "start");
    bool seen[2] = {false, false}; /* as a parameter, and as the setting: the last of each stands */
    for (int i = problem->count - 1; i >= 0; i--) {
        struct statement *statement = &problem->statements[i];
        if (statement->kind == STATEMENT_PRIOR || !string_is(statement->name, "start"))
            continue;
        if (statement->kind == STATEMENT_VALUE ||
            !(is_choice(statement) || head_is_list(statement->value)))
            recast(statement, taken ? SETTING_COUNT : SETTING_START);
        const bool is_setting = statement->kind == STATEMENT_SETTING;
        if (seen[is_setting])
            problem_remove(problem, i);
        seen[is_setting] = true;
    }
}

static bool is_of_field(const char *name, const char *field)
{
    return expr_name_is(name, field, "") || expr_name_is(name, field, "_x") ||
           expr_name_is(name, field, "_xx");
}

/* Does the statement's value use this field or, for NULL, anything that is no constant? */
static bool depends_on(const struct problem *problem, const struct statement *statement,
                       const char *field)
{
    char *names = mention_list(problem, statement->value);
    bool found = false;
    struct expr_name name;
    for (const char *at = names; !found && expr_next_name(&at, &name);)
        found = field ? is_of_field(name.text, field) : !expr_name_is_pi(name.text);
    free(names);
    return found;
}

static void name_field(char *field, const struct statement *statement)
{
    snprintf(field, strlen(statement->name) - strlen("_t") + 1, "%s", statement->name);
}

static bool is_field(const struct problem *problem, const struct statement *statement)
{
    if (problem_find(problem, STATEMENT_PRIOR, statement->name))
        return false;
    for (int i = 0; i < problem->count; i++)
        if (expr_name_is(statement->name, problem->statements[i].field, "_t"))
            return true;
    char field[LIMIT_NAME_BYTES + 1];
    name_field(field, statement);
    /* What other formulas use is a shorthand, unless it is its own field's rate. */
    return depends_on(problem, statement,
                      mention_anywhere(problem, statement->name) ? field : NULL);
}

static bool may_be_either(const struct statement *statement)
{
    return statement->kind != STATEMENT_PRIOR && head_is_rate(statement->name) &&
           head_is_bare(statement) && !string_is(statement->name, "u_t");
}

static void recast_rates(struct problem *problem)
{
    for (int i = 0; i < problem->count; i++)
        if (may_be_either(&problem->statements[i]))
            recast(&problem->statements[i], SETTING_COUNT);
    for (int i = 0; i < problem->count; i++)
        if (may_be_either(&problem->statements[i]) && is_field(problem, &problem->statements[i]))
            recast(&problem->statements[i], SETTING_EQUATION);
}

/* Only now is it known whether dT/dx is a quotient of parameters. */
static void respell(struct problem *problem)
{
    for (int i = 0; i < problem->count; i++) {
        struct statement *statement = &problem->statements[i];
        if (statement->kind == STATEMENT_SETTING &&
            settings[statement->setting].kind != KIND_FORMULA)
            continue;
        char *value = spelling_plain(statement->value, problem);
        char *line = string_format("%.*s%s", (int)statement->body, statement->line, value);
        free(statement->value);
        free(statement->line);
        statement->value = value;
        statement->line = line;
    }
}

static bool declare(struct builder *builder, const struct statement *statement)
{
    struct equation *equation = &builder->model->equation;
    if (equation->field_count == LIMIT_FIELDS)
        return BUILDER_FAIL(builder, statement, NULL, "there are more fields than the limit of %d",
                            LIMIT_FIELDS);
    char *name = equation->fields[equation->field_count++].name;
    name_field(name, statement);
    struct quantity *quantity = &builder->model->quantities[builder->model->quantity_count++];
    name_field(quantity->name, statement);
    quantity->has_x = true;
    static const char *const taken[] = {"x", "t", "exact", "data", "none"};
    bool is_free = !expr_name_is_pi(name) && !expr_name_is_function(name);
    for (int i = 0; i < COUNT_OF(taken); i++)
        is_free &= !string_is(name, taken[i]);
    const char *tail = strrchr(name, '_');
    if (tail && tail[1] && !tail[1 + strspn(tail + 1, "xt")])
        return BUILDER_FAIL(builder, statement, NULL,
                            "a derivative of a derivative in time is outside the class that can "
                            "be solved; if %s is a field, give it another name",
                            name);
    return is_free || BUILDER_FAIL(builder, statement, NULL,
                                   "'%s' has a meaning already; give the field another name, such "
                                   "as %s1",
                                   name, name);
}

/* A value or a prior under a name that is a field's, or that looks like another equation's. */
static bool check_name(struct builder *builder, const struct statement *statement)
{
    const struct model *model = builder->model;
    const char *name = statement->name, *tail = strrchr(name, '_');
    const bool second_in_time = tail && string_is(tail, "_tt");
    if (tail && (second_in_time || string_is(tail, "_xx")) &&
        (!model->equation.field_count ||
         (statement->kind == STATEMENT_VALUE && !mention_anywhere(&model->problem, name) &&
          depends_on(&model->problem, statement, NULL))))
        return BUILDER_FAIL(builder, statement, NULL, "%s",
                            second_in_time ? REFUSAL_SECOND_IN_TIME : REFUSAL_STEADY);
    for (int k = 0; k < model->equation.field_count; k++) {
        const char *field = model->equation.fields[k].name;
        if (string_is(name, field))
            return BUILDER_FAIL(builder, statement, NULL,
                                "'%s' is the solution; give the parameter another name, such as "
                                "%s0, or write initial %s = ... for its start",
                                name, name, name);
        if (is_of_field(name, field) || expr_name_is(name, field, "_t"))
            return BUILDER_FAIL(builder, statement, NULL,
                                "'%s' is a derivative of the solution; give the parameter another "
                                "name, such as %s0, or write left: or right: before a condition",
                                name, name);
    }
    return true;
}

/* The name of a measure or a series. */
static bool check_subject(struct builder *builder, const struct statement *statement)
{
    const struct model *model = builder->model;
    const char *name = statement->subject, *at = statement->line + strlen(statement->name) + 1;
    const enum setting_id id = setting_find(name);
    bool taken = head_reserved_meaning(name) || (id != SETTING_COUNT && !settings[id].shared) ||
                 problem_find(&model->problem, STATEMENT_PRIOR, name);
    for (int k = 0; k < model->equation.field_count; k++)
        taken |= is_of_field(name, model->equation.fields[k].name) ||
                 expr_name_is(name, model->equation.fields[k].name, "_t");
    if (taken)
        return BUILDER_FAIL(builder, statement, at,
                            "'%s' has a meaning already; give the %s another name, such as %s1",
                            name, statement->name, name);
    return statement->setting != SETTING_MEASURE || measures_declare(builder, statement);
}

bool roster_build(struct builder *builder)
{
    struct problem *problem = &builder->model->problem;
    recast_rates(problem); /* so that k_t counts as a parameter in rule = k_t */
    recast_shared(problem);
    recast_start(problem);
    respell(problem);
    recast_rates(problem);
    for (int i = 0; i < problem->count; i++)
        if (problem->statements[i].setting == SETTING_EQUATION &&
            !declare(builder, &problem->statements[i]))
            return false;
    for (const struct statement *statement = problem->statements;
         statement < problem->statements + problem->count; statement++)
        if (statement->kind == STATEMENT_SETTING
                ? statement_declares(statement) && !check_subject(builder, statement)
                : !check_name(builder, statement))
            return false;
    return builder->model->equation.field_count > 0 ||
           error_set(&builder->error->error, "the problem has no equation; add one, as in %s",
                     settings[SETTING_EQUATION].example);
}
