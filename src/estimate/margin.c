#include "estimate/margin.h"

#include "base/memory.h"
#include "expr/interval.h"
#include "expr/sharp.h"

/* An error below this share of the solution's variation meets only a threshold, and only at a crest
 * or a trough: elsewhere the solution passes the same values close by. */
static const double large = 0.02;
/* A spike ignites a bistable F with an exponent of about 0.2, since the linearised spike decays
 * while the true one does not. */
static const double most_exponent = 0.1;
static const double safety_factor = 1.5; /* as on the estimate */
/* The values tried on the way to a large error: a bistable F grows over half of its range. */
enum { TRIALS = 4 };

void margin_init(struct margin *margin, const struct system *system, int field)
{
    const struct expr_pool *pool = &system->model->equation.pool;
    const expr_id source = system->watched[field].source;
    *margin = (struct margin){.system = system, .field = field, .uses = pool->nodes[source].uses};
    if (expr_degree(pool, source, symbol_value(field)) > 1)
        margin->source = encloser_new(pool, source);
    for (int k = 0; k < system->shape.fields; k++) {
        const expr_id rate = system->watched[k].source;
        if (!expr_may_be_sharp(pool, rate, SYMBOL_BIT(symbol_value(field))))
            continue;
        margin->may_be_sharp = true;
        margin->uses |= pool->nodes[rate].uses;
        margin->others[k] = k == field ? NULL : encloser_new(pool, rate);
    }
    if (!margin->source && !margin->may_be_sharp)
        return;
    double **const slots[] = {&margin->low, &margin->high, &margin->exponent, &margin->value};
    margin->block = vector_block(system->mesh.cells + 1, slots, COUNT_OF(slots));
}

void margin_free(struct margin *margin)
{
    encloser_free(margin->source);
    for (int k = 0; k < LIMIT_FIELDS; k++)
        encloser_free(margin->others[k]);
    vector_free(margin->block);
}

void margin_start(struct margin *margin, const struct theta *theta, const double *u)
{
    if (!margin->block)
        return;
    const int nodes = margin->system->mesh.cells + 1;
    if (margin->source)
        encloser_bind(margin->source, theta->value);
    for (int k = 0; k < LIMIT_FIELDS; k++)
        if (margin->others[k])
            encloser_bind(margin->others[k], theta->value);
    doubles_copy(margin->low, u, nodes);
    doubles_copy(margin->high, u, nodes);
    doubles_fill(margin->exponent, 0, nodes);
    margin->any = false;
}

static struct enclosure enclose(const struct margin *self, struct encloser *formula, int node,
                                struct enclosure own)
{
    const struct system *system = self->system;
    struct enclosure variables[SYMBOL_PARAMETER];
    variables[SYMBOL_X] = enclosure_at(system->mesh.x[node]);
    variables[SYMBOL_T] = enclosure_at(system->state.scalar[SYMBOL_T]);
    /* Ends after the last symbol in use. */
    for (int symbol = SYMBOL_U; (self->uses & SYMBOL_STATE) >> symbol; symbol++)
        if (self->uses & SYMBOL_BIT(symbol))
            variables[symbol] = enclosure_at(system->state.array[symbol][node]);
    variables[symbol_value(self->field)] = own;
    return encloser_run(formula, variables);
}

static double source_at(const struct margin *self, int node, double u)
{
    return enclose(self, self->source, node, enclosure_at(u)).low;
}

static const double *values_of(const struct margin *self)
{
    return self->system->state.array[symbol_value(self->field)];
}

static bool was_visited(const struct margin *self, int node, double value)
{
    return value >= self->low[node] && value <= self->high[node];
}

static void add_exponent(struct margin *self, int node, double added, double value)
{
    if (!(added > 0 && isfinite(added)))
        return;
    if (added > 0.1 * self->exponent[node])
        self->value[node] = value;
    self->exponent[node] += added;
    self->any = true;
}

static void try_shift(struct margin *self, double duration, int node, double shift, int trials)
{
    const double u = values_of(self)[node];
    if (was_visited(self, node, u + shift))
        return;
    const double here = self->source ? source_at(self, node, u) : 0;
    for (int trial = 1; trial <= trials && self->source; trial++) {
        const double part = shift * trial / trials;
        const double rate =
            (source_at(self, node, u + part) - here) / part -
            real_max(0, self->system->own_slope[system_offset(self->system, self->field) + node]);
        const double added = rate * duration / trials;
        if (!was_visited(self, node, u + part))
            add_exponent(self, node, added, u + part);
    }
}

/* A threshold in this field may switch on another one. That counts once it could have changed the
 * other by as much as its error. */
static void try_others(struct margin *self, const struct margin_look *look, int node, double shift)
{
    const double u = values_of(self)[node];
    for (int k = 0; k < self->system->shape.fields && !was_visited(self, node, u + shift); k++)
        if (self->others[k]) {
            const double rough =
                enclose(self, self->others[k], node, enclosure_between(u, u + shift)).rough;
            add_exponent(self, node,
                         most_exponent * real_min(2, rough * look->step / look->sizes[k]) *
                             (rough > 0),
                         u + shift);
        }
}

static bool is_extreme(const struct margin *self, const double *u, int node, double direction)
{
    return (node == self->system->shape.first[self->field] ||
            direction * (u[node] - u[node - 1]) > 0) &&
           (node == self->system->shape.last[self->field] ||
            direction * (u[node] - u[node + 1]) >= 0);
}

void margin_note(struct margin *margin, const struct margin_look *look)
{
    if (!margin->block)
        return;
    const int first = margin->system->shape.first[margin->field],
              last = margin->system->shape.last[margin->field];
    const double *u = values_of(margin);
    double *restrict low = margin->low, *restrict high = margin->high;
    for (int i = first; i <= last; i++) {
        low[i] = real_min(low[i], u[i]);
        high[i] = real_max(high[i], u[i]);
    }
    for (int i = first; margin->any && i <= last; i++)
        if (was_visited(margin, i, margin->value[i]))
            margin->exponent[i] = 0;

    const double limit = large * look->variation;
    for (int i = first; (margin->may_be_sharp || safety_factor * look->size > limit) && i <= last;
         i++) {
        const double shift = -safety_factor * look->error[i];
        if (fabs(shift) <= 1e-9 * fabs(u[i])) /* F's rounding would pass for growth */
            continue;
        const bool extreme = margin->may_be_sharp && is_extreme(margin, u, i, shift);
        if (extreme || fabs(shift) > limit)
            try_shift(margin, look->step, i, shift, fabs(shift) > limit ? TRIALS : 1);
        if (extreme)
            try_others(margin, look, i, shift);
    }
    const int node = int_clamp(look->unseen_node, first, last);
    if (fabs(look->unseen) > real_max(limit, 1e-9 * fabs(u[node])))
        try_shift(margin, look->unseen_for, node, look->unseen, TRIALS);
}

bool margin_breached(const struct margin *margin, struct failure *where)
{
    const struct system *system = margin->system;
    for (int i = 0; margin->any && i <= system->mesh.cells; i++)
        if (margin->exponent[i] > most_exponent) {
            *where = (struct failure){NAN, system->mesh.x[i], margin->value[i], EXPR_NONE,
                                      margin->field};
            return true;
        }
    return false;
}
