#include "scheme/crossing.h"

#include "base/memory.h"
#include "expr/interval.h"
#include "expr/sharp.h"
#include "scheme/system.h"

#include <float.h>

/* A crossing's error, as a share of height / cells², which is about the mesh's own. Every node
 * may cross, and some many times. */
static const double share_of_spatial = 1e-4;
/* A node that is slower than this, beside the feature, is taken to be held by its neighbours. */
static const double least_slowing = 1e-4;
/* Of the height, over the whole solve: what rounding does anyway. */
static const double negligible = 1e-14;
/* A feature is hidden if its enclosure is this many times what the step's two ends show. An
 * enclosure overstates a plain jump too, where a symbol occurs twice. */
static const double hidden_factor = 3;
/* Of the time: a hundred times the step at which the steppers give up. */
static const double shortest_step = 1e-11;
/* A multistep formula remembers a jump for about this many steps. */
static const double unreported_steps = 6;
/* A node that stood exactly still before a jump would multiply its error without limit. */
static const double most_gain = 1e8;

/* One passage under review. */
struct review {
    struct crossings *self;
    const struct passage *passage;
    double from, to; /* inside the window */
    double duration;
    bool has_slope, found, last_resort;
    /* For the lookout in hand. `weight` turns its formula's value into a speed of its field. */
    const struct lookout *lookout;
    double weight, floor, tolerance;
    struct enclosure variables[SYMBOL_PARAMETER];
};

/* Needed if a function sees the state, or sees time together with x where that varies. */
static void post(struct crossings *self, struct lookout lookout)
{
    const struct expr_pool *pool = &self->system->model->equation.pool;
    if (lookout.id == EXPR_NONE)
        return;
    const symbol_set others = SYMBOL_STATE | (lookout.at_end ? 0 : SYMBOL_BIT(SYMBOL_X));
    bool *reached = expr_reachable(pool, &lookout.id, 1);
    bool needed = false;
    for (expr_id id = 0; id <= lookout.id; id++)
        needed |= reached[id] && pool->nodes[id].uses & others &&
                  expr_can_sharpen(pool, id, SYMBOL_STATE | SYMBOL_BIT(SYMBOL_T));
    free(reached);
    if (!needed)
        return;
    const symbol_set uses = pool->nodes[lookout.id].uses | SYMBOL_BIT(symbol_value(lookout.field));
    for (int symbol = SYMBOL_U; symbol < SYMBOL_PARAMETER; symbol++)
        if (uses & SYMBOL_BIT(symbol))
            lookout.symbols[lookout.symbol_count++] = symbol;
    lookout.encloser = encloser_new(pool, lookout.id);
    self->uses |= uses & SYMBOL_STATE;
    self->lookouts = RESIZE(struct lookout, self->lookouts, self->lookout_count + 1);
    self->lookouts[self->lookout_count++] = lookout;
}

struct crossings *crossings_new(struct system *system)
{
    struct crossings *self = NEW(struct crossings, 1);
    self->system = system;
    for (int k = 0; k < system->shape.fields; k++) {
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            post(self, (struct lookout){.id = system->watched[k].end_slope[side],
                                        .field = k,
                                        .first = system_end_node(system, side),
                                        .last = system_end_node(system, side),
                                        .at_end = true});
        post(self, (struct lookout){.id = system->watched[k].source,
                                    .field = k,
                                    .first = system->shape.first[k],
                                    .last = system->shape.last[k]});
    }
    if (self->lookout_count == 0) {
        free(self);
        return NULL;
    }
    double **const states[] = {&self->gain, &self->error, &self->slope, &self->new_gain,
                               &self->new_error};
    double **symbols[3 * SYMBOL_PARAMETER];
    int count = 0;
    for (int symbol = SYMBOL_U; symbol < SYMBOL_PARAMETER; symbol++)
        if (self->uses & SYMBOL_BIT(symbol)) {
            symbols[count++] = &self->before[symbol];
            symbols[count++] = &self->after[symbol];
            symbols[count++] = &self->far[symbol];
        }
    self->block = vector_block(system->length, states, COUNT_OF(states));
    self->symbol_block = vector_block(system->mesh.cells + 1, symbols, count);
    return self;
}

void crossings_free(struct crossings *crossings)
{
    if (!crossings)
        return;
    for (int n = 0; n < crossings->lookout_count; n++)
        encloser_free(crossings->lookouts[n].encloser);
    vector_free(crossings->block);
    vector_free(crossings->symbol_block);
    free(crossings->lookouts);
    free(crossings);
}

void crossings_collected(struct crossings *crossings)
{
    doubles_fill(crossings->gain, 1, crossings->system->length);
    doubles_fill(crossings->error, 0, crossings->system->length);
    crossings->any = crossings->slid = false;
}

