#include "solve/features.h"

#include "base/memory.h"

#include <math.h>

enum { SCAN = 16384, TIME_SCAN = 8192, CROSSINGS = 7 };

struct initial initial_new(const struct model *model, enum isa isa)
{
    const struct equation *equation = &model->equation;
    return (struct initial){
        model, equation->initial == EXPR_NONE
                   ? NULL
                   : machine_new(&equation->pool, equation->initial, SYMBOL_BIT(SYMBOL_X), isa)};
}

void initial_bind(const struct initial *initial, const struct theta *theta)
{
    if (initial->machine)
        machine_bind(initial->machine, theta->value);
}

void initial_evaluate(const struct initial *initial, const double *x, int count, double *out)
{
    if (initial->machine)
        machine_run(initial->machine, &(struct machine_input){.array = {[SYMBOL_X] = x}}, count,
                    out);
    else
        profile_evaluate(&initial->model->profile, x, count, out);
}

/* The total variation of the two ends and every stride-th value. The offset keeps a feature at a
 * round position from being hit by luck. */
static double variation(const double *values, int count, int stride)
{
    double sum = 0;
    double previous = values[0];
    for (int i = stride * 3 / 8; i < count + stride; i += stride) {
        const double value = values[int_min(i, count - 1)];
        sum += isfinite(value - previous) ? fabs(value - previous) : 0;
        previous = value;
    }
    return sum;
}

/* The fewest samples that, like all finer samplings, miss almost none of the ups and downs. */
static int samples_needed(const double *values, int count)
{
    const double enough = 0.98 * variation(values, count, 1) - 1e-9 * fabs(values[count / 2]);
    int stride = 1;
    while (stride < count && !(variation(values, count, 2 * stride) < enough))
        stride *= 2;
    return count / stride;
}

struct scan {
    const struct model *model;
    enum isa isa;
    double *along, *values;
    double u;     /* a typical value */
    double swing; /* the largest total variation in the last formula scanned */
};

static void lay_out(const struct scan *scan, double from, double to, int count)
{
    const double spacing = (to - from) / count;
    for (int i = 0; i < count; i++)
        scan->along[i] = from + spacing * (i + 0.5);
}

/* Scans a formula along x or t, at several values of the other, spread from `from` to `to`. */
static int scan_formula(struct scan *scan, expr_id id, int symbol, double from, double to)
{
    const struct model *model = scan->model;
    const struct expr_pool *pool = &model->equation.pool;
    scan->swing = 0;
    if (!expr_uses(pool, id, symbol))
        return 1;
    const int other = symbol == SYMBOL_X ? SYMBOL_T : SYMBOL_X;
    const int count = symbol == SYMBOL_X ? SCAN : TIME_SCAN;
    const int crossings = expr_uses(pool, id, other) && from < to ? CROSSINGS : 1;
    struct machine *machine = machine_new(pool, id, SYMBOL_BIT(symbol), scan->isa);
    machine_bind(machine, model->theta.value);
    struct machine_input input = {
        .scalar = {[SYMBOL_U] = scan->u, [SYMBOL_UX] = scan->u / (model->right - model->left)}};
    input.array[symbol] = scan->along;
    int needed = 1;
    for (int i = 0; i < crossings; i++) {
        input.scalar[other] = from + (to - from) * (i + 0.5) / crossings;
        machine_run(machine, &input, count, scan->values);
        needed = int_max(needed, samples_needed(scan->values, count));
        scan->swing = real_max(scan->swing, variation(scan->values, count, 1));
    }
    machine_free(machine);
    return needed;
}

static bool has_switch(const struct expr_pool *pool, expr_id root)
{
    bool *reached = expr_reachable(pool, &root, 1);
    bool found = false;
    for (expr_id id = 0; id <= root; id++)
        found |= reached[id] && expr_is_switch(pool->nodes[id].op) &&
                 (expr_uses(pool, id, SYMBOL_U) || expr_uses(pool, id, SYMBOL_UX));
    free(reached);
    return found;
}

struct features features_scan(const struct model *model, enum isa isa)
{
    const struct equation *equation = &model->equation;
    const double end = model_end_time(model);
    struct scan scan = {model, isa, vector_new(SCAN), vector_new(SCAN), 0, 0};
    struct features features = {0};

    const struct initial initial = initial_new(model, isa);
    initial_bind(&initial, &model->theta);
    lay_out(&scan, model->left, model->right, SCAN);
    initial_evaluate(&initial, scan.along, SCAN, scan.values);
    machine_free(initial.machine);
    features.initial_samples = samples_needed(scan.values, SCAN);
    const double height = doubles_norm(scan.values, SCAN);
    scan.u = 0.618 * (height > 0 && isfinite(height) ? height : 1);

    features.switches_in_u = has_switch(&equation->pool, equation->reaction);
    if (expr_uses(&equation->pool, equation->reaction, SYMBOL_X) || features.switches_in_u)
        features.source_samples = scan_formula(&scan, equation->reaction, SYMBOL_X, 0, end);

    lay_out(&scan, 0, end, TIME_SCAN);
    features.time_samples =
        scan_formula(&scan, equation->reaction, SYMBOL_T, model->left, model->right);
    features.forced_height = scan.swing * end / SCAN;
    for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const double x = side == SIDE_LEFT ? model->left : model->right;
        features.time_samples = int_max(
            features.time_samples, scan_formula(&scan, equation->ends[side].value, SYMBOL_T, x, x));
        features.forced_height =
            fmax(features.forced_height,
                 scan.swing * (equation->ends[side].flux ? model_h(model, SCAN) : 1));
    }
    vector_free(scan.along);
    vector_free(scan.values);
    return features;
}
