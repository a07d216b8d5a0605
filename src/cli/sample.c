#include "base/memory.h"
#include "cli/command.h"
#include "infer/draws.h"
#include "plot/export.h"
#include "plot/fields.h"
#include "plot/run_plots.h"
#include "plot/tables.h"
#include "plot/wording.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static void json_theta(struct json *json, const struct model *model, const double *point)
{
    json_open(json, "theta", '{');
    for (int k = 0; k < model->unknown_count; k++)
        json_number(json, model_unknown(model, k)->name, point[k]);
    json_close(json, '}');
}

static void json_events(struct json *json, const struct run *run)
{
    static const char *const causes[] = {"current point", "proposal", "coarsening", "audit",
                                         "surrogate"};
    int count = 0;
    struct event *events = run_events(run, INT_MAX, &count);
    json_open(json, "refinements", '[');
    for (const struct event *event = events; event < events + count; event++) {
        json_open(json, NULL, '{');
        json_number(json, "chain", event->chain + 1);
        json_number(json, "iteration", event->iteration);
        json_string(json, "cause", causes[event->cause]);
        json_theta(json, run->model, event->point);
        json_number(json, "estimate", event->estimate);
        json_number(json, "bound", event->bound);
        if (event_is_restart(event))
            json_number(json, "error", event->error);
        json_number(json, "h_before", model_h(run->model, event->cells_before));
        json_number(json, "h_after", model_h(run->model, event->cells_after));
        json_close(json, '}');
    }
    json_close(json, ']');
    free(events);
}

static void json_summary(struct json *json, const char *name, const struct summary *summary)
{
    json_open(json, name, '{');
    json_number(json, "mean", summary->mean);
    json_number(json, "sd", summary->sd);
    json_number(json, "q05", summary->q05);
    json_number(json, "q50", summary->q50);
    json_number(json, "q95", summary->q95);
    json_number(json, "mcse", summary->mcse);
    json_number(json, "ess_bulk", summary->ess_bulk);
    json_number(json, "ess_tail", summary->ess_tail);
    json_number(json, "rhat", summary->rhat);
    json_number(json, "autocorrelation_time", summary->autocorrelation_time);
    json_close(json, '}');
}

