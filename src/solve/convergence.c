#include "solve/convergence.h"

#include "base/memory.h"

#include <math.h>

static int cells_after(const struct model *model, int halvings)
{
    return 2 * (int)lround(ldexp(model->cells, halvings) / 2);
}

struct convergence *convergence_begin(const struct model *model, int coarser, int finer)
{
    struct convergence *convergence = NEW(struct convergence, 1);
    *convergence =
        (struct convergence){.model = model_retain(model), .next = -coarser, .last = finer};
    while (cells_after(model, convergence->next) < LIMIT_MIN_CELLS)
        convergence->next++;
    return convergence;
}

bool convergence_is_whole(const struct convergence *convergence)
{
    return convergence->next > convergence->last || convergence->count == CONVERGENCE_ROWS ||
           cells_after(convergence->model, convergence->next) > LIMIT_CELLS;
}

void convergence_extend(struct convergence *convergence, struct solver *solver,
                        const struct cancel *cancel)
{
    const int cells = cells_after(convergence->model, convergence->next++);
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
    struct convergence *convergence = convergence_begin(model, coarser, finer);
    while (!convergence_is_whole(convergence) && !cancel_requested(cancel))
        convergence_extend(convergence, solver, cancel);
    return convergence;
}

struct convergence *convergence_copy(const struct convergence *convergence)
{
    struct convergence *copy = NEW(struct convergence, 1);
    *copy = *convergence;
    model_retain(copy->model);
    return copy;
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
