#include "plot/error_plots.h"

#include "base/memory.h"

#include <math.h>

static const struct series bound_look = {.kind = SERIES_LEVEL, .ink = INK_BOUND};

/* A bound far above the error would flatten the curves, so it is then named instead. */
static void add_bound(struct figure *figure, double bound, double highest)
{
    struct series look = bound_look;
    look.background = bound > 4 * highest;
    figure_add_rule(figure, look, look.background ? "B (above)" : "bound B", bound);
}

struct figure plot_error_along(const struct study *study, int snapshot)
{
    const int nodes = study->solution.cells + 1;
    struct figure figure = figure_new("error", "|error| along x");
    plot_span_domain(&figure, study->model);
    figure.y.from_zero = true;
    if (study->solution.status != SOLVE_DONE) {
        figure.message = string_copy("There is no estimate without a solution.");
        return figure;
    }
    double *estimate = NEW(double, nodes), *error = NEW(double, nodes);
    for (int n = 0; n < study->snapshot_count; n++) {
        const struct snapshot *own = &study->snapshots[n];
        for (int i = 0;
             i < nodes && (snapshot == ALL_TIMES || snapshot == n) && snapshot_time(study, n) > 0;
             i++) {
            estimate[i] = real_max(estimate[i], own->estimate[i]);
            error[i] = own->reference ? real_max(error[i], fabs(own->u[i] - own->reference[i])) : 0;
        }
    }
    const bool finite = isfinite(study->solution.estimate);
    figure_add_xy(&figure, numeric_look, finite ? "estimated" : "estimate: infinite", study->x,
                  estimate, finite ? nodes : 0);
    if (study->reference != REFERENCE_NONE)
        figure_add_xy(&figure, exact_look, reference_name(study->reference), study->x, error,
                      nodes);
    add_bound(&figure, model_bound(study->model, model_sigma(study->model)),
              fmax(doubles_norm(estimate, nodes), doubles_norm(error, nodes)));
    free(estimate);
    free(error);
    return figure;
}

struct figure plot_convergence(const struct convergence *convergence)
{
    const struct model *model = convergence->model;
    const int count = convergence->count;
    struct figure figure = figure_new("convergence", "error against h");
    figure.x.log = figure.y.log = true;
    axis_label(&figure.x, "h");
    double h[CONVERGENCE_ROWS], estimate[CONVERGENCE_ROWS], error[CONVERGENCE_ROWS];
    for (int i = 0; i < count; i++) {
        h[i] = convergence->rows[i].h;
        estimate[i] = isfinite(convergence->rows[i].solution.estimate)
                          ? convergence->rows[i].solution.estimate
                          : NAN;
        error[i] = convergence->rows[i].error > 0 ? convergence->rows[i].error : NAN;
    }
    figure_add_xy(&figure, numeric_look, "estimated", h, estimate, count);
    figure_add_xy(&figure, exact_look, reference_name(convergence->reference), h, error, count);
    figure_add_rule(&figure, bound_look, "bound B", model_bound(model, model_sigma(model)));
    figure_add_rule(&figure, (struct series){.kind = SERIES_MARK, .ink = INK_PLAIN}, "h",
                    model_h(model, model->cells));
    return figure;
}
