/* Interpolation of many outputs over a box, on a tensor grid of Chebyshev-Lobatto nodes. */
#pragma once

enum { CHEBYSHEV_DIMENSIONS = 3, CHEBYSHEV_NODES = 33, CHEBYSHEV_TERMS = 33 * 33 };

/* Nodes are numbered with the first dimension running fastest. Unused dimensions have one node. */
struct chebyshev_grid {
    int dimension;
    int nodes[CHEBYSHEV_DIMENSIONS];
    double low[CHEBYSHEV_DIMENSIONS], high[CHEBYSHEV_DIMENSIONS];
};

int chebyshev_size(const struct chebyshev_grid *grid);
void chebyshev_split_index(const struct chebyshev_grid *grid, int node, int *index);
double chebyshev_coordinate(const struct chebyshev_grid *grid, int dimension, int index);
void chebyshev_node(const struct chebyshev_grid *grid, int node, double *point);

/* Turns values at the nodes, `outputs` in a row for each, into coefficients, in place. */
void chebyshev_transform(const struct chebyshev_grid *grid, double *values, int outputs);
/* The size of the top third of the coefficients in one dimension, for each output. Unlike the
 * last coefficient alone, it also tracks the error of a function with a kink. */
void chebyshev_tails(const struct chebyshev_grid *grid, const double *coefficients, int outputs,
                     int dimension, double *tails);

/* The coefficients that matter. */
struct chebyshev_series {
    struct chebyshev_grid grid;
    int outputs, terms;
    unsigned char (*degrees)[CHEBYSHEV_DIMENSIONS];
    double *coefficients;
    double dropped; /* a bound on the sum of the others */
};

/* `sizes` has a norm of each node's row of coefficients, in which the others may add up to
 * `allowance`. */
struct chebyshev_series chebyshev_compress(const struct chebyshev_grid *grid,
                                           const double *coefficients, int outputs,
                                           const double *sizes, double allowance);
void chebyshev_free(struct chebyshev_series *series);
/* The value of each term without its coefficient. */
void chebyshev_weights(const struct chebyshev_series *series, const double *point, double *weights);
void chebyshev_evaluate(const struct chebyshev_series *series, const double *point, double *out);

/* Multilinear interpolation of one value per node, for a quantity that is not smooth. */
double chebyshev_linear(const struct chebyshev_grid *grid, const double *values,
                        const double *point);
