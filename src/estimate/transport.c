#include "estimate/transport.h"

#include <float.h>
#include <math.h>

_Static_assert(CARRIED_COUNT == 4, "the errors are solved for four at once");

void transport_init(struct transport *transport, struct system *fine, struct system *coarse,
                    enum isa isa)
{

    *transport = (struct transport){.fine = fine,
                                    .coarse = coarse,
                                    .initial_grid = subgrid_new(fine),
                                    .source_grid = subgrid_new_for_source(fine, isa)};
    double **slots[4 + 3 * CARRIED_COUNT] = {&transport->restricted, &transport->truncation,
                                             &transport->earlier, &transport->sum};
    for (int i = 0; i < CARRIED_COUNT; i++) {
        slots[4 + 3 * i] = &transport->now[i];
        slots[5 + 3 * i] = &transport->before[i];
        slots[6 + 3 * i] = &transport->source[i];
    }
    transport->block = vector_block(coarse->stencil.cells + 1, slots, COUNT_OF(slots));
    transport->fine_block =
        vector_block(fine->stencil.cells + 1,
                     (double **const[]){&transport->fine_slope, &transport->counted}, 2);
    tridiagonal_init(&transport->matrix, coarse->first, coarse->last);
    margin_init(&transport->margin, coarse);
}

void transport_free(struct transport *transport)
{
    subgrid_free(transport->initial_grid);
    subgrid_free(transport->source_grid);

    margin_free(&transport->margin);
    tridiagonal_free(&transport->matrix);
    vector_free(transport->block);
    vector_free(transport->fine_block);
}

static double sum_errors(const struct transport *transport)
{
    const struct system *coarse = transport->coarse;
    coarse->kernel->combine(transport->sum, coarse->stencil.count, (const double[]){1, 1},
                            transport->now + CARRIED_SPACE, 2);
    return system_norm(coarse, transport->sum);
}

double transport_size(const struct transport *transport)
{
    const struct system *coarse = transport->coarse;
    return real_max(sum_errors(transport), system_norm(coarse, transport->now[CARRIED_SPACE])) +
           transport->recent_time + system_norm(coarse, transport->now[CARRIED_BOUNDS]);
}

void transport_start(struct transport *transport, const struct initial *initial,
                     const struct theta *theta, const double *u)
{
    const int nodes = transport->coarse->stencil.cells + 1;
    for (int i = 0; i < CARRIED_COUNT; i++) {
        doubles_fill(transport->now[i], 0, nodes);
        doubles_fill(transport->before[i], 0, nodes);
        doubles_fill(transport->source[i], 0, nodes);
    }
    doubles_fill(transport->counted, 0, transport->fine->stencil.cells + 1);
    transport->time = transport->step = 0;
    transport->steps_counted = 0;
    transport->recent_time = transport->clock_error = 0;
    subgrid_bind(transport->initial_grid, theta);
    transport->worst_wave = subgrid_initial(
        transport->initial_grid, initial,
        (struct blind_spot){transport->now[CARRIED_SAMPLING], transport->now[CARRIED_BOUNDS]});
    transport->wave_source = EXPR_NONE;
    transport->unseen = fabs(transport->worst_wave.height);
    for (int i = 0; i < nodes; i++)
        transport->earlier[i] = u[2 * i];
    margin_start(&transport->margin, theta, transport->earlier);
    transport->mode = (struct mode){0};
    transport->growth =
        (struct growth){.size = transport_size(transport),
                        .visited = transport->fine->kernel->range(u, 2 * nodes - 1)};
    if (transport->source_grid)
        subgrid_bind(transport->source_grid, theta);
}

/* Closes the restricted solution with the boundary values that the fine one already has. */
static void restrict_solution(const struct transport *transport, const double *u)
{
    const struct stencil *fine = &transport->fine->stencil;
    const int n = fine->cells;
    for (int i = 0; i <= n / 2; i++)
        transport->restricted[i] = u[2 * i];
    stencil_close(&transport->coarse->stencil, transport->restricted,
                  fine->flux[SIDE_LEFT] ? (u[1] - u[-1]) / (2 * fine->h) : u[0],
                  fine->flux[SIDE_RIGHT] ? (u[n + 1] - u[n - 1]) / (2 * fine->h) : u[n]);
}

/* Turns the difference of the two operators into the fine one's truncation error. The quasilinear
 * scheme's expansion has a large term of third order, but what it errs by is known outright. */
