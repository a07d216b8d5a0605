#include "solve/gauge.h"

#include "base/memory.h"
#include "expr/machine.h"
#include "expr/sharp.h"
#include "solve/integral.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

struct formula {
    struct machine *machine; /* NULL for a limit that is not given */
    struct encloser *encloser;
    int symbols[2 * LIMIT_FIELDS], symbol_count; /* of the fields */
    bool sharp_in_x, sharp_in_fields;
    symbol_set needs;
};

enum { OF, FROM, TO, PARTS };

struct gauge {
    struct integrand integrand;
    const struct formula *integrated;
    const struct model *model;
    const struct measures *measures;
    struct formula formulas[LIMIT_MEASURES + PARTS * LIMIT_REDUCTIONS]; /* the measures first */
    int formula_count;
    struct sensor *sensor;
    symbol_set reduced; /* at this time; they are in the two below */
    struct machine_input values;
    struct enclosure ranges[SYMBOL_PARAMETER];
    struct partition partition;
};

static void add_formula(struct gauge *self, expr_id id)
{
    const struct expr_pool *pool = &self->model->equation.pool;
    struct formula *formula = &self->formulas[self->formula_count++];
    if (id == EXPR_NONE)
        return;
    *formula = (struct formula){.machine = machine_new(pool, id, 0, isa_best()),
                                .encloser = encloser_new(pool, id),
                                .sharp_in_x = expr_may_be_sharp(pool, id, SYMBOL_BIT(SYMBOL_X)),
                                .sharp_in_fields = expr_may_be_sharp(pool, id, SYMBOL_FIELDS),
                                .needs = measures_uses(self->measures, pool, id)};
    for (int symbol = SYMBOL_U; symbol < SYMBOL_TERM; symbol++)
        if (expr_uses(pool, id, symbol))
            formula->symbols[formula->symbol_count++] = symbol;
}

static void set_symbol(struct gauge *self, int symbol, struct sensed sensed)
{
    self->values.scalar[symbol] = sensed.value;
    self->ranges[symbol] =
        enclosure_over(sensed.value - sensed.error, sensed.value + sensed.error, 0);
}

static struct sensed sample(struct gauge *self, const struct formula *formula, double x)
{
    x = self->sensor ? sensor_place(self->sensor, x) : x;
    set_symbol(self, SYMBOL_X, (struct sensed){x, 0});
    for (int n = 0; n < formula->symbol_count; n++)
        set_symbol(self, formula->symbols[n], sensor_read(self->sensor, formula->symbols[n], x));
    const double value = machine_value(formula->machine, &self->values);
    if (self->sensor && !self->sensor->along)
        return (struct sensed){value, 0};
    const struct enclosure range = encloser_run(formula->encloser, self->ranges);
    return (struct sensed){value, real_max(range.high - value, value - range.low) +
                                      16 * DBL_EPSILON * fabs(value)};
}

static struct sensed sample_integrand(struct integrand *integrand, double x)
{
    struct gauge *self = (struct gauge *)integrand;
    return sample(self, self->integrated, x);
}

static struct enclosure enclose_integrand(struct probe *probe, double from, double to)
{
    struct gauge *self = (struct gauge *)probe;
    const struct formula *formula = self->integrated;
    const bool with_error = self->integrand.with_error;
    struct enclosure ranges[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = enclosure_between(from, to), [SYMBOL_T] = self->ranges[SYMBOL_T]};
    for (int symbol = SYMBOL_REDUCED; symbol < SYMBOL_PARAMETER; symbol++)
        ranges[symbol] =
            with_error ? self->ranges[symbol] : enclosure_at(self->values.scalar[symbol]);
    for (int n = 0; n < formula->symbol_count; n++)
        ranges[formula->symbols[n]] =
            sensor_enclose(self->sensor, formula->symbols[n], from, to, with_error);
    return encloser_run(formula->encloser, ranges);
}

