#include "plot/fields.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>

const struct series numeric_look = {.ink = INK_NUMERIC, .pinnable = true};
const struct series exact_look = {.ink = INK_EXACT, .stroke = STROKE_DASHED};

/* The least share of an axis on which a curve keeps its shape: two rows of the smallest plot. */
static const double least_share = 0.2;

field_set fields_observed(const struct model *model)
{
    field_set fields = 0;
    for (int q = 0; q < model->quantity_count; q++)
        fields |= model->quantities[q].count ? FIELD_BIT(q) : 0;
    return fields;
}

field_set fields_drawn(const struct model *model)
{
    return fields_all(model) | fields_observed(model);
}

field_set fields_traced(const struct model *model)
{
    field_set fields = 0;
    for (int q = 0; q < model->quantity_count; q++)
        fields |= model->quantities[q].sensor_count ? FIELD_BIT(q) : 0;
    return fields;
}

struct field_groups fields_apart(field_set fields)
{
    struct field_groups groups = {.count = 0};
    for (int k = 0; k < LIMIT_QUANTITIES; k++)
        if (fields & FIELD_BIT(k))
            groups.sets[groups.count++] = FIELD_BIT(k);
    return groups;
}

/* A constant has no shape to lose. */
static bool share_an_axis(field_set fields, const struct extent *ranges)
{
    struct extent all = {INFINITY, -INFINITY};
    double narrowest = INFINITY;
    for (int k = 0; k < LIMIT_FIELDS; k++) {
        if (!(fields & FIELD_BIT(k)))
            continue;
        all = (struct extent){real_min(all.low, ranges[k].low), real_max(all.high, ranges[k].high)};
        const double span = ranges[k].high - ranges[k].low;
        if (span > 1e-10 * fabs(ranges[k].high)) /* more than rounding */
            narrowest = real_min(narrowest, span);
    }
    return narrowest >= least_share * (all.high - all.low);
}

struct field_groups fields_by_scale(field_set fields, const struct extent *ranges)
{
    struct field_groups groups = {.count = 0};
    for (int k = 0; k < LIMIT_FIELDS; k++) {
        if (!(fields & FIELD_BIT(k)))
            continue;
        int at = 0;
        while (at < groups.count && (__builtin_popcount(groups.sets[at]) == SERIES_INKS ||
                                     !share_an_axis(groups.sets[at] | FIELD_BIT(k), ranges)))
            at++;
        groups.sets[at] |= FIELD_BIT(k);
        groups.count = int_max(groups.count, at + 1);
    }
    return groups;
}

char *fields_names(const struct model *model, field_set fields)
{
    struct text names = {0};
    for (int k = 0; k < model->quantity_count; k++)
        if (fields & FIELD_BIT(k))
            text_format(&names, "%s%s", names.length ? ", " : "", field_name(model, k));
    return text_take(&names);
}

enum ink field_ink(int field)
{
    return INK_FIELD + (unsigned)field % SERIES_INKS;
}

struct series nth_curve_look(int place)
{
    return (struct series){.ink = INK_SERIES + (unsigned)place % SERIES_INKS,
                           .tag = 'A' + (uint32_t)place,
                           .pinnable = true};
}

struct series nth_points_look(int place)
{
    static const uint32_t glyphs[SERIES_INKS] = {U'•', U'×', U'▲', U'◆', U'▼', U'○'};
    return (struct series){.kind = SERIES_POINTS,
                           .ink = INK_SERIES + (unsigned)place % SERIES_INKS,
                           .glyph = glyphs[place % SERIES_INKS]};
}

/* Are the fields told apart by the first letters of their names, in any character set? */
static bool initials_differ(const struct model *model)
{
    for (int k = 0; k < model->quantity_count; k++)
        for (int other = 0; other <= k; other++)
            if (other == k ? *field_name(model, k) & 0x80
                           : *field_name(model, k) == *field_name(model, other))
                return false;
    return true;
}

struct series field_curve_look(const struct model *model, int field)
{
    struct series look = nth_curve_look(field);
    look.ink = field_ink(field);
    look.alternate = field % 2;
    if (initials_differ(model))
        look.tag = (uint32_t)*field_name(model, field);
    return look;
}

struct series field_points_look(int field)
{
    struct series look = nth_points_look(field);
    look.ink = field_ink(field);
    return look;
}

/* What the data file calls a coordinate or a quantity; NULL if that adds nothing to its name. The
 * headings of a wide table name their places, so they count only if they are all the same. */
static const char *heading_of(const struct model *model, enum column_kind kind, int quantity,
                              const char *name)
{
    const struct table *table = model->table;
    const struct use *first = table ? table_find_use(table, kind, quantity) : NULL;
    if (!first || !first->label || !*first->label || string_is(first->label, name))
        return NULL;
    for (const struct use *use = first; use < table->uses + table->use_count; use++)
        if (use->kind == kind && (kind != COLUMN_VALUE || use->quantity == quantity) &&
            !(use->label && string_is(use->label, first->label)))
            return NULL;
    return first->label;
}

struct figure plot_of_fields(const struct model *model, const char *name, field_set fields,
                             const char *before, const char *after)
{
    char *names = fields_names(model, fields);
    struct figure figure = figure_new(name, "%s%.64s%s", before, names, after);
    snprintf(figure.name, sizeof figure.name, "%s %x", name, fields);
    figure.x.low = model->left;
    figure.x.high = model->right;
    const char *across = heading_of(model, COLUMN_X, 0, "x");
    axis_label(&figure.x, across                                      ? across
                          : model->equation.geometry == GEOMETRY_SLAB ? "x"
                                                                      : "radius x");
    free(names);
    return figure;
}

void plot_name_values(struct figure *figure, const struct model *model, int field)
{
    const char *heading = heading_of(model, COLUMN_VALUE, field, field_name(model, field));
    axis_label(&figure->y, heading ? heading : "");
    figure->y.heading = heading != NULL;
}

void plot_against_time(struct figure *figure, const struct model *model)
{
    const struct statement *unit = problem_setting(&model->problem, SETTING_TIME_UNIT);
    const char *heading = heading_of(model, COLUMN_T, 0, "t");
    figure->x =
        (struct axis){.label = "t", .low = curves_start(model), .high = model_end_time(model)};
    if (unit) /* the heading would speak of dates, or of another unit */
        snprintf(figure->x.label, sizeof figure->x.label, "t (%.8s)", unit->value);
    else if (heading)
        axis_label(&figure->x, heading);
}
