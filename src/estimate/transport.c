#include "estimate/transport.h"

#include "scheme/three_point.h"

#include <float.h>
#include <math.h>

_Static_assert(CARRIED_COUNT == 4, "the errors are solved for four at once");

/* A multistep formula's local errors are known only late and roughly, so two of opposite sign need
 * not cancel as they seem to. This share of each is also carried without its sign. */
static const double unsigned_share = 0.25;

static void open_ledger(struct transport *transport, int k, enum isa isa)
{
    const struct system *fine = transport->fine;
    struct ledger *ledger = &transport->ledgers[k];
    ledger->starts = NEW(struct subgrid *, fine->mesh.piece_count);
    ledger->sources = NEW(struct subgrid *, fine->mesh.piece_count);
    for (int p = 0; p < fine->mesh.piece_count; p++) {
        ledger->starts[p] = subgrid_new_for_start(fine, k, p);
        ledger->sources[p] = subgrid_new_for_source(fine, k, p, isa);
    }
    ledger->barrier = barrier_new(fine, k);
    margin_init(&ledger->margin, transport->coarse, k);
}

void transport_init(struct transport *transport, struct system *fine, struct system *coarse,
                    enum isa isa)
{
    *transport = (struct transport){.fine = fine, .coarse = coarse};
    double **slots[6 + 3 * CARRIED_COUNT] = {&transport->restricted, &transport->earlier,
                                             &transport->unseen,     &transport->unseen_source,
                                             &transport->scratch[0], &transport->scratch[1]};
    double **const fine_slots[] = {&transport->fine_slope, &transport->fine_scratch,
                                   &transport->counted};
    for (int i = 0; i < CARRIED_COUNT; i++) {
        slots[6 + 3 * i] = &transport->now[i];
        slots[7 + 3 * i] = &transport->before[i];
        slots[8 + 3 * i] = &transport->source[i];
    }
    transport->block = vector_block(coarse->length, slots, COUNT_OF(slots));
    transport->fine_block = vector_block(fine->length, fine_slots, COUNT_OF(fine_slots));
    linear_init(&transport->matrix, &coarse->shape);
    for (int k = 0; k < fine->shape.fields; k++)
        open_ledger(transport, k, isa);
}

void transport_free(struct transport *transport)
{
    for (int k = 0; transport->fine && k < transport->fine->shape.fields; k++) {
        struct ledger *ledger = &transport->ledgers[k];
        for (int p = 0; p < transport->fine->mesh.piece_count; p++) {
            subgrid_free(ledger->starts[p]);
            subgrid_free(ledger->sources[p]);
        }
        free(ledger->starts);
        free(ledger->sources);
        barrier_free(ledger->barrier);
        margin_free(&ledger->margin);
    }
    linear_free(&transport->matrix);
    linear_free(&transport->fine_matrix);
    vector_free(transport->block);
    vector_free(transport->fine_block);
}

static void inject(const struct transport *transport, const double *state, double *out)
{
    for (int k = 0; k < transport->fine->shape.fields; k++) {
        const double *from = state + system_offset(transport->fine, k);
        double *restrict to = out + system_offset(transport->coarse, k);
        for (int i = 0; i <= transport->coarse->mesh.cells; i++)
            to[i] = from[2 * i];
    }
}

/* A node whose value is given has no error, whatever stands there. */
static void restrict_state(const struct transport *transport, double *state, double *out)
{
    const struct system *fine = transport->fine;
    const int cells = fine->mesh.cells;
    for (int k = 0; k < fine->shape.fields; k++) {
        double *to = out + system_offset(transport->coarse, k);
        mesh_restrict(&fine->mesh, state + system_offset(fine, k), to);
        to[0] = system_is_given(fine, k, 0) ? 0 : to[0];
        to[cells / 2] = system_is_given(fine, k, cells) ? 0 : to[cells / 2];
    }
}

