/* The commands solve and converge. */
#include "base/memory.h"
#include "cli/command.h"
#include "infer/data.h"
#include "plot/error_plots.h"
#include "plot/solution_plots.h"
#include "plot/tables.h"

#include <math.h>

enum { CONVERGE_HALVINGS = 4 };

/* `error` is the exact error alone; that against a finer mesh has a field of its own. */
static void json_errors(struct json *json, enum reference reference, double error)
{
    json_number(json, "error", reference == REFERENCE_EXACT ? error : NAN);
    json_number(json, "finer_error", reference == REFERENCE_FINER ? error : NAN);
}

static void json_solution(struct json *json, const struct model *model,
                          const struct solution *solution)
{
    json_number(json, "h", model_h(model, solution->cells));
    json_number(json, "cells", solution->cells);
    json_string(json, "stepper", solution_stepper_name(solution));
    json_number(json, "steps", (double)solution->steps);
    json_bool(json, "solved", solution->status == SOLVE_DONE);
    json_number(json, "estimate", solution->estimate);
    json_bool(json, "within_bound",
              solution_meets(solution, model_bound(model, model_sigma(model))));
}

static void print_study_json(const struct context *context, const struct study *study)
{
    const struct model *model = study->model;
    const bool solved = study->solution.status == SOLVE_DONE;
    struct json json = report_json(context);
    json_solution(&json, model, &study->solution);
    json_number(&json, "time", model_end_time(model));
    json_number(&json, "observations", model->observations.count);
    json_number(&json, "bound", model_bound(model, model_sigma(model)));
    json_errors(&json, study->reference, study->error);
    json_numbers(&json, "x", study->x, solved ? study->solution.cells + 1 : 0);
    json_numbers(&json, "u", study->snapshots[study->snapshot_count - 1].u,
                 solved ? study->solution.cells + 1 : 0);
    json_open(&json, "predictions", '[');
    for (int i = 0; solved && i < model->observations.count; i++)
        json_number(&json, NULL, study->predictions[model->observations.point[i]]);
    json_close(&json, ']');
    json_notes(&json, "warnings", &context->warnings);
    json_number(&json, "seconds", study->seconds);
    json_print(&json);
}

/* `cells` is a mesh that meets the bound, or 0. */
static void print_verdict(const struct context *context, const struct study *study, int cells)
{
    const struct model *model = study->model;
    const double ratio = study->solution.estimate / model_bound(model, model_sigma(model));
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
    if (cells)
        report(context, "; h = %s meets it", model_h_text(model, cells).text);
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
           number_digits(model_h(model, solution->cells), 6).text, solution->cells,
           settings[SETTING_SCHEME].choices[model->scheme]);
    report(context, "time         %s (%s %s steps)\n", number_digits(model_end_time(model), 6).text,
           number_count(solution->steps).text, solution_stepper_name(solution));
    report(context, "estimate     %s\n", number_scientific(solution->estimate).text);
    if (study->reference == REFERENCE_EXACT)
        report(context, "exact error  %s\n", number_scientific(study->error).text);
    if (study->reference == REFERENCE_FINER)
        report(context, "error        %s (against a finer mesh of %d cells)\n",
               number_scientific(study->error).text, study->reference_cells);
    report(context, "bound B      %s (m = %d, σ = %s, b = %s)\n",
           number_scientific(model_bound(model, model_sigma(model))).text,
           model->observations.count, number_short(model_sigma(model)).text,
           number_short(model->tolerance).text);
}

static struct sheet plot_study(struct context *context, const struct study *study,
                               struct solver *solver)
{
    struct error ignored;
    struct observed data = {
        study->model, data_values(study->model, solver, &context->interrupt.cancel, &ignored)};
    struct sheet sheet = {0};
    const field_set fields = fields_all(study->model);
    const struct field_groups groups = solution_groups(study, ALL_TIMES, fields);
    for (int i = 0; i < groups.count; i++)
        sheet_add(&sheet, plot_solution(study, &data, ALL_TIMES, groups.sets[i]),
                  report_place(context, &sheet, groups.count > 1 ? 9 : 12));
    sheet_add(&sheet, plot_error_along(study, ALL_TIMES, fields), report_place(context, &sheet, 8));
    if (study->model->table)
        sheet_add(&sheet, plot_residuals(study, &data, fields), report_place(context, &sheet, 9));
    free(data.values);
    return sheet;
}

enum exit_code command_solve(struct context *context)
{
    const struct model *model = context->model;
    struct solver *solver = solver_new(model);
    struct study *study = study_new(
        model, solver, (struct study_request){model->cells, true, &context->interrupt.cancel});
    const bool solved = study->solution.status == SOLVE_DONE;
    struct text trouble = {0};
    solution_explain(&trouble, model, &study->solution);
    const bool seeks_mesh = !study_within_bound(study) && solution_may_improve(&study->solution) &&
                            (!context->json || trouble.length);
    const int fitting = seeks_mesh ? study_fit_cells(model, solver, &context->interrupt.cancel) : 0;
    if (fitting && trouble.length)
        text_format(&trouble, " (h = %s meets the bound)", model_h_text(model, fitting).text);
    else if (seeks_mesh && trouble.length && !cancel_requested(&context->interrupt.cancel))
        text_add(&trouble, " (but no mesh within the limit meets the bound)");
    if (trouble.length)
        notes_add(&context->warnings, "%s", trouble.data);
    struct sheet sheet = solved && (!context->json || context->output.stream)
                             ? plot_study(context, study, solver)
                             : (struct sheet){0};
    if (context->json) {
        print_study_json(context, study);
    } else if (solved) {
        print_study(context, study, &sheet);
        print_verdict(context, study, fitting);
    }
    if (!solved) /* it is the error, not a warning too */
        notes_drop_last(&context->warnings);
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
    json_number(&json, "bound", model_bound(context->model, model_sigma(context->model)));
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
    sheet_add(&sheet, plot_convergence(convergence), report_place(context, &sheet, 14));
    if (context->json) {
        print_convergence_json(context, convergence);
    } else if (any_solved) {
        struct text fields = {0};
        report_heading(context);
        report_sheet(context, &sheet);
        table_of_convergence(&fields, convergence);
        report_table(context, &fields);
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
