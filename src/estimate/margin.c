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
    if (expr_degree(pool, source, symbol_value(field)) <= 1)
        return;
    margin->source = encloser_new(pool, source);
    margin->may_be_sharp = expr_may_be_sharp(pool, source, SYMBOL_BIT(symbol_value(field)));
    double **const slots[] = {&margin->low, &margin->high, &margin->exponent, &margin->value};
    margin->block = vector_block(system->mesh.cells + 1, slots, COUNT_OF(slots));
}

void margin_free(struct margin *margin)
{
    encloser_free(margin->source);
    vector_free(margin->block);
}

void margin_start(struct margin *margin, const struct theta *theta, const double *u)
{
    if (!margin->source)
        return;
    const int nodes = margin->system->mesh.cells + 1;
    encloser_bind(margin->source, theta->value);
    doubles_copy(margin->low, u, nodes);
    doubles_copy(margin->high, u, nodes);
    doubles_fill(margin->exponent, 0, nodes);
    margin->any = false;
}

static double source_at(const struct margin *self, int node, double u)
{
    const struct system *system = self->system;
    struct enclosure variables[SYMBOL_PARAMETER];
    variables[SYMBOL_X] = enclosure_at(system->mesh.x[node]);
    variables[SYMBOL_T] = enclosure_at(system->state.scalar[SYMBOL_T]);
    for (int symbol = SYMBOL_U; self->uses & SYMBOL_STATE & ~(SYMBOL_BIT(symbol) - 1); symbol++)
        if (self->uses & SYMBOL_BIT(symbol))
            variables[symbol] = enclosure_at(system->state.array[symbol][node]);
    variables[symbol_value(self->field)] = enclosure_at(u);
    return encloser_run(self->source, variables).low;
}

static const double *values_of(const struct margin *self)
{
    return self->system->state.array[symbol_value(self->field)];
}

static bool was_visited(const struct margin *self, int node, double value)
{
    return value >= self->low[node] && value <= self->high[node];
}

static void try_shift(struct margin *self, double duration, int node, double shift, int trials)
{
    const double u = values_of(self)[node];
    if (was_visited(self, node, u + shift))
        return;
    const double here = source_at(self, node, u);
    for (int trial = 1; trial <= trials; trial++) {
        const double part = shift * trial / trials;
        const double rate =
            (source_at(self, node, u + part) - here) / part -
            real_max(0, self->system->own_slope[system_offset(self->system, self->field) + node]);
        const double added = rate * duration / trials;
        if (!(added > 0 && isfinite(added)) || was_visited(self, node, u + part))
            continue;
        if (added > 0.1 * self->exponent[node])
            self->value[node] = u + part;
        self->exponent[node] += added;
        self->any = true;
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
    if (!margin->source)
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
        if (fabs(shift) > limit)
            try_shift(margin, look->step, i, shift, TRIALS);
        else if (margin->may_be_sharp && is_extreme(margin, u, i, shift))
            try_shift(margin, look->step, i, shift, 1);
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