static void start_ledger(struct transport *transport, int k, const struct initial *initial,
                         const struct theta *theta)
{
    const struct system *coarse = transport->coarse;
    const int offset = system_offset(coarse, k);
    struct ledger *ledger = &transport->ledgers[k];
    const struct blind_spot blind = {transport->now[CARRIED_SAMPLING] + offset,
                                     transport->now[CARRIED_BOUNDS] + offset,
                                     transport->unseen + offset, &ledger->worst_wave};
    ledger->worst_wave = (struct unseen){0, coarse->model->left};
    for (int p = 0; p < coarse->mesh.piece_count; p++) {
        subgrid_bind(ledger->starts[p], theta);
        subgrid_start(ledger->starts[p], initial, &blind);
        if (ledger->sources[p])
            subgrid_bind(ledger->sources[p], theta);
    }
    if (ledger->barrier)
        barrier_bind(ledger->barrier, theta);
    margin_start(&ledger->margin, theta, transport->earlier + offset);
    ledger->wave_of_source = false;
    ledger->recent_time = ledger->clock_error = ledger->hidden_step.height = 0;
    ledger->mode = (struct mode){0};
    ledger->growth = (struct growth){
        .size = transport_size(transport, k),
        .visited = coarse->kernel->range(transport->earlier + offset, coarse->mesh.cells + 1)};
}

void transport_start(struct transport *transport, const struct initial *initial,
                     const struct theta *theta, const double *u)
{
    const int length = transport->coarse->length;
    for (int i = 0; i < CARRIED_COUNT; i++) {
        doubles_fill(transport->now[i], 0, length);
        doubles_fill(transport->before[i], 0, length);
        doubles_fill(transport->source[i], 0, length);
    }
    doubles_fill(transport->unseen, 0, length);
    doubles_fill(transport->counted, 0, transport->fine->length);
    transport->time = transport->step = 0;
    transport->steps_counted = 0;
    inject(transport, u, transport->earlier);
    for (int k = 0; k < transport->fine->shape.fields; k++)
        start_ledger(transport, k, initial, theta);
}

static void combine(const struct transport *transport, double *out, const double *weights,
                    double *const *states, int terms)
{
    transport->coarse->kernel->combine(out, transport->coarse->stencil.count, weights, states,
                                       terms);
}

/* TE = (G_2h(R u) - R G_h(u)) / (2^p - 1). The quasilinear scheme's expansion has a large term of
 * third order, but what it errs by is known outright. */
static void extrapolate(struct transport *transport, const struct time_stepper *stepper,
                        double *out)
{
    const double share = 1.0 / ((1 << transport->fine->order) - 1);
    double *other = transport->scratch[1], *known = transport->fine_scratch;
    system_slope(transport->coarse, stepper->time, transport->restricted, out);
    inject(transport, transport->fine_slope, other);
    combine(transport, out, (const double[]){share, -share}, (double *const[]){out, other}, 2);
    if (!three_point_expansion_error(transport->coarse, stepper->time, transport->restricted,
                                     other))
        return;
    combine(transport, out, (const double[]){1, -share}, (double *const[]){out, other}, 2);
    three_point_expansion_error(transport->fine, stepper->time, stepper->u, known);
    restrict_state(transport, known, other);
    for (int i = 0; i < transport->coarse->stencil.count; i++)
        out[i] += other[i] + share * known[2 * i];
}

/* Leaves the truncation error's change in scratch[0]. */
static void update_truncation(struct transport *transport, const struct time_stepper *stepper)
{
    const struct system *coarse = transport->coarse;
    double *fresh = transport->scratch[0], *old = transport->source[CARRIED_SPACE];
    if (coarse->model->estimator == ESTIMATOR_HEURISTIC) /* the paper's rule of thumb */
        doubles_fill(fresh, pow(transport->fine->mesh.widest, coarse->order) / stepper->options.end,
                     coarse->length);
    else
        extrapolate(transport, stepper, fresh);
    combine(transport, old, (const double[]){1, -1}, (double *const[]){fresh, old}, 2);
    transport->source[CARRIED_SPACE] = fresh;
    transport->scratch[0] = old;
}

