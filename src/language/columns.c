/* Turns the statements about a data file into a query, and reads the file by it. */
#include "language/builder.h"

#include "base/ascii.h"
#include "base/file.h"
#include "base/inputs.h"
#include "base/memory.h"
#include "problem/builtin.h"
#include "problem/quote.h"
#include "table/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct request {
    struct builder *builder;
    struct table_query query;
    struct table_quantity quantities[LIMIT_QUANTITIES];
    struct column_rule *rules;
};

static const char *value_of(const struct builder *builder, enum setting_id id)
{
    const struct statement *statement = builder_setting(builder, id);
    return statement ? statement->value : NULL;
}

/* -1 if it is not stated. */
static int choice_of(const struct builder *builder, enum setting_id id)
{
    for (int i = 0; value_of(builder, id) && settings[id].choices[i]; i++)
        if (ascii_is(value_of(builder, id), settings[id].choices[i]))
            return i;
    return -1;
}

double columns_time_unit(const struct builder *builder)
{
    static const double seconds[] = {1, 60, 3600, 86400};
    const int choice = choice_of(builder, SETTING_TIME_UNIT);
    return choice < 0 ? 0 : seconds[choice];
}

const char *columns_file(const struct builder *builder, const struct statement *series)
{
    const char *path = series && series->path ? series->path : value_of(builder, SETTING_DATA);
    return path && string_is(path, STANDARD_STREAM) ? INPUTS_STANDARD_NAME : path;
}

/* Returns how many entries the statement has. */
static int add_rules(struct request *request, const struct statement *statement,
                     struct column_rule rule)
{
    const int before = request->query.rule_count;
    rule.role = statement->subject;
    for (const char *at = statement->value; at;) {
        rule.entry = quote_read_entry(&at, false);
        request->rules = RESIZE(struct column_rule, request->rules, request->query.rule_count + 1);
        request->rules[request->query.rule_count++] = rule;
    }
    request->query.rules = request->rules;
    return request->query.rule_count - before;
}

static bool refuse_subject(struct builder *builder, const struct statement *statement,
                           const char *at)
{
    return BUILDER_FAIL(builder, statement, at,
                        "a column is read as x, t, a field or a measure, and may be written like "
                        "u(x=0.2), u(t=12) or sd(u)");
}

/* Reads "(x=0.2)", "(t=12)" or both, if they are there. */
static bool read_place(struct builder *builder, const struct statement *statement, const char **at,
                       struct column_rule *rule)
{
    if (**at != '(')
        return true;
    do {
        const char *name = string_skip_blanks(*at + 1),
                   *sign = string_skip_blanks(name + (*name != '\0'));
        if ((*name != 'x' && *name != 't') || *sign != '=')
            return refuse_subject(builder, statement, name);
        *at = sign + 1;
        if (!formula_constant(builder, statement, at, *name == 'x' ? &rule->x : &rule->t))
            return false;
    } while (**at == ',');
    return *(*at)++ == ')' || refuse_subject(builder, statement, *at - 1);
}

/* Its quantity is -1 if there is none of that name. */
static bool read_subject(struct builder *builder, const struct statement *statement,
                         struct column_rule *rule)
{
    const char *at = string_skip_blanks(statement->line + strlen(statement->name));
    /* sd(x=0.2) is a place of a field named sd. */
    const bool sd = string_starts(statement->subject, "sd(") && statement->subject[3] &&
                    statement->subject[4] != '=';
    at = sd ? string_skip_blanks(strchr(at, '(') + 1) : at;
    char *name = string_slice(at, expr_name_length(at));
    *rule = (struct column_rule){.kind = sd ? COLUMN_SD : COLUMN_VALUE,
                                 .quantity = model_quantity(builder->model, name),
                                 .x = NAN,
                                 .t = NAN};
    at = string_skip_blanks(at + strlen(name));
    free(name);
    if (!read_place(builder, statement, &at, rule))
        return false;
    at = string_skip_blanks(at);
    const char *end = sd && *at == ')' ? string_skip_blanks(at + 1) : at;
    return end == statement->line + statement->sign || refuse_subject(builder, statement, at);
}

static bool add_values(struct request *request, const struct statement *statement)
{
    struct builder *builder = request->builder;
    const struct model *model = builder->model;
    struct column_rule rule;
    if (!read_subject(builder, statement, &rule))
        return false;
    if (rule.quantity < 0 && claims_is_stale(builder, statement)) {
        claims_set_aside(builder, statement, "there is no such field or measure");
        return true;
    }
    if (rule.quantity < 0)
        return BUILDER_FAIL(
            builder, statement, NULL,
            "there is no such field or measure; name one, as in column %s = ..., or "
            "define it, as in measure NAME = at(%s, 1)",
            model->quantities[0].name, model->quantities[0].name);
    if (!isnan(rule.x) && !model->quantities[rule.quantity].has_x)
        return BUILDER_FAIL(builder, statement, NULL, "%s has no x; leave that out",
                            model->quantities[rule.quantity].name);
    if (!isnan(rule.x) && !model_covers(model, rule.x))
        return BUILDER_FAIL(builder, statement, NULL,
                            "x = %s is outside the domain, %s to %s; widen the domain",
                            number_digits(rule.x, 10).text, number_digits(model->left, 10).text,
                            number_digits(model->right, 10).text);
    add_rules(request, statement, rule);
    return true;
}

