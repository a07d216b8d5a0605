#include "scheme/crossing.h"

#include "base/memory.h"
#include "expr/interval.h"
#include "expr/sharp.h"
#include "scheme/system.h"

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
/* A node that stood exactly still before a jump would multiply its error without limit. */
static const double most_gain = 1e8;

static const symbol_set state_symbols = SYMBOL_BIT(SYMBOL_U) | SYMBOL_BIT(SYMBOL_UX);

/* One passage under review. */
struct review {
    struct crossings *self;
    const struct passage *passage;
    double from, to; /* inside the window */
    double duration, floor, tolerance;
    bool has_slope, found, last_resort;
};

/* Does a function see time together with u, or with x where that varies? */
static struct encloser *watch(const struct expr_pool *pool, expr_id root, symbol_set others)
{
    bool *reached = expr_reachable(pool, &root, 1);
    bool needed = false;
    for (expr_id id = 0; id <= root; id++)
        needed |= reached[id] && pool->nodes[id].uses & others &&
                  expr_can_sharpen(pool, id, state_symbols | SYMBOL_BIT(SYMBOL_T));
    free(reached);
    return needed ? encloser_new(pool, root) : NULL;
}

struct crossings *crossings_new(struct system *system)
{
    const struct equation *equation = &system->model->equation;
    const struct expr_pool *pool = &equation->pool;
    struct crossings own = {
        .system = system,
        .source =
            watch(pool, system->model->semilinear.reaction, state_symbols | SYMBOL_BIT(SYMBOL_X)),
        .ends = {watch(pool, system->model->semilinear.ends[SIDE_LEFT].value, state_symbols),
                 watch(pool, system->model->semilinear.ends[SIDE_RIGHT].value, state_symbols)}};
    if (!own.source && !own.ends[SIDE_LEFT] && !own.ends[SIDE_RIGHT])
        return NULL;
    double **const slots[] = {&own.before, &own.gain,     &own.error,    &own.slope,
                              &own.far,    &own.new_gain, &own.new_error};
    own.block = vector_block(system->stencil.cells + 1, slots, COUNT_OF(slots));
    struct crossings *self = NEW(struct crossings, 1);
    *self = own;
    return self;
}

void crossings_free(struct crossings *crossings)
{
    if (!crossings)
        return;
    encloser_free(crossings->source);
    encloser_free(crossings->ends[SIDE_LEFT]);
    encloser_free(crossings->ends[SIDE_RIGHT]);
    vector_free(crossings->block);
    free(crossings);
}

void crossings_collected(struct crossings *crossings)
{
    const int nodes = crossings->system->stencil.cells + 1;
    doubles_fill(crossings->gain, 1, nodes);
    doubles_fill(crossings->error, 0, nodes);
    crossings->any = crossings->slid = false;
}

void crossings_bind(struct crossings *crossings, const struct theta *theta)
{
    struct encloser *const all[] = {crossings->source, crossings->ends[0], crossings->ends[1]};
    for (int i = 0; i < COUNT_OF(all); i++)
        if (all[i])
            encloser_bind(all[i], theta->value);
    crossings->unresolved.term = EXPR_NONE;
    crossings_collected(crossings);
}

void crossings_restart(struct crossings *crossings, double time, const double *u)
{
    crossings->time = time;
    doubles_copy(crossings->before - 1, u - 1, crossings->system->stencil.cells + 3);
}

static void widen(struct enclosure *range, double before, double after)
{
    range->low = real_min(range->low, real_min(before, after));
    range->high = real_max(range->high, real_max(before, after));
    range->swing = real_max(range->swing, fabs(after - before));
}

static double slope_at(const struct system *system, const double *u, int node)
{
    return (u[node + 1] - u[node - 1]) * (0.5 / system->stencil.h);
}

/* The formula over the paths of some nodes. A swing counts double: steps need not be alike, and
 * they must do better than see a feature. */
static struct enclosure over_paths(const struct review *review, struct encloser *formula, int first,
                                   int last)
{
    const struct system *system = review->self->system;
    const double *before = review->self->before, *after = review->passage->after;
    struct enclosure variables[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = enclosure_over(system->x[first], system->x[last], 0),
        [SYMBOL_T] = enclosure_between(review->from, review->to),
        [SYMBOL_U] = enclosure_at(before[first]),
        [SYMBOL_UX] = enclosure_at(slope_at(system, before, first))};
    for (int i = first; i <= last; i++)
        widen(&variables[SYMBOL_U], before[i], review->self->far[i]);
    for (int i = first; system->by_ux && i <= last; i++)
        widen(&variables[SYMBOL_UX], slope_at(system, before, i), slope_at(system, after, i));
    for (int symbol = SYMBOL_T; symbol <= SYMBOL_UX; symbol++)
        variables[symbol].swing *= 2.0 / review->passage->steps;
    return encloser_run(formula, variables);
}

static double value_at(const struct system *system, struct encloser *formula, int node, double t,
                       double u, const double *slopes_of)
{
    const struct enclosure variables[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = enclosure_at(system->x[node]),
        [SYMBOL_T] = enclosure_at(t),
        [SYMBOL_U] = enclosure_at(u),
        [SYMBOL_UX] = enclosure_at(slope_at(system, slopes_of, node))};
    return encloser_run(formula, variables).low;
}

static double speed_after(struct review *review, int node)
{
    struct crossings *self = review->self;
    if (!review->has_slope)
        system_slope(self->system, review->passage->to, review->passage->after, self->slope);
    review->has_slope = true;
    return self->slope[node];
}