void crossings_bind(struct crossings *crossings, const struct theta *theta)
{
    for (int n = 0; n < crossings->lookout_count; n++)
        encloser_bind(crossings->lookouts[n].encloser, theta->value);
    crossings->unresolved.term = EXPR_NONE;
    crossings_collected(crossings);
}

static void take_symbols(const struct crossings *self, double time, const double *u,
                         double *const *out)
{
    struct system *system = self->system;
    if (self->uses & ~SYMBOL_VALUES)
        system_expose(system, time, u);
    for (int symbol = SYMBOL_U; symbol < SYMBOL_RATE; symbol++)
        if (out[symbol])
            doubles_copy(out[symbol],
                         SYMBOL_BIT(symbol) & SYMBOL_VALUES
                             ? u + system_offset(system, symbol_field(symbol))
                             : system->state.array[symbol],
                         system->mesh.cells + 1);
}

void crossings_restart(struct crossings *crossings, double time, const double *u)
{
    crossings->time = time;
    take_symbols(crossings, time, u, crossings->before);
}

/* The formula over the paths of some nodes. A swing counts double: steps need not be alike, and
 * they must do better than see a feature. */
static struct enclosure over_paths(struct review *review, int first, int last)
{
    const struct lookout *lookout = review->lookout;
    const double *x = review->self->system->mesh.x, share = 2.0 / review->passage->steps;
    review->variables[SYMBOL_X] = enclosure_over(x[first], x[last], 0);
    review->variables[SYMBOL_T] =
        enclosure_over(review->from, review->to, share * (review->to - review->from));
    for (int n = 0; n < lookout->symbol_count; n++) {
        const double *before = review->self->before[lookout->symbols[n]],
                     *far = review->self->far[lookout->symbols[n]];
        double low = before[first], high = low, swing = 0;
        for (int i = first; i <= last; i++) {
            low = real_min(low, real_min(before[i], far[i]));
            high = real_max(high, real_max(before[i], far[i]));
            swing = real_max(swing, fabs(far[i] - before[i]));
        }
        review->variables[lookout->symbols[n]] = enclosure_over(low, high, share * swing);
    }
    return encloser_run(lookout->encloser, review->variables);
}

/* With the field's own value from `own`, and the other symbols from `others`. */
static double value_at(struct review *review, int node, double t, double *const *own,
                       double *const *others)
{
    const struct lookout *lookout = review->lookout;
    review->variables[SYMBOL_X] = enclosure_at(review->self->system->mesh.x[node]);
    review->variables[SYMBOL_T] = enclosure_at(t);
    for (int n = 0; n < lookout->symbol_count; n++) {
        const int symbol = lookout->symbols[n];
        review->variables[symbol] =
            enclosure_at((symbol == symbol_value(lookout->field) ? own : others)[symbol][node]);
    }
    return encloser_run(lookout->encloser, review->variables).low;
}

static double speed_after(struct review *review, int node)
{
    struct crossings *self = review->self;
    if (!review->has_slope)
        system_slope(self->system, review->passage->to, review->passage->after, self->slope);
    review->has_slope = true;
    return self->slope[system_offset(self->system, review->lookout->field) + node];
}

static double moved_by(const struct review *review, int node)
{
    const int symbol = symbol_value(review->lookout->field);
    return review->self->far[symbol][node] - review->self->before[symbol][node];
}

static void charge(struct review *review, int node, double gain, double error)
{
    struct crossings *self = review->self;
    const int at = system_offset(self->system, review->lookout->field) + node;
    if (!review->found) {
        doubles_fill(self->new_gain, 1, self->system->length);
        doubles_fill(self->new_error, 0, self->system->length);
    }
    review->found = true;
    self->new_gain[at] *= gain;
    self->new_error[at] += error;
}

/* The ratio of a node's speeds after and before a jump; 0 if the far side turns it back. */
static double gain_at(struct review *review, int node)
{
    const struct crossings *self = review->self;
    const double earlier = value_at(review, node, review->to, self->before, self->after);
    const double at_far = value_at(review, node, review->to, self->far, self->after);
    if (at_far == earlier)
        return 1;
    const double now = value_at(review, node, review->to, self->after, self->after);
    const double speed = speed_after(review, node);
    if ((speed + review->weight * (at_far - now)) * moved_by(review, node) <= 0)
        return 0;
    return real_min(most_gain, fabs(speed / (speed - review->weight * (now - earlier))));
}

/* Where a feature all but stops a node, an error there grows when the node speeds up again. */
static double tolerance_at(struct review *review, int node, double rough)
{
    if (rough * review->duration < least_slowing * review->tolerance)
        return review->tolerance;
    return review->tolerance *
           real_clamp(fabs(speed_after(review, node)) / rough, least_slowing, 1);
}

