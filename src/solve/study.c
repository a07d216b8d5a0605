#include "solve/study.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "scheme/system.h"
#include "solve/exact.h"

#include <math.h>

enum { MOST_SNAPSHOTS = 48, FINER = 8 };

/* Of its height: a formula of a few dozen operations, some of which cancel. */
static const double formula_rounding = 1e-13;

struct recorder {
    struct observer observer;
    struct study *study;
    struct exact *exact; /* NULL without one */
    double *values;      /* the exact solution at a time that has no snapshot */
};

const char *reference_name(enum reference reference)
{
    static const char *const names[] = {"none", "exact", "finer mesh"};
    return names[reference];
}

int study_finer_cells(int cells)
{
    const int factor = int_min(FINER, LIMIT_CELLS / cells);
    return factor > 1 ? factor * cells : 0;
}

int study_snapshot_count(const struct model *model)
{
    return int_min(model->observations.time_count, MOST_SNAPSHOTS);
}

int study_snapshot_time(const struct model *model, int snapshot)
{
    return (snapshot + 1) * model->observations.time_count / study_snapshot_count(model) - 1;
}

static struct snapshot *snapshot_at(const struct study *study, int time_index)
{
    for (int i = 0; i < study->snapshot_count; i++)
        if (study->snapshots[i].time_index == time_index)
            return &study->snapshots[i];
    return NULL;
}

static void widen_error(struct study *study, const double *values, const double *reference,
                        int count)
{
    for (int i = 0; i < count; i++)
        study->error = real_max(study->error, fabs(values[i] - reference[i]));
}

/* Under the paper's rule, the error is the largest over the nodes of the fields observed. */
static void widen_over_nodes(struct study *study, int time_index, const double *u, int stride,
                             const double *reference)
{
    const struct observations *observations = &study->model->observations;
    const int nodes = study->solution.cells + 1;
    for (int i = observations->first[time_index], field = -1;
         i < observations->first[time_index + 1]; i++)
        if (observations->quantity[i] != field &&
            !model_is_measure(study->model, observations->quantity[i]) &&
            study->model->rule == RULE_PAPER && model_has_plain_noise(study->model)) {
            field = observations->quantity[i];
            widen_error(study, u + field * stride, reference + field * nodes, nodes);
        }
}

static void widen_over_points(struct study *study, const double *reference)
{
    const int count = study->model->observations.point_count;
    const struct noise *noise = &study->model->noise;
    double *errors = study->errors;
    for (int i = 0; i < count; i++)
        errors[i] = noise_scaled(noise, study->predictions[i]) - noise_scaled(noise, reference[i]);
    study->error =
        real_max(study->error, model_error_norm(study->model, &study->model->theta, errors));
}

static void see_solution(struct observer *observer, const struct sight *sight)
{
    const struct recorder *recorder = (struct recorder *)observer;
    struct study *study = recorder->study;
    const struct model *model = study->model;
    const int nodes = study->solution.cells + 1;
    const struct snapshot *snapshot = snapshot_at(study, sight->time_index);
    const double time = model->observations.times[sight->time_index];
    double *values = snapshot ? snapshot->reference : recorder->values;
    if (sight->time_index == 0)
        study->error = 0;
    doubles_copy(study->x, sight->mesh->x, nodes);
    for (int k = 0; k < model->equation.field_count; k++) {
        if (snapshot) {
            doubles_copy(snapshot->u + k * nodes, sight->u + k * sight->stride, nodes);
            doubles_copy(snapshot->estimate + k * nodes, sight->estimate + k * sight->stride,
                         nodes);
        }
        if (recorder->exact)
            exact_along(recorder->exact, &model->theta, k, time, study->x, nodes,
                        values + k * nodes);
    }
    if (recorder->exact && time > 0)
        widen_over_nodes(study, sight->time_index, sight->u, sight->stride, values);
}

static void see_finer(struct observer *observer, const struct sight *sight)
{
    const struct study *study = ((struct recorder *)observer)->study;
    const struct snapshot *snapshot = snapshot_at(study, sight->time_index);
    const int nodes = study->solution.cells + 1;
    for (int k = 0; snapshot && k < study->model->equation.field_count; k++)
        for (int i = 0; i < nodes; i++)
            snapshot->reference[k * nodes + i] =
                mesh_interpolate(sight->mesh, sight->u + k * sight->stride, study->x[i]).value;
}

static void compare_with_finer(struct study *study, struct solver *solver,
                               struct study_request request)
{
    const struct model *model = study->model;
    const struct cancel *cancel = request.cancel;
    struct recorder recorder = {.observer = {see_finer}, .study = study};
    study->reference_cells = study_finer_cells(request.cells);
    if (!study->reference_cells)
        return;
    const struct solution finer =
        solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                     .cells = study->reference_cells,
                                                     .skip_estimate = true,
                                                     .thrifty = true,
                                                     .observer = &recorder.observer,
                                                     .cancel = cancel});
    if (finer.status != SOLVE_DONE)
        return;
    study->reference = REFERENCE_FINER;
    for (int i = 0; i < study->snapshot_count; i++)
        if (model->observations.times[study->snapshots[i].time_index] > 0)
            widen_over_nodes(study, study->snapshots[i].time_index, study->snapshots[i].u,
                             study->solution.cells + 1, study->snapshots[i].reference);
    widen_over_points(study, finer.predictions);
}

