#include "standin/surrogate.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "standin/patch.h"

#include <math.h>

enum { MOST_MESHES = 16 };

/* The tiles on one mesh. */
struct tiling {
    int cells;
    struct patch tiles[TILE_COUNT];
};

struct surrogate {
    struct chebyshev_grid home;
    double lowest[CHEBYSHEV_DIMENSIONS], highest[CHEBYSHEV_DIMENSIONS]; /* just inside the priors */
    struct tiling *tilings[MOST_MESHES];
    atomic_int tiling_count;
    pthread_mutex_t building;
    struct patch_builder builder;
};

/* The home tile keeps off the edge of a prior unless the posterior is near it, since solutions are
 * often singular there, as at D = 0. */
static double reach_within(double reach, double room)
{
    return fmin(reach, room > 0.35 * reach ? 0.8 * room : room);
}

struct surrogate *surrogate_new(const struct model *model, const struct surrogate_options *options)
{
    const int dimension = model->solved_count;
    if (dimension > CHEBYSHEV_DIMENSIONS)
        return NULL;
    struct surrogate *surrogate = NEW(struct surrogate, 1);
    surrogate->home.dimension = dimension;
    for (int k = 0; k < dimension; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        const double reach = fmax(options->reach[k], 1e-9 * fabs(options->centre[k]));
        /* Formulas often fail on the edge itself. */
        const double inset = 1e-6 * fmin(reach, prior->high - prior->low);
        surrogate->lowest[k] = prior->low + inset;
        surrogate->highest[k] = prior->high - inset;
        const double centre = options->centre[k];
        surrogate->home.low[k] = centre - reach_within(reach, centre - surrogate->lowest[k]);
        surrogate->home.high[k] = centre + reach_within(reach, surrogate->highest[k] - centre);
    }
    surrogate->builder =
        (struct patch_builder){.model = model,
                               .centre = model_theta(model, options->centre),
                               .cancel = options->cancel,
                               .data = options->data,
                               .tolerance = options->tolerance,
                               .thrifty = options->thrifty,
                               .most_nodes = (int)fmin(CHEBYSHEV_TERMS, options->evaluations / 10),
                               .threads = int_min(options->threads, PATCH_THREADS)};
    pthread_mutex_init(&surrogate->building, NULL);
    return surrogate;
}

void surrogate_free(struct surrogate *surrogate)
{
    if (!surrogate)
        return;
    for (int i = 0; i < surrogate->tiling_count; i++) {
        for (int tile = 0; tile < TILE_COUNT; tile++)
            patch_free(&surrogate->tilings[i]->tiles[tile]);
        free(surrogate->tilings[i]);
    }
    for (int i = 0; i < PATCH_THREADS; i++)
        solver_free(surrogate->builder.solvers[i]);
    pthread_mutex_destroy(&surrogate->building);
    free(surrogate);
}

long surrogate_solves(const struct surrogate *surrogate)
{
    return surrogate ? surrogate->builder.solves : 0;
}

int surrogate_tile(const struct surrogate *surrogate, const double *point)
{
    const struct chebyshev_grid *home = &surrogate->home;
    int tile = TILE_HOME;
    for (int k = 0, stride = 1; k < home->dimension; k++, stride *= TILE_SIDE) {
        const double place =
            (point[k] - home->low[k]) / (home->high[k] - home->low[k]) + TILE_REACH;
        if (!(place >= 0 && place < TILE_SIDE && point[k] > surrogate->lowest[k] &&
              point[k] < surrogate->highest[k]))
            return TILE_NONE;
        tile += ((int)place - TILE_REACH) * stride;
    }
    return tile;
}

