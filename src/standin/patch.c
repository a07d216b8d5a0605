#include "standin/patch.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "standin/seams.h"

#include <math.h>

enum { FIRST_NODES = 5, MOST_VALUES = 1 << 22 };

/* The error is taken as this many times the tail of the coefficients, or the worst check. */
static const double tail_factor = 2, check_factor = 3;
/* In sigmas: what a term may lose in the span. It is at right angles to the data. */
static const double condensed_error = 1e-6;

/* Solves at a list of points. */
struct batch {
    struct task task;
    struct patch_builder *builder;
    int cells, outputs, count;
    double (*points)[CHEBYSHEV_DIMENSIONS];
    double *values, *estimates;
    bool *solved; /* already, for a coarser grid */
    atomic_bool failed;
    atomic_long work; /* steps times cells */
};

static struct batch batch_new(struct patch_builder *builder, int cells, int count)
{
    const int outputs = builder->model->observations.point_count;
    struct batch batch = {.builder = builder,
                          .cells = cells,
                          .outputs = outputs,
                          .count = count,
                          .values = NEW(double, (count * outputs)),
                          .estimates = NEW(double, count)};
    batch.points = memory_zeroed((size_t)count, sizeof *batch.points);
    batch.solved = NEW(bool, count);
    return batch;
}

static void batch_free(struct batch *batch)
{
    free(batch->points);
    free(batch->solved);
    free(batch->values);
    free(batch->estimates);
}

static void solve_share(struct task *task, int thread)
{
    struct batch *batch = (struct batch *)task;
    struct patch_builder *builder = batch->builder;
    const struct model *model = builder->model;
    if (!builder->solvers[thread])
        builder->solvers[thread] = solver_new(model);
    struct theta theta = builder->centre;
    for (int i = 0, turn = 0; i < batch->count; i++) {
        if (batch->solved[i] || turn++ % builder->threads != thread)
            continue;
        for (int k = 0; k < model->solved_count; k++)
            theta.value[model->unknowns[k]] = batch->points[i][k];
        const struct solution solution = solver_solve(
            builder->solvers[thread], &(struct solve_request){.theta = &theta,
                                                              .cells = batch->cells,
                                                              .thrifty = builder->thrifty,
                                                              .cancel = builder->cancel});
        batch->estimates[i] = solution.estimate;
        doubles_copy(batch->values + i * batch->outputs, solution.scaled, batch->outputs);
        atomic_fetch_add(&batch->work, solution.steps * batch->cells * model->equation.field_count *
                                           (solution.stepper == STEPPER_IMPLICIT ? 10 : 1));
        if (solution.status != SOLVE_DONE)
            batch->failed = true;
    }
}

/* Returns the mean work of a solve. */
static double batch_solve(struct batch *batch)
{
    int count = 0;
    for (int i = 0; i < batch->count; i++)
        count += !batch->solved[i];
    batch->builder->solves += count;
    batch->task.run = solve_share;
    thread_for_each(&batch->task, batch->builder->threads, batch->builder->threads);
    return (double)batch->work / count;
}

/* The nodes of `grid`, with those of `old`, which lacks every other one in one dimension. */
static struct batch node_batch(struct patch_builder *builder, const struct patch *patch,
                               const struct batch *old, int doubled)
{
    const struct chebyshev_grid *grid = &patch->grid;
    struct batch batch = batch_new(builder, patch->cells, chebyshev_size(grid));
    for (int node = 0, next_old = 0; node < batch.count; node++) {
        int index[CHEBYSHEV_DIMENSIONS];
        chebyshev_split_index(grid, node, index);
        chebyshev_node(grid, node, batch.points[node]);
        if (old && index[doubled] % 2 == 0) {
            batch.solved[node] = true;
            batch.estimates[node] = old->estimates[next_old];
            doubles_copy(batch.values + node * batch.outputs,
                         old->values + next_old++ * batch.outputs, batch.outputs);
        }
    }
    return batch;
}