/* Rounding is taken at its worst, a bias in every step, as it is near a steady state. */
static void update_time_source(struct transport *transport, const struct time_stepper *stepper,
                               double step)
{
    const struct system *fine = transport->fine, *coarse = transport->coarse;
    const double steps = (double)(stepper->steps - transport->steps_counted);
    /* The implicit stepper rounds t at every step, and Cash-Karp once for all its equal steps. */
    const double clock =
        DBL_EPSILON * stepper->time * (1 + (stepper->method == &implicit_method ? steps / 4 : 0));
    fine->kernel->combine(transport->fine_scratch, fine->stencil.count,
                          (const double[]){1 / step, -1 / step},
                          (double *const[]){stepper->error, transport->counted}, 2);
    doubles_copy(transport->counted, stepper->error, fine->stencil.count);
    restrict_state(transport, transport->fine_scratch, transport->source[CARRIED_TIME]);
    const double doubted = stepper->method == &implicit_method ? unsigned_share : 0;
    for (int k = 0; k < fine->shape.fields; k++) {
        const double *u = transport->restricted + system_offset(coarse, k);
        const double *local = transport->source[CARRIED_TIME] + system_offset(coarse, k);
        const double rate = DBL_EPSILON / 4 * steps / step, noise = fine->noise[k];
        double *restrict rounding = transport->source[CARRIED_BOUNDS] + system_offset(coarse, k);
        for (int i = 0; i <= coarse->mesh.cells; i++)
            rounding[i] = rate * fabs(u[i]) + noise + doubted * fabs(local[i]);
        transport->ledgers[k].clock_error += clock * system_norm(fine, k, transport->fine_slope);
    }
    transport->steps_counted = stepper->steps;
}

/* BDF2 with unequal steps; backward Euler at a start, or after a much shorter step. */
static void carry(struct transport *transport, double step)
{
    const double ratio = step < 3 * transport->step ? step / transport->step : 0;
    const double lag = ratio * ratio / (1 + 2 * ratio);
    const double weights[] = {1 + lag, -lag, step * (1 + ratio) / (1 + 2 * ratio)};
    linear_factor(&transport->matrix, weights[2]);
    for (int i = 0; i < CARRIED_COUNT; i++) {
        double *next = transport->before[i];
        combine(transport, next, weights,
                (double *const[]){transport->now[i], next, transport->source[i]}, 3);
        transport->before[i] = transport->now[i];
        transport->now[i] = next;
    }
    linear_solve_four(&transport->matrix, transport->now);
    transport->step = step;
    for (int k = 0; k < transport->coarse->shape.fields; k++)
        transport->ledgers[k].recent_time =
            real_max(0.7 * transport->ledgers[k].recent_time,
                     system_norm(transport->coarse, k, transport->now[CARRIED_TIME]));
}

/* Waves shorter than two cells decay at least as fast as one of that length. The series for exp
 * is cut short, which overstates what is left of them. */
static void carry_unseen(const struct transport *transport, int k, double step)
{
    const struct system *coarse = transport->coarse;
    const int offset = system_offset(coarse, k), first = coarse->shape.first[k];
    const double *coupling = coarse->coupling + offset, *source = transport->unseen_source + offset;
    const double growth =
        coarse->kernel->range(coarse->own_slope + offset + first, coarse->shape.last[k] + 1 - first)
            .high;
    const double gain = exp(real_max(0, growth) * step), decay = real_max(0, -growth);
    double *restrict unseen = transport->unseen + offset;
    for (int i = 0; i <= coarse->mesh.cells; i++) {
        const double z = (4 * M_PI * M_PI * coupling[i] + decay) * step;
        const double rest = 1 + z * (0.5 + z * (1.0 / 6 + z * (1.0 / 24)));
        unseen[i] = gain * (unseen[i] + source[i] * step * rest) / (1 + z * rest);
    }
}

