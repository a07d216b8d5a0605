/* The design of the experiment: measured rows, or the times and positions of synthetic ones. */
#include "base/memory.h"
#include "base/random.h"
#include "expr/parse.h"
#include "language/builder.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

enum { DEFAULT_POSITIONS = 8 };

bool design_read_times(struct builder *builder, struct numbers *times)
{
    const struct statement *statement = builder_setting(builder, SETTING_TIME);
    if (!statement)
        return error_set(
            &builder->error->error,
            "the problem has no time; add one, as in time = 1, or give data with a column t");
    if (!formula_list(builder, statement, times))
        return false;
    bool later = false;
    for (int i = 0; i < times->count; i++) {
        if (times->values[i] < 0)
            return BUILDER_FAIL(builder, statement, statement->value,
                                "a time cannot be negative: the solution starts at t = 0");
        later |= times->values[i] > 1e-100;
    }
    if (times->count == 2 && string_starts(statement->value, "0,") && statement->value[2] != ' ' &&
        !strchr(statement->value, '.'))
        return BUILDER_FAIL(builder, statement, statement->value + 1,
                            "this could be a decimal comma; write a point for a decimal, or a "
                            "blank after the comma for two times");
    return later ||
           BUILDER_FAIL(builder, statement, statement->value, "the last time must be above 0");
}

bool design_read_window(struct builder *builder, double *from, double *until)
{
    const struct statement *statement = builder_setting(builder, SETTING_WINDOW);
    struct numbers limits = {0};
    bool good = !statement || formula_list(builder, statement, &limits);
    if (statement && good && !(limits.count == 2 && limits.values[0] <= limits.values[1]))
        good = BUILDER_FAIL(builder, statement, statement->value,
                            "the window is two times, the earlier first, as in window = 24, 358");
    *from = good && limits.values ? limits.values[0] : -INFINITY;
    *until = good && limits.values ? limits.values[1] : INFINITY;
    free(limits.values);
    return good;
}

static bool keep_inside_window(struct builder *builder, struct numbers *times)
{
    double from = 0, until = 0, last = 0;
    if (!design_read_window(builder, &from, &until))
        return false;
    int kept = 0;
    for (int i = 0; i < times->count; i++)
        if (times->values[i] >= from && times->values[i] <= until) {
            last = fmax(last, times->values[i]);
            times->values[kept++] = times->values[i];
        }
    times->count = kept;
    return last > 0 || BUILDER_FAIL(builder, builder_setting(builder, SETTING_WINDOW), NULL,
                                    "no time above 0 is inside this window; widen it");
}

static bool read_positions(struct builder *builder, struct numbers *positions)
{
    const struct model *model = builder->model;
    const struct statement *statement = builder_setting(builder, SETTING_OBSERVE);
    if (!statement) {
        *positions = (struct numbers){NEW(double, DEFAULT_POSITIONS), DEFAULT_POSITIONS};
        for (int i = 0; i < DEFAULT_POSITIONS; i++)
            positions->values[i] = model->left + (i + 1) * model_h(model, DEFAULT_POSITIONS + 1);
        return true;
    }
    if (!formula_list(builder, statement, positions))
        return false;
    for (int i = 0; i < positions->count; i++)
        if (!model_covers(model, positions->values[i]))
            return BUILDER_FAIL(builder, statement, statement->value,
                                "the position %s is outside the domain, %s to %s; change observe, "
                                "or write observe = none for even positions",
                                number_short(positions->values[i]).text,
                                number_short(model->left).text, number_short(model->right).text);
    return true;
}

/* Draws that the statement does not give come from the seed. */
static bool read_draws(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *statement = builder_setting(builder, SETTING_DRAWS);
    struct numbers given = {0};
    const bool good = !statement || formula_list(builder, statement, &given);
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_NOISE, 0);
    model->draws = NEW(double, model->observations.count);
    for (int i = 0; i < model->observations.count; i++)
        model->draws[i] = i < given.count ? given.values[i] : noise_draw(&model->noise, rng);
    gsl_rng_free(rng);
    free(given.values);
    return good;
}

