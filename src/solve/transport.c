#include "solve/transport.h"

#include <float.h>
#include <math.h>

_Static_assert(CARRIED_COUNT == 4, "the errors are solved for four at once");

void transport_init(struct transport *transport, struct system *fine, struct system *coarse,
                    struct features features, enum isa isa)
{

    *transport = (struct transport){.fine = fine,
                                    .coarse = coarse,
                                    .initial_grid = subgrid_new(fine, features.initial_samples)};
    if (features.source_samples)
        transport->source_grid = subgrid_new_for_source(fine, features.source_samples, isa);
    double **slots[2 + 3 * CARRIED_COUNT] = {&transport->restricted, &transport->truncation};
    for (int i = 0; i < CARRIED_COUNT; i++) {
        slots[2 + 3 * i] = &transport->now[i];
        slots[3 + 3 * i] = &transport->before[i];
        slots[4 + 3 * i] = &transport->source[i];
    }
    transport->block = vector_block(coarse->stencil.cells + 1, slots, COUNT_OF(slots));
    transport->fine_block =
        vector_block(fine->stencil.cells + 1,
                     (double **const[]){&transport->fine_slope, &transport->counted}, 2);
    tridiagonal_init(&transport->matrix, coarse->first, coarse->last);
}

void transport_free(struct transport *transport)
{
    subgrid_free(transport->initial_grid);
    subgrid_free(transport->source_grid);

    tridiagonal_free(&transport->matrix);
    vector_free(transport->block);
    vector_free(transport->fine_block);
}

void transport_start(struct transport *transport, const struct initial *initial,
                     const struct theta *theta)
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
    transport->unseen =
        subgrid_initial(transport->initial_grid, initial, transport->now[CARRIED_SAMPLING]);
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
    transport->clock_error =
        real_max(transport->clock_error,
                 DBL_EPSILON * stepper->time * system_norm(transport->fine, transport->fine_slope));
    system_slope(coarse, stepper->time, transport->restricted, transport->truncation);
    const double share = 1.0 / ((1 << order) - 1);
    double *restrict change = transport->truncation;
    for (int i = coarse->first; i <= coarse->last; i++) {
        const double value = (change[i] - transport->fine_slope[2 * i]) * share;
        change[i] = value - source[i];
        source[i] = value;
    }
    return system_norm(coarse, change);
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
    double *restrict rounding_source = transport->source[CARRIED_ROUNDING];
    for (int i = transport->coarse->first; i <= transport->coarse->last; i++)
        rounding_source[i] = rate * fabs(transport->restricted[i]);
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
static void carry_unseen(struct transport *transport, double step, double growth, double source)
{
    const double rate = growth - M_PI * M_PI * transport->fine->stencil.coupling;
    const double change = expm1(rate * step);
    transport->unseen += transport->unseen * change + source * (rate != 0 ? change / rate : step);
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
    const double unseen_source =
        transport->source_grid ? subgrid_source(transport->source_grid, stepper->time, stepper->u,
                                                transport->source[CARRIED_SAMPLING])
                               : 0;

    system_linearise(coarse, stepper->time, transport->restricted);
    carry_unseen(transport, step,
                 coarse->kernel->range(coarse->f_by_u + coarse->first, system_size(coarse)).high,
                 unseen_source);
    system_jacobian(coarse, &transport->matrix);
    carry(transport, step);
    transport->time = stepper->time;
    /* A change matters less once the source adds little to what has built up. */
    const double size = system_norm(coarse, transport->source[CARRIED_SPACE]) +
                        0.05 * system_norm(coarse, transport->now[CARRIED_SPACE]) / step;
    return size > 0 ? change / size : 0;
}
