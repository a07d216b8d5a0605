#include "standin/chebyshev.h"

#include "base/memory.h"

#include <math.h>

/* cos(pi i / 32): the nodes of every grid are among them. */
static double cosine(int i)
{
    static const double quarter[] = {1.0,
                                     0.9951847266721969,
                                     0.9807852804032304,
                                     0.9569403357322088,
                                     0.9238795325112867,
                                     0.881921264348355,
                                     0.8314696123025452,
                                     0.773010453362737,
                                     0.7071067811865476,
                                     0.6343932841636455,
                                     0.5555702330196023,
                                     0.4713967368259978,
                                     0.38268343236508984,
                                     0.29028467725446233,
                                     0.19509032201612833,
                                     0.09801714032956077,
                                     0.0};
    i %= 64;
    i = i > 32 ? 64 - i : i;
    return i > 16 ? -quarter[32 - i] : quarter[i];
}

static double unit_node(int index, int nodes)
{
    return cosine(index * (CHEBYSHEV_NODES - 1) / (nodes - 1));
}

static double to_unit(const struct chebyshev_grid *grid, const double *point, int k)
{
    return (2 * point[k] - grid->low[k] - grid->high[k]) / (grid->high[k] - grid->low[k]);
}

int chebyshev_size(const struct chebyshev_grid *grid)
{
    return grid->nodes[0] * grid->nodes[1] * grid->nodes[2];
}

void chebyshev_split_index(const struct chebyshev_grid *grid, int node, int *index)
{
    for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++) {
        index[k] = node % grid->nodes[k];
        node /= grid->nodes[k];
    }
}

double chebyshev_coordinate(const struct chebyshev_grid *grid, int dimension, int index)
{
    const double share = (1 + unit_node(index, grid->nodes[dimension])) / 2;
    return (1 - share) * grid->low[dimension] + share * grid->high[dimension];
}

void chebyshev_node(const struct chebyshev_grid *grid, int node, double *point)
{
    int index[CHEBYSHEV_DIMENSIONS];
    chebyshev_split_index(grid, node, index);
    for (int k = 0; k < grid->dimension && k < CHEBYSHEV_DIMENSIONS; k++)
        point[k] = chebyshev_coordinate(grid, k, index[k]);
}

static void add_multiple(double *restrict sum, double weight, const double *restrict values,
                         int count)
{
    for (int i = 0; i < count; i++)
        sum[i] += weight * values[i];
}

/* The cosine transform of `nodes` consecutive blocks of `width` values. */
static void transform_blocks(double *values, int nodes, int width, double *scratch)
{
    const int degree = nodes - 1;
    doubles_fill(scratch, 0, nodes * width);
    for (int term = 0; term < nodes; term++)
        for (int i = 0; i < nodes; i++) {
            const double halves = (i % degree ? 1 : 0.5) * (term % degree ? 1 : 0.5);
            add_multiple(scratch + term * width, 2 * halves / degree * unit_node(term * i, nodes),
                         values + i * width, width);
        }
    doubles_copy(values, scratch, nodes * width);
}

void chebyshev_transform(const struct chebyshev_grid *grid, double *values, int outputs)
{
    const int total = chebyshev_size(grid) * outputs;
    double *scratch = NEW(double, total);
    for (int k = 0, width = outputs; k < grid->dimension; width *= grid->nodes[k++])
        for (int start = 0; start < total; start += width * grid->nodes[k])
            transform_blocks(values + start, grid->nodes[k], width, scratch);
    free(scratch);
}

void chebyshev_tails(const struct chebyshev_grid *grid, const double *coefficients, int outputs,
                     int dimension, double *tails)
{
    doubles_fill(tails, 0, outputs);
    for (int node = 0; node < chebyshev_size(grid); node++) {
        int index[CHEBYSHEV_DIMENSIONS];
        chebyshev_split_index(grid, node, index);
        for (int i = 0; i < outputs && 3 * index[dimension] > 2 * (grid->nodes[dimension] - 1); i++)
            tails[i] += fabs(coefficients[node * outputs + i]);
    }
}

struct chebyshev_series chebyshev_compress(const struct chebyshev_grid *grid,
                                           const double *coefficients, int outputs,
                                           const double *sizes, double allowance)
{
    const int size = chebyshev_size(grid);
    struct chebyshev_series series = {
        .grid = *grid, .outputs = outputs, .coefficients = NEW(double, (size * outputs))};
    series.degrees = memory_zeroed((size_t)size, sizeof *series.degrees);
    for (int node = 0; node < size; node++) {
        const double *row = coefficients + node * outputs;
        if (sizes[node] < 8 * allowance / size && series.dropped + sizes[node] < allowance) {
            series.dropped += sizes[node];
            continue;
        }
        int index[CHEBYSHEV_DIMENSIONS];
        chebyshev_split_index(grid, node, index);
        for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++)
            series.degrees[series.terms][k] = (unsigned char)index[k];
        doubles_copy(series.coefficients + outputs * series.terms++, row, outputs);
    }
    return series;
}

void chebyshev_free(struct chebyshev_series *series)
{
    free(series->degrees);
    free(series->coefficients);
    *series = (struct chebyshev_series){0};
}

void chebyshev_weights(const struct chebyshev_series *series, const double *point, double *weights)
{
    const struct chebyshev_grid *grid = &series->grid;
    double basis[CHEBYSHEV_DIMENSIONS][CHEBYSHEV_NODES];
    for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++) {
        basis[k][0] = 1;
        basis[k][1] = k < grid->dimension ? to_unit(grid, point, k) : 0;
        for (int j = 2; j < grid->nodes[k]; j++)
            basis[k][j] = 2 * basis[k][1] * basis[k][j - 1] - basis[k][j - 2];
    }
    for (int term = 0; term < series->terms; term++) {
        const unsigned char *degree = series->degrees[term];
        weights[term] = basis[0][degree[0]] * basis[1][degree[1]] * basis[2][degree[2]];
    }
}

void chebyshev_evaluate(const struct chebyshev_series *series, const double *point, double *out)
{
    double weights[CHEBYSHEV_TERMS];
    chebyshev_weights(series, point, weights);
    doubles_combine(out, series->outputs, weights, series->coefficients, series->terms);
}

double chebyshev_linear(const struct chebyshev_grid *grid, const double *values,
                        const double *point)
{
    double share[CHEBYSHEV_DIMENSIONS];
    int stride[CHEBYSHEV_DIMENSIONS];
    for (int k = 0, step = 1; k < grid->dimension; step *= grid->nodes[k++]) {
        const double z = to_unit(grid, point, k);
        int cell = 0; /* the nodes descend */
        for (int width = (grid->nodes[k] - 1) / 2; width > 0; width /= 2)
            cell += z < unit_node(cell + width, grid->nodes[k]) ? width : 0;
        const double from = unit_node(cell, grid->nodes[k]);
        share[k] = real_clamp((from - z) / (from - unit_node(cell + 1, grid->nodes[k])), 0, 1);
        stride[k] = step;
        values += cell * step;
    }
    double sum = 0;
    for (int corner = 0; corner < 1 << grid->dimension; corner++) {
        double weight = 1;
        int offset = 0;
        for (int k = 0; k < grid->dimension; k++) {
            weight *= corner >> k & 1 ? share[k] : 1 - share[k];
            offset += corner >> k & 1 ? stride[k] : 0;
        }
        sum += weight * values[offset];
    }
    return sum;
}
