#include "plot/fields.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>

const struct series numeric_look = {.ink = INK_NUMERIC, .pinnable = true};
const struct series exact_look = {.ink = INK_EXACT, .stroke = STROKE_DASHED};

/* The least share of an axis on which a curve keeps its shape: two rows of the smallest plot. */
static const double least_share = 0.2;

struct field_groups fields_apart(field_set fields)
{
    struct field_groups groups = {.count = 0};
    for (int k = 0; k < LIMIT_FIELDS; k++)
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
    for (int k = 0; k < model->equation.field_count; k++)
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
    for (int k = 0; k < model->equation.field_count; k++)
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

struct figure plot_of_fields(const struct model *model, const char *name, field_set fields,
                             const char *before, const char *after)
{
    char *names = fields_names(model, fields);
    struct figure figure = figure_new(name, "%s%.64s%s", before, names, after);
    snprintf(figure.name, sizeof figure.name, "%s %x", name, fields);
    figure.x.low = model->left;
    figure.x.high = model->right;
    axis_label(&figure.x, model->equation.geometry == GEOMETRY_SLAB ? "x" : "radius x");
    free(names);
    return figure;
}
