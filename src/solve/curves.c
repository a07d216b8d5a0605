#include "solve/curves.h"

#include "base/memory.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* A wide terminal has some 300 dots across. Where the data are denser in time, so is the curve. */
enum { POSITIONS = 61, EVEN_TIMES = 160, MOST_DATA_TIMES = 480 };

static void add(struct curves *curves, struct curve curve, const double *along)
{
    if (!curves->rows)
        curves->rows = table_new();
    curve.first = curves->rows->count;
    curves->items = RESIZE(struct curve, curves->items, curves->count + 1);
    curves->items[curves->count++] = curve;
    curves->along = RESIZE(double, curves->along, curve.first + curve.count);
    doubles_copy(curves->along + curve.first, along, curve.count);
    for (int i = 0; i < curve.count; i++)
        table_add(curves->rows, (struct row){.x = curve.over_time ? curve.at : along[i],
                                             .t = curve.over_time ? along[i] : curve.at,
                                             .quantity = curve.quantity});
}

double curves_start(const struct model *model)
{
    const double end = model_end_time(model), first = model->observations.times[0];
    return first > end / 2 && first < end ? first : 0;
}

static int choose_times(const struct model *model, double *times)
{
    const struct observations *observations = &model->observations;
    const double start = curves_start(model), end = model_end_time(model);
    const int chosen = int_min(observations->time_count, MOST_DATA_TIMES);
    int count = 0;
    for (int i = 0; i < EVEN_TIMES; i++)
        times[count++] = start + (end - start) * i / EVEN_TIMES;
    for (long i = 1; i <= chosen; i++)
        times[count++] = observations->times[i * observations->time_count / chosen - 1];
    gsl_sort(times, 1, (size_t)count);
    /* Times that differ by rounding would cost the stepper a tiny step. */
    int kept = 1;
    for (int i = 1; i < count; i++)
        if (times[i] - times[kept - 1] > 1e-9 * end)
            times[kept++] = times[i];
    return kept;
}

void curves_add_traces(struct curves *curves, const struct model *model, int quantity)
{
    const struct quantity *own = &model->quantities[quantity];
    double times[EVEN_TIMES + MOST_DATA_TIMES];
    const int count = own->sensor_count ? choose_times(model, times) : 0;
    for (int i = 0; i < own->sensor_count; i++)
        add(curves, (struct curve){quantity, true, own->sensors[i], 0, count}, times);
}

void curves_add_profile(struct curves *curves, const struct model *model, int quantity, double time)
{
    double x[POSITIONS];
    for (int i = 0; i < POSITIONS; i++)
        x[i] = model->left + (model->right - model->left) * i / (POSITIONS - 1);
    add(curves, (struct curve){quantity, false, time, 0, POSITIONS}, x);
}

void curves_close(struct curves *curves)
{
    if (curves->rows)
        curves->design = observations_from(table_sorted(curves->rows), NAN, 0);
    table_release(curves->rows);
    curves->rows = NULL;
}

void curves_free(struct curves *curves)
{
    table_release(curves->rows);
    observations_free(&curves->design);
    free(curves->items);
    free(curves->along);
}

const struct curve *curves_find(const struct curves *curves, int quantity, bool over_time,
                                double at)
{
    for (int i = 0; i < curves->count; i++) {
        const struct curve *curve = &curves->items[i];
        if (curve->quantity == quantity && curve->over_time == over_time && curve->at == at)
            return curve;
    }
    return NULL;
}