static bool add_statement(struct request *request, const struct statement *statement)
{
    struct column_rule rule = {.kind = COLUMN_SERIES, .x = NAN, .t = NAN};
    if (statement->setting == SETTING_SERIES && !statement->path && !request->query.series)
        add_rules(request, statement, rule);
    if (statement->setting != SETTING_COLUMN)
        return true;
    if (!string_is(statement->subject, "x") && !string_is(statement->subject, "t"))
        return request->query.series || add_values(request, statement);
    rule.kind = *statement->subject == 'x' ? COLUMN_X : COLUMN_T;
    return add_rules(request, statement, rule) <= (rule.kind == COLUMN_X ? 1 : 2) ||
           BUILDER_FAIL(request->builder, statement, statement->value,
                        "x has one column, and t one, or two for a date and its time of day");
}

/* A column that names no quantity is of the first that would have synthetic data and suits it. */
static bool list_quantities(struct request *request)
{
    const struct model *model = request->builder->model;
    struct table_query *query = &request->query;
    struct chosen_quantities chosen;
    if (!design_read_observed(request->builder, &chosen))
        return false;
    for (int q = 0; q < model->quantity_count; q++)
        request->quantities[q] = (struct table_quantity){
            model->quantities[q].name, model->quantities[q].has_x,
            !model_is_measure(model, q) && model->equation.fields[q].initial == EXPR_NONE};
    query->quantity_count = model->quantity_count;
    query->usual_without_x = -1;
    for (int n = chosen.count - 1; n >= 0; n--)
        if (model->quantities[chosen.items[n]].has_x)
            query->usual = chosen.items[n];
        else
            query->usual_without_x = chosen.items[n];
    query->usual_without_x = query->usual_without_x < 0 ? query->usual : query->usual_without_x;
    return true;
}

static bool make_request(struct request *request, const struct statement *series)
{
    struct builder *builder = request->builder;
    const struct problem *problem = &builder->model->problem;
    struct table_query *query = &request->query;
    const bool apart = series && series->path;
    *query = (struct table_query){
        .name = columns_file(builder, series),
        .columns = apart ? NULL : value_of(builder, SETTING_COLUMNS),
        .filter = apart ? NULL : value_of(builder, SETTING_FILTER),
        .quantities = request->quantities,
        .quantity_count = 1,
        .windowed = !apart && builder_setting(builder, SETTING_WINDOW),
        .time_unit = columns_time_unit(builder),
        .has_order = choice_of(builder, SETTING_DATES) >= 0,
        .order = (enum date_order)int_max(0, choice_of(builder, SETTING_DATES)),
        .series = series != NULL,
        .apart = apart};
    if (!design_read_window(builder, &query->from, &query->until) ||
        (!series && !list_quantities(request)))
        return false;
    if (series) {
        request->quantities[0] = (struct table_quantity){series->subject, false, false};
        query->from = -INFINITY; /* the solve starts before the window does */
        add_rules(request, series, (struct column_rule){.kind = COLUMN_VALUE, .x = NAN, .t = NAN});
    }
    for (int i = 0; i < problem->count; i++)
        if (!add_statement(request, &problem->statements[i]))
            return false;
    return true;
}

static char *signature_of(const struct table_query *query)
{
    struct text text = {0};
    text_format(&text, "%s\n%s\n%s\n%a %a %a %d %d %d %d", query->name,
                query->columns ? query->columns : "", query->filter ? query->filter : "",
                query->from, query->until, query->time_unit, query->has_order + (int)query->order,
                query->usual, query->usual_without_x, query->series + query->apart);
    for (int q = 0; q < query->quantity_count; q++)
        text_format(&text, "\n%s %d %d", query->quantities[q].name, query->quantities[q].has_x,
                    query->quantities[q].starts);
    for (const struct column_rule *rule = query->rules; rule < query->rules + query->rule_count;
         rule++)
        text_format(&text, "\n%s %d %a %a %s", rule->role, (int)rule->kind, rule->x, rule->t,
                    rule->entry);
    return text_take(&text);
}

static struct table *find_known(const struct model *previous, const char *signature)
{
    for (int i = -1; previous && i < previous->series_count; i++) {
        struct table *table = i < 0 ? previous->table : previous->series[i].table;
        if (table && string_is(table->signature, signature))
            return table_retain(table);
    }
    return NULL;
}

static struct table *read_file(const char *path, const struct table_query *query,
                               struct error *error)
{
    if (string_starts(path, BUILTIN_PREFIX)) {
        const struct builtin *builtin = builtin_find("", path + strlen(BUILTIN_PREFIX), "");
        if (!builtin)
            error_set(error, "%s: there is no such built-in data file", path);
        return builtin ? table_parse(builtin->text, query, error) : NULL;
    }
    char *text = string_is(path, STANDARD_STREAM) ? inputs_read_standard(LIMIT_DATA_BYTES, error)
                                                  : file_read(path, LIMIT_DATA_BYTES, error);
    struct table *table = text ? table_parse(text, query, error) : NULL;
    free(text);
    return table;
}

/* Stating a file again reads it again, in case it has changed. */
struct table *columns_read(struct builder *builder, const struct statement *series)
{
    const struct statement *source =
        series && series->path ? series : builder_setting(builder, SETTING_DATA);
    struct request request = {.builder = builder};
    struct table *table = NULL;
    if (make_request(&request, series)) {
        char *signature = signature_of(&request.query);
        table = source->fresh ? NULL : find_known(builder->previous, signature);
        if (!table)
            table = read_file(source->path ? source->path : source->value, &request.query,
                              &builder->error->error);
        if (table && !table->signature)
            table->signature = string_copy(signature);
        free(signature);
    }
    for (int i = 0; i < request.query.rule_count; i++)
        free(request.rules[i].entry);
    free(request.rules);
    return table;
}

void columns_warn(struct model *model, const struct table *table, const char *path)
{
    for (int i = 0; i < table->doubts.count; i++)
        notes_add(&model->warnings, "%s: %s", file_base_name(path), table->doubts.items[i]);
}