bool design_read_observed(struct builder *builder, struct chosen_quantities *chosen)
{
    const struct model *model = builder->model;
    const struct statement *statement = builder_setting(builder, SETTING_OBSERVED);
    const int fields = model->equation.field_count;
    chosen->count = 0;
    for (int q = model->quantity_count > fields ? fields : 0;
         !statement && q < model->quantity_count; q++)
        chosen->items[chosen->count++] = q;
    struct expr_name name;
    for (const char *at = statement ? statement->value : ""; expr_next_name(&at, &name);) {
        const int quantity = model_quantity(model, name.text);
        if (quantity < 0)
            return BUILDER_FAIL(builder, statement, name.at,
                                "there is no field or measure '%s'; name one, as in observed = %s",
                                name.text, model->quantities[0].name);
        for (int i = 0; i < chosen->count; i++)
            if (chosen->items[i] == quantity)
                return BUILDER_FAIL(
                    builder, statement, name.at,
                    "'%s' is named twice; for replicates, repeat a position in observe", name.text);
        chosen->items[chosen->count++] = quantity;
    }
    return true;
}

/* For each time, for each quantity, every position: each in the order given. */
static void lay_out(struct model *model, struct numbers times,
                    const struct chosen_quantities *chosen, struct numbers positions)
{
    struct table *grid = table_new();
    for (int i = 0; i < times.count; i++)
        for (int n = 0; n < chosen->count; n++) {
            const bool has_x = model->quantities[chosen->items[n]].has_x;
            for (int j = 0; j < (has_x ? positions.count : 1); j++)
                table_add(grid, (struct row){.x = has_x ? positions.values[j] : 0,
                                             .t = times.values[i],
                                             .quantity = chosen->items[n]});
        }
    model->observations = observations_from(table_sorted(grid), NAN, 0);
    table_release(grid);
}

static bool build_synthetic(struct builder *builder)
{
    struct model *model = builder->model;
    for (int k = 0; k < model->equation.field_count; k++)
        if (model->equation.fields[k].initial == EXPR_NONE)
            return BUILDER_FAIL(builder, builder->stated[k].initial, NULL,
                                "initial = data needs measured rows at t = 0; add data = FILE");
    struct chosen_quantities chosen;
    struct numbers times = {0};
    struct numbers positions = {0};
    bool good = design_read_times(builder, &times) && keep_inside_window(builder, &times) &&
                read_positions(builder, &positions) && design_read_observed(builder, &chosen);
    if (good && (double)times.count * chosen.count * positions.count > LIMIT_ROWS)
        good = BUILDER_FAIL(builder, builder_setting(builder, SETTING_TIME), NULL,
                            "these times and positions make more rows than the limit of %s",
                            number_count(LIMIT_ROWS).text);
    if (good)
        lay_out(model, times, &chosen, positions);
    free(times.values);
    free(positions.values);
    return good && read_draws(builder);
}

static void warn_of_idle_columns(struct builder *builder)
{
    struct model *model = builder->model;
    for (int i = 0; i < model->problem.count; i++) {
        const struct statement *statement = &model->problem.statements[i];
        if (statement->setting == SETTING_COLUMN && statement->fresh && model->series_count == 0)
            notes_add(&model->warnings, "column has no effect without a file; add data = FILE");
    }
}

/* False if there are too many. */
static bool add_sensor(struct quantity *quantity, double x)
{
    for (int i = 0; i < quantity->sensor_count; i++)
        if (quantity->sensors[i] == x)
            return true;
    if (quantity->sensor_count == LIMIT_SENSORS)
        return false;
    quantity->sensors[quantity->sensor_count++] = x;
    gsl_sort(quantity->sensors, 1, (size_t)quantity->sensor_count);
    return true;
}

/* Data are drawn against t if they have no x, or if that takes fewer curves than a plot holds
 * and a curve for each time would take more. */
static void find_sensors(struct model *model, int q)
{
    const struct observations *observations = &model->observations;
    struct quantity *quantity = &model->quantities[q];
    int times = 0;
    bool few = true;
    for (int n = 0; n < observations->time_count && few; n++) {
        bool seen = false;
        for (int i = observations->first[n]; i < observations->first[n + 1] && few; i++)
            if (observations->quantity[i] == q) {
                seen = true;
                few = add_sensor(quantity, observations->x[i]);
            }
        times += seen;
    }
    if (quantity->has_x && (!few || times <= LIMIT_SENSORS))
        quantity->sensor_count = 0;
}

bool design_build(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *data = builder_setting(builder, SETTING_DATA);
    if (!(data ? measured_build(builder, data) : build_synthetic(builder)) ||
        !series_finish(builder))
        return false;
    for (int i = 0; i < model->observations.count; i++)
        model->quantities[model->observations.quantity[model->observations.point[i]]].count++;
    for (int q = 0; q < model->quantity_count; q++)
        find_sensors(model, q);
    if (data)
        measured_finish(model);
    else
        warn_of_idle_columns(builder);
    return true;
}