static bool judge_node(struct review *review, int node, struct enclosure along)
{
    struct crossings *self = review->self;
    const int field = review->lookout->field;
    const double rough = fabs(review->weight) * along.rough, error = rough * review->duration;
    const double seen = value_at(review, node, review->to, self->far, self->far) -
                        value_at(review, node, review->from, self->before, self->before);
    /* One that is weak beside the node's speed cannot stall it, so `error` bounds what it does. */
    const bool hidden = along.rough > hidden_factor * fabs(seen) &&
                        2 * error > fabs(moved_by(review, node)) &&
                        rough * model_end_time(self->system->model) > review->tolerance;
    const double gain = along.switches && review->passage->steps == 1 ? gain_at(review, node) : 1;
    /* A node that is turned back slides along the switch, which no shorter step would end. */
    const bool large =
        review->passage->slope && gain > 0 && error > tolerance_at(review, node, rough);
    if ((hidden || large) && !review->last_resort)
        return false;
    if (hidden)
        self->unresolved =
            (struct failure){review->to, self->system->mesh.x[node],
                             self->after[symbol_value(field)][node], review->lookout->id, field};
    /* The steps just before may have erred, and the transport equation not have heard of it yet. */
    const double *tolerances = review->passage->tolerances;
    const double unreported = unreported_steps * (DBL_EPSILON * self->system->heights[field] +
                                                  (tolerances ? tolerances[field] : 0));
    charge(review, node, gain, (isfinite(error) ? error : 0) + real_max(0, gain - 1) * unreported);
    return true;
}

static bool judge_nodes(struct review *review, int first, int last)
{
    const struct enclosure along = over_paths(review, first, last);
    if (fabs(review->weight) * along.rough <= review->floor)
        return true;
    if (first == last)
        return judge_node(review, first, along);
    const int middle = (first + last) / 2;
    return judge_nodes(review, first, middle) && judge_nodes(review, middle + 1, last);
}

static bool judge_lookout(struct review *review, const struct lookout *lookout)
{
    const struct system *system = review->self->system;
    const struct mesh *mesh = &system->mesh;
    const int k = lookout->field, node = lookout->first;
    const double height =
        real_max(system->heights[k], system_norm(system, k, review->passage->after));
    review->lookout = lookout;
    review->floor = negligible * height / model_end_time(system->model);
    review->tolerance = share_of_spatial * height / mesh->cells / mesh->cells;
    review->weight = !lookout->at_end
                         ? 1
                         : (node ? 2 : -2) * system->diffusivity[system_offset(system, k) + node] /
                               mesh->pieces[node ? mesh->piece_count - 1 : 0].h;
    return judge_nodes(review, lookout->first, lookout->last);
}

static void find_far_ends(const struct crossings *self, const struct passage *passage)
{
    const struct system *system = self->system;
    const double step = (passage->to - self->time) / passage->steps;
    for (int symbol = SYMBOL_U; symbol < SYMBOL_RATE; symbol++) {
        double *far = self->far[symbol];
        if (!far)
            continue;
        doubles_copy(far, self->after[symbol], system->mesh.cells + 1);
        if (!passage->slope || !(SYMBOL_BIT(symbol) & SYMBOL_VALUES))
            continue;
        const int k = symbol_field(symbol);
        const double *before = self->before[symbol],
                     *slope = passage->slope + system_offset(system, k);
        const double *last_start = passage->steps == 1 ? before : self->after[symbol];
        for (int i = system->shape.first[k]; i <= system->shape.last[k]; i++) {
            const double tried = last_start[i] + step * slope[i];
            far[i] = (tried - far[i]) * (far[i] - before[i]) >= 0 ? tried : far[i];
        }
    }
}

bool crossings_allow(struct crossings *crossings, const struct passage *passage)
{
    const struct system *system = crossings->system;
    struct review review; /* its variables are set as they are needed */
    review.self = crossings;
    review.passage = passage;
    review.from = system_time(system, crossings->time);
    review.to = system_time(system, passage->to);
    review.duration = passage->to - crossings->time;
    review.last_resort = review.duration < shortest_step * system->window.high;
    review.has_slope = review.found = false;
    take_symbols(crossings, passage->to, passage->after, crossings->after);
    find_far_ends(crossings, passage);
    for (int n = 0; n < crossings->lookout_count; n++)
        if (!judge_lookout(&review, &crossings->lookouts[n]))
            return false;
    for (int i = 0; review.found && i < system->length; i++) {
        crossings->slid |= crossings->new_gain[i] == 0;
        crossings->gain[i] *= crossings->new_gain[i];
        crossings->error[i] =
            crossings->new_gain[i] * crossings->error[i] + crossings->new_error[i];
    }
    crossings->any |= review.found;
    crossings->time = passage->to;
    for (int symbol = SYMBOL_U; symbol < SYMBOL_RATE; symbol++) {
        double *old = crossings->before[symbol];
        crossings->before[symbol] = crossings->after[symbol];
        crossings->after[symbol] = old;
    }
    return true;
}
