/* Series: measured columns as piecewise linear functions of t, or of x. */
#include "language/builder.h"

#include "base/file.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the span that must be covered: what dates and printed decimals may miss it by. */
static const double range_slack = 1e-9;

static double place_of(const struct table *table, const struct row *row)
{
    return table->has_times ? row->t : row->x;
}

static const char *variable_of(const struct table *table)
{
    return table->has_times ? "t" : "x";
}

/* A long table repeats a series on each position's row. A level stretch needs no inner knot. */
static bool fill(struct builder *builder, struct recording *series, const char *file)
{
    const struct table *table = series->table;
    struct profile *profile = &series->profile;
    profile->x = NEW(double, table->count);
    profile->u = NEW(double, table->count);
    for (const struct row *row = table->rows; row < table->rows + table->count; row++) {
        const int last = profile->count - 1;
        const bool repeated = last >= 0 && profile->x[last] == place_of(table, row);
        if (repeated && profile->u[last] != row->u)
            return error_set(
                &builder->error->error,
                "%s:%d: the series %s has another value at %s = %s on line %d; give it "
                "one at each, or filter the rows",
                file, row->line, profile->name, variable_of(table),
                number_digits(profile->x[last], 8).text, row[-1].line);
        const bool level = last > 0 && profile->u[last] == row->u && profile->u[last - 1] == row->u;
        if (repeated || level) /* this row takes the last knot's place */
            profile->count--;
        profile->x[profile->count] = place_of(table, row);
        profile->u[profile->count++] = row->u;
    }
    return true;
}

expr_id series_define(struct builder *builder, const struct statement *statement)
{
    struct model *model = builder->model;
    const char *file = columns_file(builder, statement);
    if (!file || model->series_count == LIMIT_SERIES) {
        if (file)
            BUILDER_FAIL(builder, statement, NULL, "there are more series than the limit of %d",
                         LIMIT_SERIES);
        else
            BUILDER_FAIL(
                builder, statement, statement->value,
                "there is no data file to take this column from; add data = FILE, or name a "
                "file here, as in %s",
                settings[SETTING_SERIES].example);
        return EXPR_NONE;
    }
    struct table *table = columns_read(builder, statement);
    if (!table)
        return EXPR_NONE;
    struct recording *series = &model->series[model->series_count++];
    *series = (struct recording){{.name = statement->subject, .followed = table->has_times}, table};
    if (!table->has_times && !table_find_use(table, COLUMN_X, 0)) {
        error_set(&builder->error->error,
                  "%s: the series %s needs a column t or x; head one so, or name it, as in column "
                  "t = HEADING",
                  file, statement->subject);
        return EXPR_NONE;
    }
    return fill(builder, series, file) ? expr_profile(&model->equation.pool, &series->profile,
                                                      table->has_times ? SYMBOL_T : SYMBOL_X)
                                       : EXPR_NONE;
}

/* Dates count from the data's earliest, or if those have none, from the series' earliest. */
static void line_up(struct builder *builder)
{
    struct model *model = builder->model;
    const bool dated = model->table && !isnan(model->table->origin);
    double origin = dated ? model->table->origin : INFINITY;
    for (int i = 0; i < model->series_count && !dated; i++)
        origin = real_min(origin, model->series[i].table->origin);
    for (struct recording *series = model->series; series < model->series + model->series_count;
         series++) {
        const bool own_dates = !isnan(series->table->origin);
        for (int n = 0; n < series->profile.count && own_dates; n++)
            series->profile.x[n] += (series->table->origin - origin) / columns_time_unit(builder);
        if (model->table && series->table->has_times && own_dates != dated)
            notes_add(
                &model->warnings,
                "only one of the data and the series %s has dates, so its earliest is taken as the "
                "other's t = 0",
                series->profile.name);
    }
}

static bool check_range(struct builder *builder, const struct recording *series, const char *file)
{
    const struct model *model = builder->model;
    const struct table *table = series->table;
    const double from = table->has_times ? 0 : model->left,
                 to = table->has_times ? model_end_time(model) : model->right;
    const double first = series->profile.x[0], last = series->profile.x[series->profile.count - 1];
    const bool late = first > from + range_slack * (to - from);
    if (!late && last >= to - range_slack * (to - from))
        return true;
    char *remedy = !table->has_times ? string_copy("narrow the domain")
                   : late            ? string_copy("count time from there")
                   : model->table    ? string_format("end the fit sooner, with window = 0, %s",
                                                     number_exact(last).text)
                                     : string_copy("choose an earlier time");
    error_set(&builder->error->error,
              "%s:%d: the series %s %s here, at %s = %s, but is needed %s %s; add a row, or %s",
              file, table->rows[late ? 0 : table->count - 1].line, series->profile.name,
              late ? "starts" : "ends", variable_of(table),
              number_digits(late ? first : last, 8).text, late ? "from" : "until",
              number_digits(late ? from : to, 8).text, remedy);
    free(remedy);
    return false;
}

/* Loggers write -999, -9999 or -6999 where they have no reading. */
static bool is_code(double value)
{
    return value > -1e6 && fmod(floor(-value), 1000) == 999;
}

static void warn(struct model *model, const struct recording *series, const char *file)
{
    const struct table *table = series->table;
    const int gaps = table->skipped[SKIP_MISSING];
    columns_warn(model, table, file);
    if (gaps)
        notes_add(&model->warnings, "%s: bridged %d gap%s in the series %s", file_base_name(file),
                  gaps, gaps == 1 ? "" : "s", series->profile.name);
    for (const struct row *row = table->rows; row < table->rows + table->count; row++)
        if (is_code(row->u)) {
            notes_add(
                &model->warnings, "%s: line %d: the series %s is %s; if that marks a gap, write NA",
                file_base_name(file), row->line, series->profile.name, number_exact(row->u).text);
            return;
        }
}

static void add_kinks(struct profile *kinks, const struct profile *profile, double end)
{
    kinks->x = RESIZE(double, kinks->x, kinks->count + profile->count);
    for (int n = 0; n < profile->count; n++)
        if (profile->x[n] > 0 && profile->x[n] < end)
            kinks->x[kinks->count++] = profile->x[n];
    doubles_sort(kinks->x, kinks->count);
    int kept = 0;
    for (int n = 0; n < kinks->count; n++)
        if (n == 0 || kinks->x[n] > kinks->x[kept - 1])
            kinks->x[kept++] = kinks->x[n];
    kinks->count = kept;
}

bool series_finish(struct builder *builder)
{
    struct model *model = builder->model;
    line_up(builder);
    for (const struct binding *binding = builder->bindings;
         binding < builder->bindings + builder->binding_count; binding++) {
        if (binding->first->setting != SETTING_SERIES || !binding->mentioned)
            continue;
        const struct recording *series = model->series;
        while (series->profile.name != binding->name)
            series++;
        const char *file = columns_file(builder, binding->first);
        if (!check_range(builder, series, file))
            return false;
        warn(model, series, file);
        if (series->profile.followed)
            add_kinks(&model->kinks, &series->profile, model_end_time(model));
    }
    return true;
}
