#include "solve/exact.h"

#include "base/memory.h"
#include "expr/machine.h"
#include "solve/gauge.h"

enum { CHUNK = 256 };

struct exact {
    const struct model *model;
    struct machine *machines[LIMIT_FIELDS];
    struct gauge *gauge;
    double *t, *predictions, *values, *block;
    double *chunk_x, *chunk_t, *chunk_out, *chunk_block;
};

struct exact *exact_new(const struct model *model)
{
    const struct observations *observations = &model->observations;
    const struct equation *equation = &model->equation;
    struct exact *exact = NEW(struct exact, 1);
    exact->model = model;
    exact->gauge = gauge_new(model, BASIS_EXACT);
    for (int k = 0; k < equation->field_count; k++)
        exact->machines[k] = machine_new(&equation->pool, equation->fields[k].exact,
                                         SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T), isa_best());
    exact->block =
        vector_block(observations->point_count,
                     (double **const[]){&exact->t, &exact->predictions, &exact->values}, 3);
    exact->chunk_block = vector_block(
        CHUNK, (double **const[]){&exact->chunk_x, &exact->chunk_t, &exact->chunk_out}, 3);
    for (int i = 0; i < observations->time_count; i++)
        doubles_fill(exact->t + observations->first[i], observations->times[i],
                     observations->first[i + 1] - observations->first[i]);
    return exact;
}

void exact_free(struct exact *exact)
{
    if (!exact)
        return;
    for (int k = 0; k < LIMIT_FIELDS; k++)
        machine_free(exact->machines[k]);
    gauge_free(exact->gauge);
    vector_free(exact->block);
    vector_free(exact->chunk_block);
    free(exact);
}

static void run(struct machine *machine, const double *x, const double *t, int count, double *out)
{
    machine_run(machine, &(struct machine_input){.array = {[SYMBOL_X] = x, [SYMBOL_T] = t}}, count,
                out);
}

const double *exact_predict(struct exact *exact, const struct theta *theta)
{
    const struct observations *observations = &exact->model->observations;
    for (int k = 0; k < exact->model->equation.field_count; k++) {
        machine_bind(exact->machines[k], theta->value);
        run(exact->machines[k], observations->x, exact->t, observations->point_count,
            k ? exact->values : exact->predictions);
        for (int i = 0; k && i < observations->point_count; i++)
            if (observations->quantity[i] == k)
                exact->predictions[i] = exact->values[i];
    }
    gauge_bind(exact->gauge, theta);
    for (int n = 0; exact->gauge && n < observations->time_count; n++) {
        gauge_begin(exact->gauge, observations->times[n], NULL);
        for (int i = observations->first[n]; i < observations->first[n + 1]; i++)
            if (model_is_measure(exact->model, observations->quantity[i]))
                exact->predictions[i] =
                    gauge_read(exact->gauge, observations->quantity[i], observations->x[i]).value;
    }
    return exact->predictions;
}

const double *exact_predict_scaled(struct exact *exact, const struct theta *theta)
{
    const struct noise *noise = &exact->model->noise;
    exact_predict(exact, theta);
    for (int i = 0; noise->logarithmic && i < exact->model->observations.point_count; i++)
        exact->predictions[i] = noise_scaled(noise, exact->predictions[i]);
    return exact->predictions;
}

void exact_along(struct exact *exact, const struct theta *theta, int field, double t,
                 const double *x, int count, double *out)
{
    machine_bind(exact->machines[field], theta->value);
    doubles_fill(exact->chunk_t, t, int_min(count, CHUNK));
    for (int from = 0; from < count; from += CHUNK) {
        const int length = int_min(CHUNK, count - from);
        doubles_copy(exact->chunk_x, x + from, length);
        run(exact->machines[field], exact->chunk_x, exact->chunk_t, length, exact->chunk_out);
        doubles_copy(out + from, exact->chunk_out, length);
    }
}
