/* What the figures of a problem's fields share. */
#pragma once

#include "plot/figure.h"
#include "solve/study.h"

/* ALL_FIELDS is also what model_field gives for a name that is none. */
enum { ALL_TIMES = -1, ALL_FIELDS = -1 };

/* A bit for each of a model's fields, and after them for each of its measures. */
typedef unsigned field_set;
#define FIELD_BIT(field) (1U << (field))

static inline field_set fields_all(const struct model *model)
{
    return FIELD_BIT(model->equation.field_count) - 1;
}

/* The fields and the measures that are observed: all that has a plot. */
field_set fields_drawn(const struct model *model);
field_set fields_observed(const struct model *model);
/* Those whose data are drawn against t. */
field_set fields_traced(const struct model *model);

/* Those that have a curve along x. */
static inline field_set fields_along_x(const struct model *model)
{
    return fields_all(model) | (fields_observed(model) & ~fields_traced(model));
}

static inline bool fields_are_several(field_set fields)
{
    return (fields & (fields - 1)) != 0;
}

static inline int fields_first(field_set fields)
{
    return __builtin_ctz(fields);
}

static inline const char *field_name(const struct model *model, int field)
{
    return model->quantities[field].name;
}

/* Fields, shared out among figures. */
struct field_groups {
    field_set sets[LIMIT_QUANTITIES];
    int count;
};

struct field_groups fields_apart(field_set fields);
/* Together wherever each keeps its shape on a common axis. `ranges` has an entry for each field. */
struct field_groups fields_by_scale(field_set fields, const struct extent *ranges);

/* "n, c"; free it. */
char *fields_names(const struct model *model, field_set fields);

extern const struct series numeric_look, exact_look;

/* A field among others has an ink, a letter on its curve and a glyph for its points. */
enum ink field_ink(int field);
struct series field_curve_look(const struct model *model, int field);
struct series field_points_look(int field);
/* Likewise one of several times or positions. */
struct series nth_curve_look(int place);
struct series nth_points_look(int place);

/* An empty figure over the domain, with the fields' names in its title. Curves pinned in it show
 * only where the same fields do. */
struct figure plot_of_fields(const struct model *model, const char *name, field_set fields,
                             const char *before, const char *after);

/* Labels the upright axis with the heading of the field's column, if it has one. */
void plot_name_values(struct figure *figure, const struct model *model, int field);
/* Turns such a figure into one against t. */
void plot_against_time(struct figure *figure, const struct model *model);

static inline double snapshot_time(const struct study *study, int snapshot)
{
    return study->model->observations.times[study->snapshots[snapshot].time_index];
}

/* A field's part of one of a snapshot's vectors. */
static inline const double *snapshot_field(const struct study *study, const double *all, int field)
{
    return all + field * (study->solution.cells + 1);
}
