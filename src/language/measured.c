/* The observations of a data file. */
#include "base/memory.h"
#include "language/builder.h"
#include "language/mention.h"
#include "problem/builtin.h"
#include "table/excerpt.h"
#include "table/reader.h"

#include <math.h>
#include <string.h>

static const char *value_of(const struct problem *problem, enum setting_id id)
{
    const struct statement *statement = problem_setting(problem, id);
    return statement ? statement->value : NULL;
}

/* Stating `data` again reads the file again, in case it has changed. */
static bool reads_same_rows(const struct model *model, const struct model *previous)
{
    const struct problem *problem = &model->problem;
    for (int k = 0; k < LIMIT_FIELDS; k++)
        if (!string_is(model->equation.fields[k].name, previous->equation.fields[k].name))
            return false;
    for (enum setting_id id = SETTING_DATA; id <= SETTING_FILTER; id++) {
        const struct statement *statement = problem_setting(problem, id);
        if (statement ? statement->fresh : value_of(&previous->problem, id) != NULL)
            return false;
    }
    return previous->table != NULL;
}

static struct table *read_table(const struct table_query *query, struct error *error)
{
    if (!string_starts(query->name, BUILTIN_PREFIX))
        return table_read(query, error);
    const struct builtin *builtin = builtin_find("", query->name + strlen(BUILTIN_PREFIX), "");
    if (!builtin)
        error_set(error, "%s: there is no such built-in data file", query->name);
    return builtin ? table_parse(builtin->text, query, error) : NULL;
}

static bool check_rows(struct builder *builder, const char *name)
{
    const struct model *model = builder->model;
    const struct row *bad = NULL;
    for (int i = 0; i < model->table->count; i++) {
        const struct row *row = &model->table->rows[i];
        if ((row->t < 0 || !model_covers(model, row->x)) && (!bad || row->line < bad->line))
            bad = row;
    }
    if (bad && bad->t < 0)
        return error_set(&builder->error->error,
                         "%s:%d: t = %s is negative; the solution starts at t = 0", name, bad->line,
                         number_short(bad->t).text);
    return !bad ||
           error_set(
               &builder->error->error,
               "%s:%d: x = %s is outside the domain, %s to %s; widen the domain or remove the row",
               name, bad->line, number_digits(bad->x, 10).text, number_digits(model->left, 10).text,
               number_digits(model->right, 10).text);
}

static bool read_single_time(struct builder *builder, const char *name, double *time)
{
    const struct statement *statement = builder_setting(builder, SETTING_TIME);
    if (!statement)
        return error_set(&builder->error->error,
                         "%s: there is no column t; say when the rows were measured, as in time = "
                         "1, or name the column with columns = X, T, U",
                         name);
    struct numbers times = {0};
    bool good = design_read_times(builder, &times);
    if (good && times.count > 1)
        good = BUILDER_FAIL(builder, statement, statement->value,
                            "the data have no column t, so time must be one number");
    if (good && times.values)
        *time = times.values[0];
    free(times.values);
    return good;
}

static void warn_of_ignored(struct builder *builder, const struct statement *data)
{
    struct model *model = builder->model;
    for (enum setting_id id = model->table->has_times ? SETTING_TIME : SETTING_OBSERVE;
         id <= SETTING_DRAWS; id++) {
        const struct statement *statement = builder_setting(builder, id);
        if (statement && id != SETTING_OBSERVED && statement->fresh &&
            statement->source > data->source)
            notes_add(&model->warnings, "%s has no effect: the data file gives the observations",
                      statement->name);
    }
}

static void warn_of_reading(struct model *model, const char *path)
{
    const struct table *table = model->table;
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const int missing = table->skipped[SKIP_MISSING];
    for (int i = 0; i < table->doubts.count; i++)
        notes_add(&model->warnings, "%s: %s", name, table->doubts.items[i]);
    if (table->steady_heading && table->steady_time != model_end_time(model))
        notes_add(&model->warnings,
                  "%s: all rows are taken at time = %s, but '%s' is %s; change time, or name the "
                  "columns with columns = X, U if it is right",
                  name, number_short(model_end_time(model)).text,
                  excerpt_of(table->steady_heading).text, number_short(table->steady_time).text);
    if (missing)
        notes_add(&model->warnings, "%s: skipped %d row%s with an empty or NA value", name, missing,
                  missing == 1 ? "" : "s");
}

static struct table *table_for(const struct model *model, const char *path,
                               const struct model *previous, struct error *error)
{
    if (previous && reads_same_rows(model, previous))
        return table_retain(previous->table);
    const char *names[LIMIT_FIELDS + 1] = {0};
    for (int k = 0; k < model->equation.field_count; k++)
        names[k] = model->equation.fields[k].name;
    /* A lone u is one of the usual headings, and no better than the others. */
    const bool usual = model->equation.field_count == 1 && string_is(names[0], "u");
    const struct table_query query = {path, value_of(&model->problem, SETTING_COLUMNS),
                                      value_of(&model->problem, SETTING_FILTER),
                                      usual ? NULL : names};
    return read_table(&query, error);
}

/* The rows are of one field, and only it can start from them. */
static bool take_rows(struct builder *builder, const char *name, double time)
{
    struct model *model = builder->model;
    const int measured = int_max(0, model->table->field);
    struct field *field = &model->equation.fields[measured];
    for (int k = 0; k < model->equation.field_count; k++)
        if (k != measured && model->equation.fields[k].initial == EXPR_NONE)
            return BUILDER_FAIL(builder, builder->stated[k].initial, NULL,
                                "the data measure %s, not %s; give this one a formula, or head the "
                                "column with its name",
                                field->name, model->equation.fields[k].name);
    const bool from_data = field->initial == EXPR_NONE;
    if (from_data)
        field->profile = observations_start(model->table, 0);
    model->observations =
        observations_from(model->table, model->table->has_times ? NAN : time, from_data);
    for (int i = 0; i < model->observations.point_count; i++)
        model->observations.quantity[i] = measured;
    return !from_data || field->profile.count > 0 ||
           error_set(&builder->error->error,
                     "%s: initial = data needs rows at t = 0, and there are none; give initial as "
                     "a formula",
                     name);
}

static void warn_of_field(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *observed = builder_setting(builder, SETTING_OBSERVED);
    const char *name = model->equation.fields[int_max(0, model->table->field)].name;
    if (model->equation.field_count > 1 && model->table->field < 0)
        notes_add(&model->warnings,
                  "the data are taken to measure %s, the first field; head their column with a "
                  "field's name to choose",
                  name);
    if (observed && !mention_in(observed, name))
        notes_add(&model->warnings, "observed has no effect: the data file measures %s", name);
}

bool measured_build(struct builder *builder, const struct statement *data,
                    const struct model *previous)
{
    struct model *model = builder->model;
    struct error *error = &builder->error->error;
    const char *name = data->value;
    model->table = table_for(model, name, previous, error);
    double time = 0;
    if (!model->table || !check_rows(builder, name) ||
        (!model->table->has_times && !read_single_time(builder, name, &time)) ||
        !take_rows(builder, name, time))
        return false;
    if (model->observations.count == 0 || model_end_time(model) <= 1e-100)
        return error_set(
            error, "%s: no usable row: all are at t = 0, where the equation plays no part", name);
    warn_of_reading(model, name);
    warn_of_field(builder);
    warn_of_ignored(builder, data);
    return true;
}