static void extrapolate(struct transport *transport, const struct time_stepper *stepper,
                        double *gap)
{
    struct system *fine = transport->fine, *coarse = transport->coarse;
    const double share = 1.0 / ((1 << scheme_order(coarse->model)) - 1);
    double *known = transport->fine_slope;
    if (fine->expansion) {
        system_expansion_error(coarse, stepper->time, transport->restricted, transport->sum);
        system_expansion_error(fine, stepper->time, stepper->u, known);
        for (int i = coarse->first; i <= coarse->last; i++)
            gap[i] -= transport->sum[i] - known[2 * i];
        restrict_weighted(fine, known, transport->sum);
    }
    for (int i = coarse->first; i <= coarse->last; i++)
        gap[i] *= share;
    for (int i = coarse->first; fine->expansion && i <= coarse->last; i++)
        gap[i] += transport->sum[i];
}

/* TE = (G_2h(R u) - R G_h(u)) / (2^p - 1), or the paper's rule of thumb. Returns its largest
 * change. */
static double update_truncation(struct transport *transport, const struct time_stepper *stepper)
{
    struct system *coarse = transport->coarse;
    const int order = scheme_order(coarse->model);
    double *source = transport->source[CARRIED_SPACE];
    if (coarse->model->estimator == ESTIMATOR_HEURISTIC) {
        doubles_fill(source + coarse->first,
                     pow(transport->fine->stencil.h, order) / stepper->options.end,
                     system_size(coarse));
        return 0;
    }
    system_slope(transport->fine, stepper->time, stepper->u, transport->fine_slope);
    /* The implicit stepper rounds t at every step, and Cash-Karp once for all its equal steps. */
    const long roundings =
        stepper->method == &implicit_method ? stepper->steps - transport->steps_counted : 0;
    transport->clock_error += DBL_EPSILON * stepper->time * (1 + (double)roundings / 4) *
                              system_norm(transport->fine, transport->fine_slope);
    system_slope(coarse, stepper->time, transport->restricted, transport->truncation);
    double *restrict fresh = transport->truncation;
    for (int i = coarse->first; i <= coarse->last; i++)
        fresh[i] -= transport->fine_slope[2 * i];
    extrapolate(transport, stepper, fresh);
    for (int i = coarse->first; i <= coarse->last; i++) {
        const double value = fresh[i];
        fresh[i] -= source[i];
        source[i] = value;
    }
    return system_norm(coarse, fresh);
}

/* Rounding is taken at its worst, a bias in every step, as it is near a steady state. */
static void update_time_source(struct transport *transport, const struct time_stepper *stepper,
                               double step)
{
    const struct system *fine = transport->fine;
    double *fresh = transport->fine_slope;
    double *source = transport->source[CARRIED_TIME];
    fine->kernel->combine(fresh, fine->stencil.count, (const double[]){1 / step, -1 / step},
                          (double *const[]){stepper->error, transport->counted}, 2);
    doubles_copy(transport->counted, stepper->error, fine->stencil.count);
    restrict_weighted(fine, fresh, source);
    const double rounding = DBL_EPSILON / 4 * (double)(stepper->steps - transport->steps_counted);
    const double rate = rounding / step;
    /* Terms that vanish with u must not feed an error where growth would enlarge it. */
    const double noise = fine->stencil.terms[0] != 0 ? system_noise(fine) : 0;
    double *restrict rounding_source = transport->source[CARRIED_BOUNDS];
    for (int i = transport->coarse->first; i <= transport->coarse->last; i++)
        rounding_source[i] = rate * fabs(transport->restricted[i]) + noise;
    transport->steps_counted = stepper->steps;
}

/* BDF2 with unequal steps; backward Euler at a start, or after a much shorter step. */
static void carry(struct transport *transport, double step)
{
    const struct system *coarse = transport->coarse;
    const double ratio = step < 3 * transport->step ? step / transport->step : 0;
    const double lag = ratio * ratio / (1 + 2 * ratio);
    const double weights[] = {1 + lag, -lag, step * (1 + ratio) / (1 + 2 * ratio)};
    tridiagonal_factor(&transport->matrix, weights[2]);
    for (int i = 0; i < CARRIED_COUNT; i++) {
        double *next = transport->before[i];
        coarse->kernel->combine(next, coarse->stencil.count, weights,
                                (double *const[]){transport->now[i], next, transport->source[i]},
                                3);

        transport->before[i] = transport->now[i];
        transport->now[i] = next;
    }
    tridiagonal_solve_four(&transport->matrix, transport->now);
    transport->step = step;
    transport->recent_time =
        real_max(0.7 * transport->recent_time, system_norm(coarse, transport->now[CARRIED_TIME]));
}