/* What the reference itself may err by. */
static double reference_error(const struct study *study, struct solver *solver,
                              const struct cancel *cancel)
{
    if (study->reference == REFERENCE_EXACT)
        return formula_rounding *
               doubles_norm(study->snapshots[study->snapshot_count - 1].reference,
                            (study->solution.cells + 1) * study->model->equation.field_count);
    const struct solution finer =
        solver_solve(solver, &(struct solve_request){.theta = &study->model->theta,
                                                     .cells = study->reference_cells,
                                                     .thrifty = true,
                                                     .cancel = cancel});
    return isfinite(finer.estimate) ? finer.estimate : 0;
}

/* An error above the estimate refutes it, unless the reference's own error can explain it. Which of
 * the two is wrong is then unknown, so the estimate is raised to hold either way. */
static void weigh_evidence(struct study *study, struct solver *solver, const struct cancel *cancel)
{
    struct solution *solution = &study->solution;
    if (!(study->error > solution->estimate))
        return;
    const double own = reference_error(study, solver, cancel);
    if (study->error > solution->estimate + own)
        solution->doubt = DOUBT_REFUTED;
    else
        solution->estimate = study->error + own;
}

static void make_curves(struct study *study, struct solver *solver, struct study_request request)
{
    const struct model *model = study->model;
    struct curves *curves = &study->curves;
    for (int q = 0; q < model->quantity_count; q++) {
        const struct quantity *quantity = &model->quantities[q];
        const bool along_x =
            model_is_measure(model, q) && quantity->count && !quantity->sensor_count;
        curves_add_traces(curves, model, q);
        for (int i = 0; along_x && i < study->snapshot_count; i++)
            curves_add_profile(curves, model, q,
                               model->observations.times[study->snapshots[i].time_index]);
    }
    curves_close(curves);
    if (curves->count == 0)
        return;
    const struct solution solution =
        solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                     .cells = request.cells,
                                                     .skip_estimate = true,
                                                     .observations = &curves->design,
                                                     .cancel = request.cancel});
    if (solution.status != SOLVE_DONE)
        return;
    study->curve_values = NEW(double, curves->design.count);
    for (int i = 0; i < curves->design.count; i++)
        study->curve_values[i] = solution.predictions[curves->design.point[i]];
}

static struct study *allocate(const struct model *model, int cells)
{
    const int count = study_snapshot_count(model), size = (cells + 1) * model->equation.field_count;
    struct study *study = NEW(struct study, 1);
    *study = (struct study){.model = model_retain(model),
                            .solution = {.cells = cells},
                            .x = NEW(double, cells + 1),
                            .snapshots = NEW(struct snapshot, count),
                            .snapshot_count = count,
                            .predictions = NEW(double, model->observations.point_count),
                            .estimates = NEW(double, model->observations.point_count),
                            .counted = NEW(double, model->observations.point_count),
                            .errors = NEW(double, model->observations.point_count)};
    for (int i = 0; i < count; i++) {
        double *block = NEW(double, 3 * size);
        study->snapshots[i] =
            (struct snapshot){study_snapshot_time(model, i), block, block + size, block + 2 * size};
    }
    return study;
}

struct study *study_new(const struct model *model, struct solver *solver,
                        struct study_request request)
{
    const int cells = solver_cells(solver, &model->theta, request.cells);
    struct study *study = allocate(model, cells);
    struct recorder recorder = {{see_solution},
                                study,
                                model_has_exact(model) ? exact_new(model) : NULL,
                                NEW(double, (cells + 1) * model->equation.field_count)};
    const double started = clock_seconds();
    study->solution = solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                                   .cells = request.cells,
                                                                   .observer = &recorder.observer,
                                                                   .cancel = request.cancel});
    study->seconds = clock_seconds() - started;
    doubles_copy(study->predictions, study->solution.predictions, model->observations.point_count);
    if (study->solution.estimates)
        doubles_copy(study->estimates, study->solution.estimates, model->observations.point_count);
    if (study->solution.counted)
        doubles_copy(study->counted, study->solution.counted, model->observations.point_count);
    study->solution = solution_without_points(study->solution);
    if (study->solution.status == SOLVE_DONE && recorder.exact) {
        study->reference = REFERENCE_EXACT;
        widen_over_points(study, exact_predict(recorder.exact, &model->theta));
    } else if (study->solution.status == SOLVE_DONE && request.finer) {
        compare_with_finer(study, solver, request);
    }
    if (study->reference == REFERENCE_NONE)
        study->error = NAN;
    weigh_evidence(study, solver, request.cancel);
    if (request.curves && study->solution.status == SOLVE_DONE)
        make_curves(study, solver, request);
    for (int i = 0; i < study->snapshot_count && study->reference == REFERENCE_NONE; i++)
        study->snapshots[i].reference = NULL;
    exact_free(recorder.exact);
    free(recorder.values);
    return study;
}

void study_free(struct study *study)
{
    if (!study)
        return;
    for (int i = 0; i < study->snapshot_count; i++)
        free(study->snapshots[i].u);
    free(study->snapshots);
    free(study->x);
    free(study->predictions);
    free(study->estimates);
    free(study->counted);
    free(study->errors);
    curves_free(&study->curves);
    free(study->curve_values);
    model_release(study->model);
    free(study);
}
