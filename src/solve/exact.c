#include "solve/exact.h"

#include "base/memory.h"
#include "expr/machine.h"

enum { CHUNK = 256 };

struct exact {
    const struct model *model;
    struct machine *machine;
    double *x, *t, *predictions, *block;
    double *chunk_x, *chunk_t, *chunk_out, *chunk_block;
};

struct exact *exact_new(const struct model *model)
{
    const struct observations *observations = &model->observations;
    struct exact *exact = NEW(struct exact, 1);
    exact->model = model;
    exact->machine = machine_new(&model->equation.pool, model->equation.exact,
                                 SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T), isa_best());
    exact->block = vector_block(observations->point_count,
                                (double **const[]){&exact->x, &exact->t, &exact->predictions}, 3);
    exact->chunk_block = vector_block(
        CHUNK, (double **const[]){&exact->chunk_x, &exact->chunk_t, &exact->chunk_out}, 3);
    doubles_copy(exact->x, observations->x, observations->point_count);
    for (int i = 0; i < observations->time_count; i++)
        doubles_fill(exact->t + observations->first[i], observations->times[i],
                     observations->first[i + 1] - observations->first[i]);
    return exact;
}

void exact_free(struct exact *exact)
{
    if (!exact)
        return;
    machine_free(exact->machine);
    vector_free(exact->block);
    vector_free(exact->chunk_block);
    free(exact);
}

static void run(struct exact *exact, const double *x, const double *t, int count, double *out)
{
    machine_run(exact->machine, &(struct machine_input){.array = {[SYMBOL_X] = x, [SYMBOL_T] = t}},
                count, out);
}

const double *exact_predict(struct exact *exact, const struct theta *theta)
{
    machine_bind(exact->machine, theta->value);
    run(exact, exact->x, exact->t, exact->model->observations.point_count, exact->predictions);
    return exact->predictions;
}

void exact_along(struct exact *exact, const struct theta *theta, double t, const double *x,
                 int count, double *out)
{
    machine_bind(exact->machine, theta->value);
    doubles_fill(exact->chunk_t, t, int_min(count, CHUNK));
    for (int from = 0; from < count; from += CHUNK) {
        const int length = int_min(CHUNK, count - from);
        doubles_copy(exact->chunk_x, x + from, length);
        run(exact, exact->chunk_x, exact->chunk_t, length, exact->chunk_out);
        doubles_copy(out + from, exact->chunk_out, length);
    }
}
