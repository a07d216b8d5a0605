#include "solve/convergence.h"

#include "base/memory.h"

#include <math.h>

static void add_row(struct convergence *convergence, struct solver *solver, int cells,
                    const struct cancel *cancel)
{
    struct study *study =
        study_new(convergence->model, solver,
                  (struct study_request){.cells = cells, .finer = true, .cancel = cancel});
    struct convergence_row *row = &convergence->rows[convergence->count++];
    *row = (struct convergence_row){study->solution, study->solution.h, study->error, NAN, cells};
    row->solution = solution_without_points(row->solution);
    if (convergence->count > 1 && row->error > 0 && row[-1].error > 0)
        row->order = log(row[-1].error / row->error) / log(row[-1].h / row->h);
    if (study->reference != REFERENCE_NONE)
        convergence->reference = study->reference;
    study_free(study);
}

struct convergence *convergence_new(const struct model *model, struct solver *solver, int coarser,
                                    int finer, const struct cancel *cancel)
{
    struct convergence *convergence = NEW(struct convergence, 1);
    convergence->model = model_retain(model);
    for (int shift = -coarser; shift <= finer && convergence->count < CONVERGENCE_ROWS; shift++) {
        const double wanted = ldexp(model->cells, shift);
        const int cells = 2 * (int)lround(wanted / 2);
        if (cells > LIMIT_CELLS || cancel_requested(cancel))
            break;
        if (cells >= LIMIT_MIN_CELLS)
            add_row(convergence, solver, cells, cancel);
    }
    return convergence;
}

int convergence_current(const struct convergence *convergence)
{
    int row = 0;
    while (row + 1 < convergence->count && convergence->rows[row].cells < convergence->model->cells)
        row++;
    return row;
}

double convergence_order(const struct convergence *convergence)
{
    const int next = int_min(convergence_current(convergence) + 1, convergence->count - 1);
    return convergence->count ? convergence->rows[next].order : NAN;
}

void convergence_free(struct convergence *convergence)
{
    if (convergence)
        model_release(convergence->model);
    free(convergence);
}