/* Waves shorter than two cells decay at least as fast as one of that length. */
static void carry_unseen(struct transport *transport, double step, struct unseen source)
{
    const struct system *coarse = transport->coarse;
    const double growth =
        coarse->kernel->range(coarse->f_by_u + coarse->first, system_size(coarse)).high;
    const double rate = growth - M_PI * M_PI * transport->fine->stencil.coupling;
    const double change = expm1(rate * step);
    const double left = transport->unseen * (1 + change);
    const double added = fabs(source.height) * (rate != 0 ? change / rate : step);
    transport->unseen = left + added;
    if (added > left) {
        transport->worst_wave = source;
        transport->wave_source = coarse->model->semilinear.reaction;
    }
}

/* Gains act on the errors that the two meshes' difference does not show. */
static void collect_crossings(struct transport *transport)
{
    struct crossings *crossings = transport->fine->crossings;
    transport->slid = crossings && crossings->slid;
    if (!crossings || !crossings->any)
        return;
    double *gain = transport->truncation, *error = transport->sum;
    restrict_weighted(transport->fine, crossings->gain, gain);
    restrict_weighted(transport->fine, crossings->error, error);
    double *const *const states[] = {transport->now, transport->before};
    for (int n = 0; n < COUNT_OF(states); n++)
        for (int i = transport->coarse->first; i <= transport->coarse->last; i++) {
            states[n][CARRIED_TIME][i] *= gain[i];
            states[n][CARRIED_BOUNDS][i] = gain[i] * states[n][CARRIED_BOUNDS][i] + error[i];
        }
    crossings_collected(crossings);
}

void transport_reseed(struct transport *transport, const double *coarse)
{
    const double share = 1.0 / ((1 << scheme_order(transport->coarse->model)) - 1);
    for (int i = transport->coarse->first; i <= transport->coarse->last; i++) {
        const double shift =
            (coarse[i] - transport->restricted[i]) * share - transport->now[CARRIED_SPACE][i];
        transport->now[CARRIED_SPACE][i] += shift;
        transport->before[CARRIED_SPACE][i] += shift;
    }
}

double transport_follow(struct transport *transport, const struct time_stepper *stepper)
{
    struct system *coarse = transport->coarse;
    const double step = stepper->time - transport->time;
    restrict_solution(transport, stepper->u);
    const double change = update_truncation(transport, stepper);
    update_time_source(transport, stepper, step);
    const struct blind_spot blind = {transport->source[CARRIED_SAMPLING],
                                     transport->source[CARRIED_BOUNDS]};
    const struct unseen unseen =
        transport->source_grid
            ? subgrid_source(transport->source_grid, stepper->time, stepper->u, blind)
            : (struct unseen){0};
    transport->restarted = transport->step == 0;
    transport->rates = system_linearise(coarse, stepper->time, transport->restricted);
    carry_unseen(transport, step, unseen);
    system_jacobian(coarse, &transport->matrix);
    carry(transport, step);
    collect_crossings(transport);
    transport->time = stepper->time;
    /* A change matters less once the source adds little to what has built up. */
    const double size = system_norm(coarse, transport->source[CARRIED_SPACE]) +
                        0.05 * system_norm(coarse, transport->now[CARRIED_SPACE]) / step;
    return size > 0 ? change / size : 0;
}

void transport_remember(struct transport *transport, bool settling, double end)
{
    const struct system *coarse = transport->coarse;
    const struct kernel *kernel = coarse->kernel;
    const int nodes = coarse->stencil.cells + 1;
    kernel->combine(transport->earlier, nodes, (const double[]){1, -1},
                    (double *const[]){transport->earlier, transport->restricted}, 2);
    const struct growth_look look = {.time = transport->time,
                                     .size = transport_size(transport),
                                     .moved = kernel->norm(transport->earlier, nodes),
                                     .range = kernel->range(transport->restricted, nodes),
                                     .settling = settling || transport->slid};
    doubles_copy(transport->earlier, transport->restricted, nodes);
    growth_note(&transport->growth, &look);
    mode_note(&transport->mode, coarse,
              &(struct mode_look){transport->time, transport->step, end, settling ? 0 : look.size,
                                  transport->rates, transport->restarted});

    const struct range visited = transport->growth.visited;
    const double from_left = transport->worst_wave.x - coarse->model->left;
    margin_note(
        &transport->margin,
        &(struct margin_look){.time = transport->time,
                              .step = transport->step,
                              .u = transport->restricted,
                              .error = transport->sum,
                              .size = look.size,
                              .unseen = copysign(transport->unseen, transport->worst_wave.height),
                              .unseen_node = (int)lround(from_left / coarse->stencil.h),
                              .variation = visited.high - visited.low});
}
