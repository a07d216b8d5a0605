/* A thread that computes what the views show. The newest request wins. */
#pragma once

#include "compare/comparison.h"
#include "plot/solution_plots.h"
#include "solve/convergence.h"
#include "solve/history.h"

/* In the order that they are made. */
enum product {
    PRODUCT_STUDY,
    PRODUCT_DATA,
    PRODUCT_HISTORY,
    PRODUCT_REFERENCE, /* the study again, with the finer solve if it was made without */
    PRODUCT_CONVERGENCE,
    PRODUCT_COMPARISON,
    PRODUCT_FIT,
    PRODUCT_COUNT
};

typedef unsigned product_set;
#define PRODUCT_BIT(product) (1U << (product))

/* Two workers share the products, so that neither a fine solve for the data nor one for the error
 * holds up the other's plots. One makes those of the mesh, and the other the rest. */
enum { WORKER_OF_THE_MESH, WORKER_OF_THE_REST, WORKER_COUNT };
#define PRODUCTS_OF_THE_MESH                                                                       \
    (PRODUCT_BIT(PRODUCT_STUDY) | PRODUCT_BIT(PRODUCT_REFERENCE) | PRODUCT_BIT(PRODUCT_FIT))

/* The latest of each product. Zero-initialise. */
struct results {
    const struct model *made_for[PRODUCT_COUNT]; /* NULL where there is none */
    struct study *study;
    struct observed data;
    struct history *history;
    struct convergence *convergence;
    struct comparison *comparison; /* NULL if it failed, as `comparison_error` then says */
    char *comparison_error;
    int fit_cells;
};

void results_free(struct results *results);

struct worker;

/* It writes a byte to `wake` whenever there is something to collect. NULL if it cannot start. */
struct worker *worker_new(int wake);
void worker_free(struct worker *worker);

/* Work that is no longer wanted is cancelled; what was made for this model is not made again. */
void worker_request(struct worker *worker, const struct model *model, product_set wanted);
/* Moves what is ready into `results`. True if there was anything. */
bool worker_collect(struct worker *worker, struct results *results);

/* Of a comparison, which has nothing to show meanwhile. False if none is being made. */
bool worker_describe_progress(struct text *out, struct worker *worker);

void wake_up(int wake);