static struct tiling *tiling_new(const struct surrogate *surrogate, int cells)
{
    struct tiling *tiling = NEW(struct tiling, 1);
    tiling->cells = cells;
    for (int tile = 0; tile < TILE_COUNT; tile++) {
        struct chebyshev_grid *grid = &tiling->tiles[tile].grid;
        *grid = surrogate->home;
        tiling->tiles[tile].cells = cells;
        for (int k = 0, rest = tile; k < grid->dimension; k++, rest /= TILE_SIDE) {
            const double shift = (rest % TILE_SIDE - TILE_REACH) * (grid->high[k] - grid->low[k]);
            grid->low[k] = fmax(grid->low[k] + shift, surrogate->lowest[k]);
            grid->high[k] = fmin(grid->high[k] + shift, surrogate->highest[k]);
        }
    }
    return tiling;
}

static struct tiling *find_tiling(const struct surrogate *surrogate, int cells)
{
    for (int i = surrogate->tiling_count - 1; i >= 0; i--)
        if (surrogate->tilings[i]->cells == cells)
            return surrogate->tilings[i];
    return NULL;
}

static struct tiling *tiling_for(struct surrogate *surrogate, int cells)
{
    struct tiling *tiling = find_tiling(surrogate, cells);
    if (tiling)
        return tiling;
    pthread_mutex_lock(&surrogate->building);
    tiling = find_tiling(surrogate, cells);
    if (!tiling && surrogate->tiling_count < MOST_MESHES) {
        tiling = surrogate->tilings[surrogate->tiling_count] = tiling_new(surrogate, cells);
        surrogate->tiling_count++;
    }
    pthread_mutex_unlock(&surrogate->building);
    return tiling;
}

static const struct patch *descend(struct surrogate *surrogate, struct patch *patch,
                                   const double *point)
{
    for (;;) {
        if (patch->state == PATCH_UNBUILT) {
            pthread_mutex_lock(&surrogate->building);
            if (patch->state == PATCH_UNBUILT)
                patch_build(patch, &surrogate->builder);
            pthread_mutex_unlock(&surrogate->building);
        }
        const enum patch_state state = patch->state;
        if (state != PATCH_SPLIT)
            return state == PATCH_READY ? patch : NULL;
        const int k = patch->split_dimension;
        patch = &patch->halves[point[k] >= (patch->grid.low[k] + patch->grid.high[k]) / 2];
    }
}

static const struct patch *patch_at(struct surrogate *surrogate, int tile, int cells,
                                    const double *point)
{
    struct tiling *tiling = tiling_for(surrogate, cells);
    return tiling ? descend(surrogate, &tiling->tiles[tile], point) : NULL;
}

static struct surrogate_answer answer_of(const struct surrogate *surrogate,
                                         const struct patch *patch, const double *point)
{
    const double estimate =
        patch->estimate_margin * chebyshev_linear(&patch->grid, patch->estimates, point);
    const struct model *model = surrogate->builder.model;
    double factor = 1;
    if (!model->one_sigma) {
        const struct theta theta = model_theta(model, point);
        factor = model_reweighing(model, &surrogate->builder.centre, &theta);
    }
    return (struct surrogate_answer){isfinite(estimate), factor * (estimate + patch->error),
                                     factor * patch->error};
}

struct surrogate_answer surrogate_predict(struct surrogate *surrogate, int tile, int cells,
                                          const double *point, double *predictions)
{
    const struct patch *patch = patch_at(surrogate, tile, cells, point);
    if (!patch)
        return (struct surrogate_answer){0};
    chebyshev_evaluate(&patch->series, point, predictions);
    return answer_of(surrogate, patch, point);
}

struct surrogate_answer surrogate_log_likelihood(struct surrogate *surrogate, int tile, int cells,
                                                 const double *point, double *log_likelihood)
{
    const struct patch *patch = patch_at(surrogate, tile, cells, point);
    if (!patch || !patch->span)
        return (struct surrogate_answer){0};
    double weights[1 + CHEBYSHEV_TERMS], residuals[SPAN_MOST];
    const struct theta theta = model_theta(surrogate->builder.model, point);
    weights[0] = 1;
    chebyshev_weights(&patch->series, point, weights + 1);
    doubles_combine(residuals, patch->span->rank, weights, patch->coordinates,
                    1 + patch->series.terms);
    *log_likelihood = span_log_likelihood(patch->span, &theta, residuals);
    return answer_of(surrogate, patch, point);
}
