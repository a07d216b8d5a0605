/* The commands solve and converge. */
#include "base/memory.h"
#include "cli/command.h"
#include "plot/error_plots.h"
#include "plot/solution_plots.h"
#include "plot/tables.h"
#include "plot/wording.h"
#include "problem/bound.h"
#include "target/data.h"

#include <math.h>

enum { CONVERGE_HALVINGS = 4 };

/* `error` is the exact error alone; that against a finer mesh has a field of its own. */
static void json_errors(struct json *json, enum reference reference, double error)
{
    json_number(json, "error", reference == REFERENCE_EXACT ? error : NAN);
    json_number(json, "finer_error", reference == REFERENCE_FINER ? error : NAN);
}

/* A solve that failed early has no mesh to measure. */
static double widest_cell(const struct model *model, const struct solution *solution)
{
    return solution->h > 0 ? solution->h : model_h(model, solution->cells);
}

static void json_solution(struct json *json, const struct model *model,
                          const struct solution *solution)
{
    json_number(json, "h", widest_cell(model, solution));
    json_number(json, "cells", solution->cells);
    json_string(json, "stepper", solution_stepper_name(solution));
    json_number(json, "steps", (double)solution->steps);
    json_bool(json, "solved", solution->status == SOLVE_DONE);
    json_number(json, "estimate", solution->estimate);
    json_bool(json, "within_bound", solution_meets(solution, model_explored_bound(model)));
}

/* At the last time. */
static void json_state(struct json *json, const struct study *study)
{
    const int nodes = study->solution.status == SOLVE_DONE ? study->solution.cells + 1 : 0;
    const double *u = study->snapshots[study->snapshot_count - 1].u;
    json_numbers(json, "x", study->x, nodes);
    json_numbers(json, "u", u, nodes);
    json_open(json, "fields", '{');
    for (int k = 0; k < study->model->equation.field_count; k++)
        json_numbers(json, field_name(study->model, k), nodes ? snapshot_field(study, u, k) : u,
                     nodes);
    json_close(json, '}');
}

