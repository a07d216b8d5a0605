/* Measures the error itself, so that nothing the product does with a reference can hide it. */
#include "known.h"

#include "known_chance.h"
#include "solve/exact.h"
#include "support.h"

struct tally {
    double error, lowest, highest; /* of one field, over its nodes and points */
};

struct judge {
    struct observer observer;
    const struct model *model;
    struct exact *exact;
    struct tally fields[LIMIT_FIELDS];
};

static double truth_at(const struct judge *judge, int field, double t, double x)
{
    double truth;
    exact_along(judge->exact, &judge->model->theta, field, t, &x, 1, &truth);
    return truth;
}

static void widen(struct tally *tally, double value, double truth)
{
    tally->error = fmax(tally->error, isnan(value - truth) ? INFINITY : fabs(value - truth));
    tally->lowest = fmin(tally->lowest, truth);
    tally->highest = fmax(tally->highest, truth);
}

/* A field without diffusion may jump, and has no one value at a node that is on the jump. */
static bool is_on_a_jump(const struct judge *judge, int field, double t, double x)
{
    const struct model *model = judge->model;
    if (model->equation.fields[field].diffuses)
        return false;
    const double step = 1e-11 * (model->right - model->left);
    const double before = truth_at(judge, field, t, x - step);
    return fabs(truth_at(judge, field, t, x + step) - before) > 1e-7 * fabs(before);
}

static void see_field(struct judge *judge, int field, int time_index, const double *x,
                      const double *u, int nodes)
{
    const double t = judge->model->observations.times[time_index];
    struct tally *tally = &judge->fields[field];
    if (time_index == 0) {
        const double start = truth_at(judge, field, 0, x[nodes / 2]);
        *tally = (struct tally){0, start, start};
    }
    double *truth = NEW(double, nodes);
    exact_along(judge->exact, &judge->model->theta, field, t, x, nodes, truth);
    for (int i = 0; i < nodes; i++)
        if (!is_on_a_jump(judge, field, t, x[i]))
            widen(tally, u[i], truth[i]);
    free(truth);
}

static void see(struct observer *observer, const struct sight *sight)
{
    struct judge *judge = (struct judge *)observer;
    for (int k = 0; k < judge->model->equation.field_count; k++)
        see_field(judge, k, sight->time_index, sight->mesh->x, sight->u + k * sight->stride,
                  sight->mesh->cells + 1);
}

static struct known_result verdict(struct judge *judge, struct solution solution)
{
    const struct model *model = judge->model;
    const struct observations *observations = &model->observations;
    const double *truth = exact_predict(judge->exact, &model->theta);
    struct known_result result = {solution, .resolved = string_is(model->about, "smooth")};
    result.solution.predictions = result.solution.estimates = NULL;
    double root_of_squares = 0;
    for (int i = 0; solution.predictions && i < observations->count; i++) {
        const int point = observations->point[i];
        widen(&judge->fields[observations->quantity[point]], solution.predictions[point],
              truth[point]);
        root_of_squares = hypot(root_of_squares, solution.predictions[point] - truth[point]);
    }
    for (int k = 0; k < model->equation.field_count; k++) {
        const struct tally *tally = &judge->fields[k];
        result.error = fmax(result.error, tally->error);
        result.height = fmax(result.height, fmax(fabs(tally->lowest), fabs(tally->highest)));
        result.resolved &= tally->error < 1e-3 * (tally->highest - tally->lowest);
    }
    if (model->rule == RULE_SHARP)
        result.error = root_of_squares / sqrt(observations->count);
    return result;
}

struct known_result known_solve(const char *statements)
{
    struct model_error fault;
    struct model *model = try_model(NULL, statements, &fault);
    require(model, "%s\n%s", fault.error.text, statements);
    struct judge judge = {.observer = {see}, .model = model, .exact = exact_new(model)};
    struct solver *solver = solver_new(model);
    const struct solve_request request = {
        .theta = &model->theta, .cells = model->cells, .observer = &judge.observer};
    const struct known_result result = verdict(&judge, solver_solve(solver, &request));
    solver_free(solver);
    exact_free(judge.exact);
    model_release(model);
    return result;
}

double known_require_cover(known_set *set, int count, const char *more)
{
    double *ratios = NEW(double, count), least = INFINITY;
    int finite = 0, resolved = 0;
    for (int index = 0; index < count; index++) {
        char *problem = set(1, index), *statements = string_format("%s%s", problem, more);
        const struct known_result result = known_solve(statements);
        const double estimate = result.solution.estimate;
        finite += isfinite(estimate) != 0;
        /* The formula of the truth has its own rounding. */
        if (isfinite(estimate) && result.error > 1e-13 * result.height) {
            require(estimate >= result.error, "case %d has estimate %g and error %g:\n%s", index,
                    estimate, result.error, statements);
            least = fmin(least, estimate / result.error);
            if (result.resolved)
                ratios[resolved++] = estimate / result.error;
        }
        free(problem);
        free(statements);
    }
    doubles_sort(ratios, resolved);
    const double median = resolved ? ratios[resolved / 2] : NAN;
    free(ratios);
    print_message("%d cases: %d estimates finite; least ratio %.2f; median %.2f of %d resolved\n",
                  count, finite, least, median, resolved);
    assert_true(10 * finite >= 9 * count);
    return median;
}
