/* The observations of a data file. */
#include "base/file.h"
#include "base/memory.h"
#include "language/builder.h"
#include "language/mention.h"
#include "table/excerpt.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* What is wrong with a row; free it. NULL if nothing is. */
static char *find_fault(const struct model *model, const struct row *row, unsigned starting)
{
    const struct quantity *quantity = &model->quantities[row->quantity];
    if (row->t < 0)
        return string_format(
            "t = %s is negative; the solution starts at t = 0, so leave such rows out, "
            "as with window = 0, %s",
            number_short(row->t).text,
            number_exact(fmax(0, model->table->rows[model->table->count - 1].t)).text);
    if (quantity->has_x && !model_covers(model, row->x))
        return string_format(
            "x = %s is outside the domain, %s to %s; widen the domain or remove the row",
            number_digits(row->x, 10).text, number_digits(model->left, 10).text,
            number_digits(model->right, 10).text);
    if (model->noise.logarithmic && row->u <= 0 && !(row->t == 0 && starting & 1U << row->quantity))
        return string_format(
            "%s is %s, but lognormal noise needs values above 0; write NA to leave it "
            "out, or use noise = gaussian",
            quantity->name, number_short(row->u).text);
    return NULL;
}

/* The rows are sorted by time, but the fault to report is the file's first. */
static bool check_rows(struct builder *builder, const char *name, unsigned starting)
{
    const struct table *table = builder->model->table;
    int line = INT_MAX;
    for (const struct row *row = table->rows; row < table->rows + table->count; row++) {
        char *fault = row->line < line ? find_fault(builder->model, row, starting) : NULL;
        if (fault) {
            line = row->line;
            error_set(&builder->error->error, "%s:%d: %s", name, line, fault);
        }
        free(fault);
    }
    return line == INT_MAX;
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
    static const enum setting_id synthetic[] = {SETTING_TIME, SETTING_OBSERVE, SETTING_DRAWS};
    for (int i = 0; i < COUNT_OF(synthetic); i++) {
        const struct statement *statement = builder_setting(builder, synthetic[i]);
        const bool needed = synthetic[i] == SETTING_TIME && !model->table->has_times;
        if (statement && !needed && statement->fresh && statement->source > data->source)
            notes_add(&model->warnings, "%s has no effect: the data file gives the observations",
                      statement->name);
    }
}

static void warn_of_reading(struct model *model, const char *path)
{
    const struct table *table = model->table;
    const char *name = file_base_name(path);
    const int missing = table->skipped[SKIP_MISSING];
    columns_warn(model, table, path);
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

static bool take_starts(struct builder *builder, const char *name, unsigned starting)
{
    struct model *model = builder->model;
    for (int k = 0; k < model->equation.field_count; k++) {
        struct field *field = &model->equation.fields[k];
        if (!(starting & 1U << k))
            continue;
        if (!table_find_use(model->table, COLUMN_VALUE, k))
            return BUILDER_FAIL(
                builder, builder->stated[k].initial, NULL,
                "the data have no column for %s; give this one a formula, or name its "
                "column, as in column %s = HEADING",
                field->name, field->name);
        field->profile = observations_start(model->table, k);
        if (field->profile.count == 0)
            return error_set(
                &builder->error->error,
                "%s: initial = data needs rows at t = 0, and there are none; give initial "
                "as a formula",
                name);
    }
    return true;
}

static void warn_of_quantities(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *observed = builder_setting(builder, SETTING_OBSERVED);
    const char *first = model->quantities[model->table->rows[0].quantity].name;
    if (model->quantity_count > 1 && model->table->unnamed && !observed)
        notes_add(
            &model->warnings,
            "the data are taken to measure %s; to choose, head their column with a name, or write "
            "observed = NAME",
            first);
    for (int q = 0; q < model->quantity_count; q++) {
        const char *name = model->quantities[q].name;
        const bool read = table_find_use(model->table, COLUMN_VALUE, q);
        if (observed && read && !mention_in(observed, name))
            notes_add(&model->warnings, "observed has no effect: the data file measures %s", name);
        if (!read && model_is_measure(model, q) && !mention_anywhere(&model->problem, name))
            notes_add(&model->warnings,
                      "the measure %s has no column, and so no effect; name one, as in column %s = "
                      "HEADING",
                      name, name);
    }
}

bool measured_build(struct builder *builder, const struct statement *data)
{
    struct model *model = builder->model;
    const char *name = columns_file(builder, NULL);
    double time = NAN;
    unsigned starting = 0;
    for (int k = 0; k < model->equation.field_count; k++)
        starting |= (unsigned)(model->equation.fields[k].initial == EXPR_NONE) << k;
    model->table = columns_read(builder, NULL);
    if (!model->table || !check_rows(builder, name, starting) ||
        (!model->table->has_times && !read_single_time(builder, name, &time)) ||
        !take_starts(builder, name, starting))
        return false;
    model->observations = observations_from(model->table, time, starting);
    if (model->observations.count == 0 || model_end_time(model) <= 1e-100)
        return error_set(&builder->error->error,
                         "%s: no usable row: all are at t = 0, where the equation plays no part",
                         name);
    for (int i = 0; i < model->table->count; i++)
        builder->with_spreads |= (unsigned)(model->table->rows[i].sd > 0)
                                 << model->table->rows[i].quantity;
    warn_of_reading(model, name);
    warn_of_quantities(builder);
    warn_of_ignored(builder, data);
    return true;
}

/* An end whose value is a series was measured at t = 0 too. */
static void extend_start(struct model *model, struct field *field, enum side side)
{
    const struct expr_pool *pool = &model->equation.pool;
    const struct end *end = &field->ends[side];
    struct profile *profile = &field->profile;
    const double x = side == SIDE_LEFT ? model->left : model->right;
    const struct profile *series =
        end->kind == END_VALUE ? expr_node_profile(pool, &pool->nodes[end->formula]) : NULL;
    if (!series || !series->followed ||
        (side == SIDE_LEFT ? profile->x[0] <= x : profile->x[profile->count - 1] >= x))
        return;
    const int place = side == SIDE_LEFT ? 0 : profile->count;
    doubles_copy(profile->x + place + 1, profile->x + place, profile->count - place);
    doubles_copy(profile->u + place + 1, profile->u + place, profile->count - place);
    profile->count++;
    profile->x[place] = x;
    profile->u[place] = profile_at(series, 0);
}

void measured_finish(struct model *model)
{
    for (int k = 0; k < model->equation.field_count; k++)
        for (enum side side = SIDE_LEFT;
             side <= SIDE_RIGHT && model->equation.fields[k].profile.count; side++)
            extend_start(model, &model->equation.fields[k], side);
}