static void json_points(struct json *json, const struct study *study, const double *data)
{
    const struct observations *observations = &study->model->observations;
    const int count = study->solution.status == SOLVE_DONE ? observations->count : 0;
    json_open(json, "predictions", '[');
    for (int i = 0; i < count; i++)
        json_number(json, NULL, study->predictions[observations->point[i]]);
    json_close(json, ']');
    json_open(json, "points", '[');
    for (int i = 0; i < count; i++) {
        const int point = observations->point[i];
        json_open(json, NULL, '{');
        const struct quantity *quantity = &study->model->quantities[observations->quantity[point]];
        json_string(json, "of", quantity->name);
        json_number(json, "x", quantity->has_x ? observations->x[point] : NAN);
        json_number(json, "t", observations->times[observations_time_of(observations, point)]);
        json_number(json, "value", data ? data[i] : NAN);
        json_number(json, "prediction", study->predictions[point]);
        json_number(json, "estimate",
                    isfinite(study->solution.estimate) ? study->estimates[point] : NAN);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_study_json(const struct context *context, const struct study *study,
                             const double *data, const char *advice, const char *failure)
{
    const struct model *model = study->model;
    struct json json = report_json(context);
    json_string(&json, "rule", rule_name(model));
    json_solution(&json, model, &study->solution);
    json_number(&json, "time", model_end_time(model));
    json_number(&json, "observations", model->observations.count);
    json_number(&json, "bound", model_explored_bound(model));
    json_errors(&json, study->reference, study->error);
    json_state(&json, study);
    json_points(&json, study, data);
    json_string(&json, "advice", advice);
    report_json_warnings(&json, context, failure);
    json_number(&json, "seconds", study->seconds);
    json_print(&json);
}

static void print_verdict(const struct context *context, const struct study *study,
                          struct fitting fitting)
{
    const struct model *model = study->model;
    const double ratio = study->solution.estimate / model_explored_bound(model);
    if (study_within_bound(study)) {
        report(context, "Within the bound: the estimate is %s of it.\n",
               number_digits(ratio, 2).text);
        return;
    }
    if (study->solution.doubt == DOUBT_REFUTED)
        report(context, "The bound cannot be vouched for: the error is above its estimate");
    else if (isfinite(ratio))
        report(context, "The bound is missed: the estimate is %s times it",
               number_digits(ratio, 2).text);
    else
        report(context, "The bound is missed");
    if (fitting.cells)
        report(context, "; h = %s %s it", model_h_text(model, fitting.cells).text,
               fitting.tried ? "meets" : "may meet");
    report(context, ".\n");
}

static void print_study(struct context *context, const struct study *study,
                        const struct sheet *sheet)
{
    const struct model *model = study->model;
    const struct solution *solution = &study->solution;
    report_heading(context);
    report_sheet(context, sheet);
    report(context, "h            %s (%d cells, %s)\n",
           number_digits(widest_cell(model, solution), 6).text, solution->cells,
           settings[SETTING_SCHEME].choices[model->scheme]);
    report(context, "time         %s (%s %s steps)\n", number_digits(model_end_time(model), 6).text,
           number_count(solution->steps).text, solution_stepper_name(solution));
    report(context, "estimate     %s\n", number_scientific(solution->estimate).text);
    if (study->reference == REFERENCE_EXACT)
        report(context, "exact error  %s\n", number_scientific(study->error).text);
    if (study->reference == REFERENCE_FINER)
        report(context, "error        %s (against a finer mesh of %d cells)\n",
               number_scientific(study->error).text, study->reference_cells);
    report(context, "bound B      %s (m = %d, σ = %s%s, b = %s)\n",
           number_scientific(model_explored_bound(model)).text, model->observations.count,
           number_short(model_sigma(model)).text, model->one_sigma ? "" : " in the first row",
           number_short(model->tolerance).text);
    report_rule(context, 13);
}

/* Where all the data are drawn against t, nothing is drawn along x. */
static struct sheet plot_study(const struct context *context, const struct study *study,
                               const struct observed *data)
{
    const struct model *model = study->model;
    const field_set traced = fields_traced(model),
                    along = fields_observed(model) == traced ? 0 : fields_drawn(model) & ~traced;
    const struct field_groups profiles = solution_groups(study, ALL_TIMES, along),
                              traces = fields_apart(traced),
                              axes = groups_by_axis(model, along | traced);
    const int height = profiles.count + traces.count > 1 ? 9 : 12;
    struct sheet sheet = {0};
    for (int i = 0; i < profiles.count; i++)
        sheet_add(&sheet, plot_solution(study, data, ALL_TIMES, profiles.sets[i]),
                  report_place(context, &sheet, height));
    for (int i = 0; i < traces.count; i++)
        sheet_add(&sheet, plot_traces(study, data, fields_first(traces.sets[i])),
                  report_place(context, &sheet, height));
    if (along)
        sheet_add(&sheet, plot_error_along(study, ALL_TIMES, along),
                  report_place(context, &sheet, 8));
    if (traced)
        sheet_add(&sheet, plot_error_over_time(study, traced), report_place(context, &sheet, 8));
    for (int i = 0; model->table && i < axes.count; i++)
        sheet_add(&sheet, plot_residuals(study, data, axes.sets[i]),
                  report_place(context, &sheet, 9));
    return sheet;
}

/* Returns the figures, for an export. */
static struct sheet present_study(struct context *context, const struct study *study,
                                  struct solver *solver, struct fitting fitting,
                                  const char *trouble)
{
    const bool solved = study->solution.status == SOLVE_DONE;
    struct error ignored;
    const struct observed data = {
        study->model,
        solved ? data_values(study->model, solver, &context->interrupt.cancel, &ignored) : NULL};
    const struct sheet sheet = solved && (!context->json || context->output.stream)
                                   ? plot_study(context, study, &data)
                                   : (struct sheet){0};
    struct text advice = {0};
    rule_advise_study(&advice, study);
    if (context->json) {
        print_study_json(context, study, data.values, advice.data, solved ? NULL : trouble);
    } else if (solved) {
        print_study(context, study, &sheet);
        print_verdict(context, study, fitting);
        if (advice.length)
            report_paragraph(context, advice.data);
    }
    text_free(&advice);
    free(data.values);
    return sheet;
}

enum exit_code command_solve(struct context *context)
{
    const struct model *model = context->model;
    struct solver *solver = solver_new(model);
    struct study *study =
        study_new(model, solver,
                  (struct study_request){.cells = model->cells,
                                         .finer = true,
                                         .cancel = &context->interrupt.cancel,
                                         .curves = !context->json || context->output.stream});
    const bool solved = study->solution.status == SOLVE_DONE;
    struct text trouble = {0};
    solution_explain(&trouble, model, &study->solution);
    const bool seeks_mesh = !study_within_bound(study) && solution_may_improve(&study->solution) &&
                            (!context->json || trouble.length);
    const struct fitting fitting =
        seeks_mesh ? study_fit_briefly(model, solver, &context->interrupt.cancel)
                   : (struct fitting){0};
    if (fitting.cells && trouble.length)
        text_format(&trouble, " (h = %s %s the bound)", model_h_text(model, fitting.cells).text,
                    fitting.tried ? "meets" : "may meet");
    else if (fitting.tried && trouble.length)
        text_add(&trouble, " (but no mesh within the limit meets the bound)");
    if (solved && trouble.length)
        notes_add(&context->warnings, "%s", trouble.data);
    struct sheet sheet = present_study(context, study, solver, fitting, trouble.data);
    report_warnings(context);
    const enum exit_code code = solved ? report_export(context, &sheet)
                                       : report_error(context, EXIT_FAILED, text_string(&trouble));
    text_free(&trouble);
    sheet_free(&sheet);
    study_free(study);
    solver_free(solver);
    return code;
}

static void print_convergence_json(const struct context *context,
                                   const struct convergence *convergence)
{
    struct json json = report_json(context);
    json_string(&json, "rule", rule_name(context->model));
    json_number(&json, "bound", model_explored_bound(context->model));
    json_string(&json, "reference",
                convergence->reference == REFERENCE_NONE ? NULL
                                                         : reference_name(convergence->reference));
    json_open(&json, "rows", '[');
    for (const struct convergence_row *row = convergence->rows;
         row < convergence->rows + convergence->count; row++) {
        json_open(&json, NULL, '{');
        json_solution(&json, context->model, &row->solution);
        json_errors(&json, convergence->reference, row->error);
        json_number(&json, "order", row->order);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_notes(&json, "warnings", &context->warnings);
    json_print(&json);
}

enum exit_code command_converge(struct context *context)
{
    const struct model *model = context->model;
    struct solver *solver = solver_new(model);
    struct convergence *convergence =
        convergence_new(model, solver, 0, CONVERGE_HALVINGS, &context->interrupt.cancel);
    bool any_solved = false;
    for (int i = 0; i < convergence->count; i++) {
        struct text trouble = {0};
        solution_explain(&trouble, model, &convergence->rows[i].solution);
        if (trouble.length)
            notes_add(&context->warnings, "at h = %s, %s",
                      number_short(convergence->rows[i].h).text, trouble.data);
        text_free(&trouble);
        any_solved |= convergence->rows[i].solution.status == SOLVE_DONE;
    }
    struct sheet sheet = {0};
    sheet_add(&sheet, plot_convergence(convergence, true), report_place(context, &sheet, 14));
    if (context->json) {
        print_convergence_json(context, convergence);
    } else if (any_solved) {
        struct text fields = {0};
        report_heading(context);
        report_sheet(context, &sheet);
        table_of_convergence(&fields, convergence);
        report_table(context, &fields);
        report(context, "\n");
        report_rule(context, 6);
    }
    report_warnings(context);
    const enum exit_code code = any_solved
                                    ? report_export(context, &sheet)
                                    : report_error(context, EXIT_FAILED, "no mesh gave a solution");
    sheet_free(&sheet);
    convergence_free(convergence);
    solver_free(solver);
    return code;
}