static void json_checks(struct json *json, const struct run *run)
{
    json_open(json, "checks", '[');
    for (const struct check *check = run->checks; check < run->checks + CHECK_COUNT; check++) {
        json_open(json, NULL, '{');
        json_string(json, "name", check->name);
        json_bool(json, "passed", check->state == CHECK_PASSED);
        json_string(json, "message", check->message);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void json_peaks(struct json *json, const struct run *run)
{
    json_open(json, "peaks", '[');
    for (int n = 0; n < run->terrain.count; n++) {
        json_open(json, NULL, '{');
        json_number(json, "weight", run->terrain.summits[n].weight);
        json_theta(json, run->model, run->terrain.summits[n].point);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static bool advise(struct text *out, const struct run *run)
{
    return run->model->run.forward == FORWARD_NUMERIC && run->kept > 0 &&
           rule_advise(out, run->model, run->cells, run->worst_ratio);
}

static void print_json(const struct context *context, const struct run *run)
{
    const struct model *model = run->model;
    struct json json = report_json(context);
    json_string(&json, "rule", rule_name(model));
    json_number(&json, "observations", model->observations.count);
    json_number(&json, "bound", run->bound);
    json_number(&json, "h", model_h(model, run->cells));
    json_number(&json, "worst_ratio", run->worst_ratio);
    json_number(&json, "chains", model->run.chains);
    json_number(&json, "draws", (double)run->kept * model->run.chains);
    json_bool(&json, "partial", run->status != RUN_COMPLETE);
    json_events(&json, run);
    json_open(&json, "parameters", '{');
    for (int k = 0; k < model->unknown_count; k++)
        json_summary(&json, model_unknown(model, k)->name, &run->summaries[k]);
    json_close(&json, '}');
    json_open(&json, "acceptance", '{');
    for (enum move move = 0; move < MOVE_COUNT; move++)
        json_number(&json, move_name(move), run_acceptance(run, move));
    json_close(&json, '}');
    json_number(&json, "solves", (double)run->solves);
    json_number(&json, "failed_solves", (double)run->failures.count);
    json_bool(&json, "surrogate", run->used_surrogate || run->guided);
    json_peaks(&json, run);
    json_number(&json, "log_evidence", run->evidence.log);
    json_number(&json, "log_evidence_se", run->evidence.se);
    json_checks(&json, run);
    json_bool(&json, "trusted", run->trusted);
    json_string(&json, "verdict", run->verdict);
    struct text advice = {0};
    json_string(&json, "advice", advise(&advice, run) ? advice.data : NULL);
    text_free(&advice);
    report_json_warnings(&json, context, run->status == RUN_FAILED ? run->error.text : NULL);
    json_number(&json, "seconds", run->seconds);
    json_print(&json);
}

static void print_events(const struct context *context, const struct run *run)
{
    int count = 0;
    struct event *events = run_events(run, INT_MAX, &count);
    report(context,
           count ? "Mesh refinements, by chain and iteration:\n" : "No mesh refinement.\n");
    for (int i = 0; i < count; i++) {
        struct text line = {0};
        event_describe(&line, run->model, &events[i]);
        report(context, "%3d %6d  %s\n", events[i].chain + 1, events[i].iteration,
               text_string(&line));
        text_free(&line);
    }
    free(events);
}

static void print_checks(const struct context *context, const struct run *run)
{
    enum { INDENT = 10 };
    for (const struct check *check = run->checks; check < run->checks + CHECK_COUNT; check++) {
        struct text lines = {0};
        unicode_wrap(&lines, check->message, context->width - INDENT, context->display.charset);
        report(context, "%s %-*s", check_mark(check->state), INDENT - 2, check->name);
        char *rest = lines.data;
        for (int row = 0; rest && *rest; row++)
            report(context, "%*s%s\n", row ? INDENT : 0, "", strsep(&rest, "\n"));
        text_free(&lines);
    }
}

static void print_acceptance(const struct context *context, const struct run *run)
{
    report(context, "accepted ");
    for (enum move move = 0; move < MOVE_CORRECTION; move++)
        if (move < TWALK_MOVES || !isnan(run_acceptance(run, move)))
            report(context, "%s %s %s%%", move ? "," : "", move_name(move),
                   number_digits(100 * run_acceptance(run, move), 2).text);
    if (run->guided)
        report(context, "\n%10son a stand-in, and %s%% of its tours by a solve", "",
               number_digits(100 * run_acceptance(run, MOVE_CORRECTION), 2).text);
    report(context, "\n");
    if (isfinite(run->evidence.log))
        report(context, "evidence  log Z = %.2f ± %.2f, under these priors\n", run->evidence.log,
               fmax(0.01, run->evidence.se));
}

static void print_text(const struct context *context, const struct run *run,
                       const struct sheet *sheet)
{
    const struct model *model = run->model;
    report_heading(context);
    print_events(context, run);
    if (run->kept == 0)
        return;
    struct text fields = {0};
    report_sheet(context, sheet);
    table_of_summaries(&fields, run);
    report_table(context, &fields);
    report(context, "\ndraws     %d chains × %s kept, in %.2f s\n", model->run.chains,
           number_count(run->kept).text, run->seconds);
    print_acceptance(context, run);
    if (model->run.forward == FORWARD_NUMERIC) {
        report(context, "solves    %s, %s failed%s\n", number_count(run->solves).text,
               number_count(run->failures.count).text,
               run->used_surrogate ? "; a surrogate gave the rest" : "");
        report(context, "mesh      h = %s; the worst kept estimate is %s of the bound %s\n",
               number_digits(model_h(model, run->cells), 6).text,
               number_digits(run->worst_ratio, 3).text, number_scientific(run->bound).text);
        report_rule(context, 10);
    }
    struct text advice = {0};
    if (advise(&advice, run))
        report(context, "%10s%s\n", "", advice.data);
    text_free(&advice);
    report(context, "\n");
    print_checks(context, run);
    report(context, "\n");
    report_paragraph(context, run->verdict);
}

static enum exit_code write_output(struct context *context, const struct run *run,
                                   const struct sheet *sheet)
{
    if (!context->output.stream)
        return EXIT_DONE;
    if (run->kept == 0) { /* an earlier file is worth more than an empty one */
        report_message(context, "", "no draws were kept, so no file was written");
        return EXIT_DONE;
    }
    const enum export_format format = export_format_of(context->output_path);
    if (format == EXPORT_SVG || format == EXPORT_TEXT)
        return report_export(context, sheet);
    draws_write(&context->output, run);
    return report_commit(context);
}

/* A time series is best judged against its band. */
static void add_bands(struct sheet *sheet, const struct context *context, const struct run *run)
{
    const struct field_groups traced = fields_apart(fields_traced(run->model));
    struct predictive *band = traced.count && run->status == RUN_COMPLETE
                                  ? predictive_new(run, &context->interrupt.cancel)
                                  : NULL;
    for (int i = 0; band && i < traced.count; i++)
        sheet_add(sheet, plot_predictive(run, band, fields_first(traced.sets[i])),
                  report_place(context, sheet, 12));
    predictive_free(band);
}

static struct sheet plot_run(const struct context *context, const struct run *run)
{
    struct sheet sheet = {0};
    const struct run_view view = {run, run_length(run), NULL, -1};
    for (int k = 0; k < run->model->unknown_count; k++)
        sheet_add(&sheet, plot_histogram(&view, k, (context->width - 2) / 2),
                  report_place(context, &sheet, 9));
    add_bands(&sheet, context, run);
    return sheet;
}

enum exit_code command_sample(struct context *context)
{
    struct error error;
    if (!run_possible(context->model, &error))
        return report_error(context, EXIT_BAD_INPUT, error.text);
    struct run *run = run_new(context->model, false, &error);
    if (!run)
        return report_error(context, EXIT_FAILED, error.text);
    progress_follow(&context->interrupt.progress, run);
    run_execute(run, &context->interrupt.cancel);
    interrupt_hide_progress(&context->interrupt);
    notes_merge(&context->warnings, &run->warnings);
    for (enum check_id id = 0; id < CHECK_COUNT && run->kept > 0 && run->status != RUN_FAILED; id++)
        if (run->checks[id].state == CHECK_FAILED && id != CHECK_BOUND) /* which has its own */
            notes_add(&context->warnings, "%s", run->checks[id].message);
    struct sheet sheet =
        !context->json || context->output.stream ? plot_run(context, run) : (struct sheet){0};
    enum exit_code code = write_output(context, run, &sheet);
    if (context->json)
        print_json(context, run);
    else if (run_length(run) > 0)
        print_text(context, run, &sheet);
    report_warnings(context);
    if (run->status == RUN_FAILED)
        code = report_error(context, EXIT_FAILED, run->error.text);
    sheet_free(&sheet);
    run_free(run);
    return code;
}