struct gauge *gauge_new(const struct model *model, enum basis basis)
{
    const struct measures *measures = &model->measures[basis];
    if (measures->count == 0)
        return NULL;
    struct gauge *self = NEW(struct gauge, 1);
    self->integrand = (struct integrand){.probe = {enclose_integrand},
                                         .sample = sample_integrand,
                                         .geometry = model->equation.geometry};
    self->model = model;
    self->measures = measures;
    for (int n = 0; n < measures->count; n++)
        add_formula(self, measures->formulas[n]);
    for (int j = 0; j < measures->reduction_count; j++) {
        add_formula(self, measures->reductions[j].of);
        add_formula(self, measures->reductions[j].from);
        add_formula(self, measures->reductions[j].to);
    }
    return self;
}

void gauge_free(struct gauge *gauge)
{
    if (!gauge)
        return;
    for (int n = 0; n < gauge->formula_count; n++) {
        machine_free(gauge->formulas[n].machine);
        encloser_free(gauge->formulas[n].encloser);
    }
    partition_free(&gauge->partition);
    free(gauge);
}

void gauge_bind(struct gauge *gauge, const struct theta *theta)
{
    for (int n = 0; gauge && n < gauge->formula_count; n++)
        if (gauge->formulas[n].machine) {
            machine_bind(gauge->formulas[n].machine, theta->value);
            encloser_bind(gauge->formulas[n].encloser, theta->value);
        }
}

void gauge_begin(struct gauge *gauge, double t, struct sensor *sensor)
{
    if (!gauge)
        return;
    set_symbol(gauge, SYMBOL_T, (struct sensed){t, 0});
    gauge->reduced = 0;
    gauge->sensor = sensor;
    gauge->integrand.mesh = sensor ? &sensor->meshes.fine->system->mesh : NULL;
    gauge->integrand.has_error = sensor && sensor->along;
}

/* NaN if it is outside the domain. */
static double place_of(struct gauge *self, const struct formula *limit, double otherwise)
{
    const struct model *model = self->model;
    const double x = limit->machine ? machine_value(limit->machine, &self->values) : otherwise;
    return model_covers(model, x) ? real_clamp(x, model->left, model->right) : NAN;
}

static struct sensed reduce(struct gauge *self, int j)
{
    const struct model *model = self->model;
    const struct formula *parts = &self->formulas[self->measures->count + PARTS * j];
    const enum reduction_kind kind = self->measures->reductions[j].kind;
    const double from = place_of(self, &parts[FROM], model->left),
                 to = place_of(self, &parts[TO], model->right);
    if (isnan(from + to))
        return (struct sensed){NAN, 0};
    if (kind == REDUCE_AT || (kind == REDUCE_MEAN && from == to))
        return sample(self, &parts[OF], from);
    self->integrated = &parts[OF];
    self->integrand.sharp_in_x = parts[OF].sharp_in_x;
    self->integrand.sharp_in_fields =
        parts[OF].sharp_in_fields || (parts[OF].sharp_in_x && parts[OF].needs & SYMBOL_REDUCTIONS);
    const struct sensed sum =
        integral_of(&self->integrand, fmin(from, to), fmax(from, to), &self->partition);
    const int power = (int)model->equation.geometry + 1;
    const double scale = kind == REDUCE_MEAN ? power / fabs(pow(to, power) - pow(from, power))
                                             : copysign(1, to - from);
    return (struct sensed){scale * sum.value, fabs(scale) * sum.error};
}

struct sensed gauge_read(struct gauge *gauge, int quantity, double x)
{
    const struct formula *formula = &gauge->formulas[quantity - gauge->model->equation.field_count];
    for (int j = 0; j < gauge->measures->reduction_count; j++) {
        const symbol_set bit = SYMBOL_BIT(SYMBOL_REDUCED + j);
        if (!(formula->needs & ~gauge->reduced & bit))
            continue;
        const struct sensed sensed = reduce(gauge, j);
        if (isnan(sensed.value)) /* a comparison would hide it */
            return sensed;
        set_symbol(gauge, SYMBOL_REDUCED + j, sensed);
        gauge->reduced |= bit;
    }
    return sample(gauge, formula, x);
}