/* The fine system has exposed its state, and the coarse one is linearised. */
static void look_between_nodes(struct transport *transport, int k, double step)
{
    const struct system *coarse = transport->coarse;
    const int offset = system_offset(coarse, k), nodes = coarse->mesh.cells + 1;
    struct ledger *ledger = &transport->ledgers[k];
    struct unseen worst = {0, NAN};
    const struct blind_spot blind = {transport->source[CARRIED_SAMPLING] + offset,
                                     transport->source[CARRIED_BOUNDS] + offset,
                                     transport->unseen_source + offset, &worst};
    if (ledger->sources[0]) {
        doubles_fill(blind.defect, 0, nodes);
        doubles_fill(blind.unseen, 0, nodes);
    }
    for (int p = 0; p < coarse->mesh.piece_count && ledger->sources[0]; p++)
        subgrid_source(ledger->sources[p], transport->fine_slope, &blind);
    if (worst.height != 0 &&
        fabs(worst.height) * step > coarse->kernel->norm(transport->unseen + offset, nodes)) {
        ledger->worst_wave = worst;
        ledger->wave_of_source = true;
    }
    carry_unseen(transport, k, step);
    if (!ledger->barrier)
        return;
    const struct hidden_step hidden =
        barrier_measure(ledger->barrier, coarse->kernel->norm(coarse->diffusivity + offset, nodes));
    if (hidden.height > ledger->hidden_step.height)
        ledger->hidden_step = hidden;
}

/* Gains act on the errors that the two meshes' difference does not show. */
static void collect_crossings(struct transport *transport)
{
    struct crossings *crossings = transport->fine->crossings;
    transport->slid = crossings && crossings->slid;
    if (!crossings || !crossings->any)
        return;
    const struct system *coarse = transport->coarse;
    double *gain = transport->scratch[0], *error = transport->scratch[1];
    restrict_state(transport, crossings->gain, gain);
    restrict_state(transport, crossings->error, error);
    double *const *const states[] = {transport->now, transport->before};
    for (int n = 0; n < COUNT_OF(states); n++)
        for (int k = 0; k < coarse->shape.fields; k++)
            for (int node = 0; node <= coarse->mesh.cells; node++) {
                const int i = system_offset(coarse, k) + node;
                states[n][CARRIED_TIME][i] *= gain[i];
                states[n][CARRIED_BOUNDS][i] = gain[i] * states[n][CARRIED_BOUNDS][i] + error[i];
            }
    crossings_collected(crossings);
}

void transport_reseed(struct transport *transport, const double *coarse)
{
    const double share = 1.0 / ((1 << transport->coarse->order) - 1);
    double *shift = transport->scratch[0], *now = transport->now[CARRIED_SPACE],
           *before = transport->before[CARRIED_SPACE];
    combine(transport, shift, (const double[]){1, -1},
            (double *const[]){(double *)coarse, transport->restricted}, 2);
    combine(transport, shift, (const double[]){share, -1}, (double *const[]){shift, now}, 2);
    combine(transport, now, (const double[]){1, 1}, (double *const[]){now, shift}, 2);
    combine(transport, before, (const double[]){1, 1}, (double *const[]){before, shift}, 2);
}

double transport_follow(struct transport *transport, const struct time_stepper *stepper)
{
    struct system *fine = transport->fine, *coarse = transport->coarse;
    const double step = stepper->time - transport->time;
    double changes[LIMIT_FIELDS], change = 0;
    inject(transport, stepper->u, transport->restricted);
    system_close(coarse, stepper->time, transport->restricted);
    system_slope(fine, stepper->time, stepper->u, transport->fine_slope);
    update_truncation(transport, stepper);
    update_time_source(transport, stepper, step);
    transport->restarted = transport->step == 0;
    transport->rates = system_linearise(coarse, stepper->time, transport->restricted);
    for (int k = 0; k < fine->shape.fields; k++) {
        changes[k] = system_norm(coarse, k, transport->scratch[0]);
        look_between_nodes(transport, k, step);
    }
    system_jacobian(coarse, &transport->matrix);
    carry(transport, step);
    collect_crossings(transport);
    transport->time = stepper->time;
    for (int k = 0; k < fine->shape.fields && coarse->model->estimator == ESTIMATOR_TRANSPORT;
         k++) {
        /* A change matters less once the source adds little to what has built up. */
        const double size = system_norm(coarse, k, transport->source[CARRIED_SPACE]) +
                            0.05 * system_norm(coarse, k, transport->now[CARRIED_SPACE]) / step;
        change = size > 0 ? real_max(change, changes[k] / size) : change;
    }
    return change;
}
