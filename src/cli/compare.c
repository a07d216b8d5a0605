#include "base/memory.h"
#include "cli/command.h"
#include "compare/eabf.h"
#include "plot/posterior_plots.h"
#include "plot/tables.h"
#include "plot/wording.h"
#include "target/data.h"

#include <math.h>

static void json_version(struct json *json, const char *key, const struct comparison *comparison,
                         enum version version)
{
    json_open(json, key, '{');
    for (int k = 0; k < comparison->model->unknown_count; k++) {
        json_open(json, model_unknown(comparison->model, k)->name, '{');
        json_number(json, "mean", comparison->versions[version].mean[k]);
        json_number(json, "sd", comparison->versions[version].sd[k]);
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void print_json(const struct context *context, const struct comparison *comparison,
                       const struct eabf *eabf, const char *verdict)
{
    const struct model *model = comparison->model;
    struct json json = report_json(context);
    json_string(&json, "rule", rule_name(model));
    json_number(&json, "h", model_h(model, model->cells));
    json_string(&json, "reference", reference_name(comparison->reference));
    json_string(&json, "method", comparison->reweighted ? "reweighting" : "quadrature");
    json_number(&json, "bayes_factor", comparison->bayes_factor);
    json_number(&json, "bayes_factor_se", comparison->bayes_factor_error);
    json_number(&json, "abf", comparison->abf);
    json_number(&json, "estimate", comparison->estimate);
    json_number(&json, "eabf_bound", comparison->eabf_bound);
    json_number(&json, "b", model->tolerance);
    json_version(&json, "numeric", comparison, VERSION_NUMERIC);
    json_version(&json, "exact", comparison, VERSION_REFERENCE);
    json_number(&json, "log_z_numeric", comparison->versions[VERSION_NUMERIC].log_evidence);
    json_number(&json, "log_z_exact", comparison->versions[VERSION_REFERENCE].log_evidence);
    json_number(&json, "datasets", eabf->datasets);
    json_number(&json, "eabf", eabf->mean);
    json_number(&json, "eabf_se", eabf->standard_error);
    json_number(&json, "prior_eabf_bound", eabf->bound);
    json_string(&json, "verdict", verdict);
    json_notes(&json, "warnings", &context->warnings);
    json_print(&json);
}

static void print_text(const struct context *context, const struct comparison *comparison,
                       const struct eabf *eabf, const char *verdict)
{
    const struct model *model = comparison->model;
    struct text fields = {0};
    table_of_comparison(&fields, comparison);
    report_table(context, &fields);
    report(context, "\nh             %s", number_digits(model_h(model, model->cells), 6).text);
    if (comparison->reference == REFERENCE_FINER)
        report(context, ", against a finer mesh (h = %s) for want of an exact solution",
               number_short(model_h(model, comparison->reference_cells)).text);
    report(
        context, "\nBayes factor  %s",
        number_within(comparison->bayes_factor, fmin(0.001, comparison->bayes_factor / 10)).text);
    if (comparison->reweighted)
        report(context, " ± %s (Monte Carlo error of reweighted draws)",
               number_digits(comparison->bayes_factor_error, 2).text);
    report(context, "\nABF           %s\n", number_digits(comparison->abf, 3).text);
    report(context, "EABF bound    %s (%s with K = %s; b = %s)\n",
           number_digits(comparison->eabf_bound, 3).text,
           model->rule == RULE_SHARP ? "c K sqrt(m) / σ" : "ρ(0) K m / σ",
           number_scientific(comparison->estimate).text, number_short(model->tolerance).text);
    report_rule(context, 14);
    if (eabf->datasets > 0)
        report(context,
               "EABF          %s ± %s over %d data sets from the prior, whose bound is %s\n",
               number_digits(eabf->mean, 3).text, number_digits(eabf->standard_error, 2).text,
               eabf->datasets, number_digits(eabf->bound, 3).text);
    report(context, "\n");
    report_paragraph(context, verdict);
}

static enum exit_code present(struct context *context, const struct comparison *comparison)
{
    const struct model *model = comparison->model;
    const struct eabf eabf =
        eabf_measure(model, &context->interrupt.cancel, &context->interrupt.progress);
    interrupt_hide_progress(&context->interrupt);
    notes_merge(&context->warnings, &comparison->warnings);
    if (eabf.datasets < model->run.datasets)
        notes_add(&context->warnings, "only %d of the %d data sets %s; the EABF is over those",
                  eabf.datasets, model->run.datasets,
                  cancel_requested(&context->interrupt.cancel)
                      ? "were solved before the interruption"
                      : "could be solved");
    struct sheet sheet = {0};
    for (int k = 0; k < model->unknown_count; k++)
        sheet_add(&sheet, plot_marginal(comparison, k), report_place(context, &sheet, 10));
    if (comparison->versions[VERSION_NUMERIC].joint)
        sheet_add(&sheet, plot_contours(comparison), report_place(context, &sheet, 14));
    struct text verdict = {0};
    comparison_explain(&verdict, comparison);
    if (context->json) {
        print_json(context, comparison, &eabf, text_string(&verdict));
    } else {
        report_heading(context);
        report_sheet(context, &sheet);
        print_text(context, comparison, &eabf, text_string(&verdict));
    }
    report_warnings(context);
    const enum exit_code code = report_export(context, &sheet);
    text_free(&verdict);
    sheet_free(&sheet);
    return code;
}

enum exit_code command_compare(struct context *context)
{
    const struct model *model = context->model;
    const struct cancel *cancel = &context->interrupt.cancel;
    struct error error;
    if (!model_has_unknowns(model, &error))
        return report_error(context, EXIT_BAD_INPUT, error.text);
    if (model->run.datasets > 0 && model->unknown_count > 2)
        return report_error(context, EXIT_BAD_INPUT,
                            "datasets needs quadrature, and so one or two unknowns; fix the others "
                            "by removing their priors");
    struct solver *solver = solver_new(model);
    double *data = data_values(model, solver, cancel, &error);
    solver_free(solver);
    const struct comparison_request request = {
        .model = model, .data = data, .cancel = cancel, .progress = &context->interrupt.progress};
    struct comparison *comparison = data ? comparison_new(&request, &error) : NULL;
    interrupt_hide_progress(&context->interrupt);
    const enum exit_code code =
        comparison ? present(context, comparison) : report_error(context, EXIT_FAILED, error.text);
    comparison_free(comparison);
    free(data);
    return code;
}