/* Solves at points that the series was not built from, and widens the patch's error to fit. */
static void check(struct patch *patch, struct patch_builder *builder)
{
    static const double irrational[CHEBYSHEV_DIMENSIONS] = {0.6180339887, 0.4142135624,
                                                            0.7320508076};
    const struct chebyshev_grid *grid = &patch->grid;
    struct batch batch = batch_new(builder, patch->cells, 4 * grid->dimension);
    for (int i = 0; i < batch.count; i++)
        for (int k = 0; k < grid->dimension && k < CHEBYSHEV_DIMENSIONS; k++)
            batch.points[i][k] =
                grid->low[k] + (grid->high[k] - grid->low[k]) * fmod(0.453 + i * irrational[k], 1);
    batch_solve(&batch);
    double *predicted = NEW(double, batch.outputs);
    for (int i = 0; i < batch.count; i++) {
        chebyshev_evaluate(&patch->series, batch.points[i], predicted);
        const double gap = model_distance(builder->model, &builder->centre, predicted,
                                          batch.values + i * batch.outputs);
        patch->error = real_max(patch->error, check_factor * gap);
        const double short_by =
            batch.estimates[i] / chebyshev_linear(grid, patch->estimates, batch.points[i]);
        if (isfinite(short_by) && batch.estimates[i] > builder->tolerance)
            patch->estimate_margin = real_max(patch->estimate_margin, short_by);
    }
    if (batch.failed)
        patch->error = INFINITY;
    free(predicted);
    batch_free(&batch);
}

static double tail_of(const struct patch_builder *builder, const struct chebyshev_grid *grid,
                      const double *coefficients, int dimension)
{
    const struct model *model = builder->model;
    double *tails = NEW(double, model->observations.point_count);
    chebyshev_tails(grid, coefficients, model->observations.point_count, dimension, tails);
    const double tail = model_error_norm(model, &builder->centre, tails);
    free(tails);
    return tail;
}

static struct chebyshev_series compress(const struct patch_builder *builder,
                                        const struct chebyshev_grid *grid,
                                        const double *coefficients, double allowance)
{
    const struct model *model = builder->model;
    const int outputs = model->observations.point_count;
    double *sizes = NEW(double, chebyshev_size(grid));
    for (int node = 0; node < chebyshev_size(grid); node++)
        sizes[node] = model_error_norm(model, &builder->centre, coefficients + node * outputs);
    const struct chebyshev_series series =
        chebyshev_compress(grid, coefficients, outputs, sizes, allowance);
    free(sizes);
    return series;
}

/* Fits and checks the series. Returns the dimension most in need of nodes, or -1 if it is done. */
static int fit(struct patch *patch, struct patch_builder *builder, const struct batch *nodes)
{
    const struct chebyshev_grid *grid = &patch->grid;
    double smallest = INFINITY;
    for (int i = 0; i < nodes->count; i++)
        smallest = real_min(smallest, nodes->estimates[i]);
    /* On a mesh that misses the bound anyway, accuracy far beyond the solver's is wasted. */
    const double tolerance =
        builder->tolerance * real_clamp(smallest / builder->tolerance / 200, 1, 100);
    double *coefficients = doubles_clone(nodes->values, nodes->count * nodes->outputs);
    chebyshev_transform(grid, coefficients, nodes->outputs);
    int worst = 0;
    double worst_tail = 0;
    patch->error = 0;
    for (int k = 0; k < grid->dimension; k++) {
        const double tail = tail_of(builder, grid, coefficients, k);
        patch->error += tail_factor * tail;
        worst = tail > worst_tail ? k : worst;
        worst_tail = real_max(worst_tail, tail);
    }
    if (patch->error <= tolerance) {
        patch->series = compress(builder, grid, coefficients, tolerance / 4);
        patch->estimates = doubles_clone(nodes->estimates, nodes->count);
        patch->estimate_margin = 1;
        patch->error += patch->series.dropped;
        check(patch, builder);
    }
    free(coefficients);
    if (patch->estimates && patch->error <= 1.25 * tolerance)
        return -1;
    patch_free(patch);
    return worst;
}

static enum patch_state split(struct patch *patch, int dimension)
{
    static const int deepest[] = {0, 6, 5, 3};
    if (patch->depth >= deepest[patch->grid.dimension])
        return PATCH_DIRECT;
    patch->split_dimension = dimension;
    patch->halves = NEW(struct patch, 2);
    for (int i = 0; i < 2; i++) {
        struct patch *half = &patch->halves[i];
        half->grid = patch->grid;
        half->cells = patch->cells;
        half->depth = patch->depth + 1;
    }
    const double middle = (patch->grid.low[dimension] + patch->grid.high[dimension]) / 2;
    patch->halves[0].grid.high[dimension] = patch->halves[1].grid.low[dimension] = middle;
    return PATCH_SPLIT;
}

static bool affordable(const struct patch_builder *builder, int nodes)
{
    return nodes <= builder->most_nodes &&
           (double)nodes * builder->model->observations.point_count <= MOST_VALUES;
}

/* Each of some dimensions, given as bits, in turn as the patches get deeper. */
static int next_dimension(const struct patch *patch, unsigned dimensions)
{
    int k = patch->depth % CHEBYSHEV_DIMENSIONS;
    for (int turn = 1; turn <= CHEBYSHEV_DIMENSIONS; turn++) {
        const int other = (patch->depth + turn) % CHEBYSHEV_DIMENSIONS;
        if (dimensions >> other & 1 &&
            (!(dimensions >> k & 1) || patch->grid.nodes[other] < patch->grid.nodes[k]))
            k = other;
    }
    return k;
}