static void charge(struct review *review, int node, double gain, double error)
{
    struct crossings *self = review->self;
    if (!review->found) {
        doubles_fill(self->new_gain, 1, self->system->stencil.cells + 1);
        doubles_fill(self->new_error, 0, self->system->stencil.cells + 1);
    }
    review->found = true;
    self->new_gain[node] *= gain;
    self->new_error[node] += error;
}

/* A formula that is rough along one node's path; `weight` turns its value into a speed of u. */
struct encounter {
    struct encloser *formula;
    expr_id id;
    double weight;
};

/* The ratio of a node's speeds after and before a jump; 0 if the far side turns it back. */
static double gain_at(struct review *review, const struct encounter *met, int node, double at_far)
{
    const struct crossings *self = review->self;
    const double *after = review->passage->after;
    const double now = value_at(self->system, met->formula, node, review->to, after[node], after);
    const double earlier =
        value_at(self->system, met->formula, node, review->to, self->before[node], after);
    if (at_far == earlier)
        return 1;
    const double speed = speed_after(review, node);
    if ((speed + met->weight * (at_far - now)) * (self->far[node] - self->before[node]) <= 0)
        return 0;
    return real_min(most_gain, fabs(speed / (speed - met->weight * (now - earlier))));
}

/* Where a feature all but stops a node, an error there is enlarged when the node speeds up again.
 */
static double tolerance_at(struct review *review, int node, double rough)
{
    if (rough * review->duration < least_slowing * review->tolerance)
        return review->tolerance;
    return review->tolerance *
           real_clamp(fabs(speed_after(review, node)) / rough, least_slowing, 1);
}

static bool judge_node(struct review *review, const struct encounter *met, int node,
                       struct enclosure along)
{
    const struct system *system = review->self->system;
    const double *before = review->self->before, *after = review->passage->after;
    const double far = review->self->far[node], moved = far - before[node];
    const double rough = fabs(met->weight) * along.rough, error = rough * review->duration;
    const double last = value_at(system, met->formula, node, review->to, far, after);
    const double seen =
        last - value_at(system, met->formula, node, review->from, before[node], before);
    /* One that is weak beside the node's speed cannot stall it, so `error` bounds what it does. */
    const bool hidden = along.rough > hidden_factor * fabs(seen) && 2 * error > fabs(moved) &&
                        rough * model_end_time(system->model) > review->tolerance;
    const double gain =
        along.switches && review->passage->steps == 1 ? gain_at(review, met, node, last) : 1;
    /* A node that is turned back slides along the switch, which no shorter step would end. */
    const bool large =
        review->passage->slope && gain > 0 && error > tolerance_at(review, node, rough);
    if ((hidden || large) && !review->last_resort)
        return false;
    if (hidden)
        review->self->unresolved =
            (struct failure){review->to, system->x[node], after[node], met->id};
    charge(review, node, gain, isfinite(error) ? error : 0);
    return true;
}

static bool judge_nodes(struct review *review, const struct encounter *met, int first, int last)
{
    const struct enclosure along = over_paths(review, met->formula, first, last);
    if (fabs(met->weight) * along.rough <= review->floor)
        return true;
    if (first == last)
        return judge_node(review, met, first, along);
    const int middle = (first + last) / 2;
    return judge_nodes(review, met, first, middle) && judge_nodes(review, met, middle + 1, last);
}

static bool judge_formulas(struct review *review)
{
    const struct crossings *self = review->self;
    const struct system *system = self->system;
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const int node = side == SIDE_LEFT ? 0 : system->stencil.cells;
        const struct encounter end = {self->ends[side], system->model->semilinear.ends[side].value,
                                      (node ? 2 : -2) * system->diffusion / system->stencil.h};
        if (end.formula && !judge_nodes(review, &end, node, node))
            return false;
    }
    return !self->source ||
           judge_nodes(review,
                       &(struct encounter){self->source, system->model->semilinear.reaction, 1},
                       system->first, system->last);
}

/* The furthest value that the steps tried at each node. */
static void find_far_ends(const struct crossings *self, const struct passage *passage)
{
    const struct system *system = self->system;
    const double step = (passage->to - self->time) / passage->steps;
    const double *last_start = passage->steps == 1 ? self->before : passage->after;
    doubles_copy(self->far, passage->after, system->stencil.cells + 1);
    for (int i = system->first; passage->slope && i <= system->last; i++) {
        const double tried = last_start[i] + step * passage->slope[i];
        if ((tried - self->far[i]) * (self->far[i] - self->before[i]) >= 0)
            self->far[i] = tried;
    }
}

bool crossings_allow(struct crossings *crossings, const struct passage *passage)
{
    const struct system *system = crossings->system;
    const int cells = system->stencil.cells;
    const double height = real_max(system->height, system_norm(system, passage->after));
    const double duration = passage->to - crossings->time;
    struct review review = {.self = crossings,
                            .passage = passage,
                            .from = system_time(system, crossings->time),
                            .to = system_time(system, passage->to),
                            .duration = duration,
                            .floor = negligible * height / model_end_time(system->model),
                            .tolerance = share_of_spatial * height / cells / cells,
                            .last_resort = duration < shortest_step * system->window.high};
    find_far_ends(crossings, passage);
    if (!judge_formulas(&review))
        return false;
    for (int i = 0; review.found && i <= cells; i++) {
        crossings->slid |= crossings->new_gain[i] == 0;
        crossings->gain[i] *= crossings->new_gain[i];
        crossings->error[i] =
            crossings->new_gain[i] * crossings->error[i] + crossings->new_error[i];
    }
    crossings->any |= review.found;
    crossings_restart(crossings, passage->to, passage->after);
    return true;
}