/* Adds nodes until they show every spike. Returns the dimensions in which that cannot be done. */
static unsigned resolve_seams(struct patch *patch, const struct patch_builder *builder)
{
    struct chebyshev_grid *grid = &patch->grid;
    const unsigned switches = seams_find(builder->model, grid, SEAM_SWITCH);
    for (unsigned spikes; !switches && (spikes = seams_find(builder->model, grid, SEAM_SPIKE));) {
        int *nodes = &grid->nodes[next_dimension(patch, spikes)];
        const int finer = 2 * *nodes - 1;
        if (finer > CHEBYSHEV_NODES || !affordable(builder, chebyshev_size(grid) / *nodes * finer))
            return spikes;
        *nodes = finer;
    }
    return switches;
}

/* Under Gaussian noise the sum of squares is a quadratic form in the terms: factor it once. */
static bool condense(struct patch *patch, const struct patch_builder *builder)
{
    const struct model *model = builder->model;
    const struct observations *observations = &model->observations;
    const int terms = patch->series.terms;
    if (!builder->data || model->noise.kind != NOISE_GAUSSIAN ||
        observations->count < 2 * terms + 20)
        return false;
    struct span span;
    double *values = NEW(double, observations->count), *rows = NEW(double, (terms + 1) * SPAN_MOST);
    span_init(&span, model, &builder->centre);
    for (int i = 0; i < observations->count; i++)
        values[i] = noise_scaled(&model->noise, builder->data[i]);
    bool whole = span_add(&span, values, condensed_error, rows);
    for (int term = 0; term < terms && whole; term++) {
        const double *coefficients = patch->series.coefficients + term * patch->series.outputs;
        for (int i = 0; i < observations->count; i++)
            values[i] = -coefficients[observations->point[i]];
        whole = span_add(&span, values, condensed_error, rows + (term + 1) * SPAN_MOST);
    }
    span_free(&span);
    if (whole) {
        patch->span = NEW(struct span, 1);
        *patch->span = span;
        patch->coordinates = NEW(double, (terms + 1) * span.rank);
        for (int row = 0; row <= terms; row++)
            doubles_copy(patch->coordinates + row * span.rank, rows + row * SPAN_MOST, span.rank);
    }
    free(values);
    free(rows);
    return whole;
}

static enum patch_state converge(struct patch *patch, struct patch_builder *builder,
                                 struct batch *nodes)
{
    struct chebyshev_grid *grid = &patch->grid;
    for (;;) {
        const double work = batch_solve(nodes);
        if (nodes->failed)
            return split(patch, patch->depth % int_max(1, grid->dimension));
        const int wanting = fit(patch, builder, nodes);
        if (wanting < 0) /* a step of a cell costs about ten terms of an output */
            return condense(patch, builder) ||
                           (double)patch->series.terms * nodes->outputs < 10 * work + 2e4
                       ? PATCH_READY
                       : PATCH_DIRECT;
        const int finer = 2 * grid->nodes[wanting] - 1;
        if (finer > CHEBYSHEV_NODES ||
            !affordable(builder, nodes->count / grid->nodes[wanting] * finer) ||
            cancel_requested(builder->cancel))
            return split(patch, wanting);
        grid->nodes[wanting] = finer;
        struct batch old = *nodes;
        *nodes = node_batch(builder, patch, &old, wanting);
        batch_free(&old);
    }
}

void patch_build(struct patch *patch, struct patch_builder *builder)
{
    for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++)
        patch->grid.nodes[k] = k < patch->grid.dimension ? FIRST_NODES : 1;
    enum patch_state state = PATCH_DIRECT;
    const unsigned seams = resolve_seams(patch, builder);
    if (seams) {
        state = split(patch, next_dimension(patch, seams));
    } else if (affordable(builder, chebyshev_size(&patch->grid))) {
        struct batch nodes = node_batch(builder, patch, NULL, 0);
        state = converge(patch, builder, &nodes);
        batch_free(&nodes);
    }
    if (cancel_requested(builder->cancel))
        patch_free(patch);
    else
        patch->state = state;
}

void patch_free(struct patch *patch)
{
    for (int i = 0; patch->halves && i < 2; i++)
        patch_free(&patch->halves[i]);
    free(patch->halves);
    free(patch->estimates);
    free(patch->span);
    free(patch->coordinates);
    patch->span = NULL;
    patch->coordinates = NULL;
    chebyshev_free(&patch->series);
    patch->halves = NULL;
    patch->estimates = NULL;
}
