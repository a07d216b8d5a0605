/* The paper's Tables 1 and 2 and its error figure, computed now, beside its printed values. */
#include "base/memory.h"
#include "cli/command.h"
#include "infer/run.h"
#include "language/source.h"
#include "plot/error_plots.h"

#include <math.h>

enum { ORDER_ROWS = 4, EXAMPLES = 3 };

static const int order_cells[ORDER_ROWS] = {80, 120, 160, 200};
/* In posterior sds. Each side has a Monte Carlo error of up to 0.03 sd. */
static const double mean_tolerance = 0.1;

/* As printed by Daza-Torres, Montesinos-López, Capistrán, Christen and Haario. */
static const struct example {
    const char *name;
    const char *order_statements, *sample_statements;
    double orders[ORDER_ROWS], order_tolerance;
    double means[2][2]; /* by unknown: exact, then numerical */
} examples[EXAMPLES] = {
    {"fisher", "", "", {1.999092, 1.999617, 1.999789, 1.999866}, 0.02, {{3.9915, 3.9916}}},
    {"fitzhugh-nagumo", "", "", {1.992578, 1.995410, 1.996692, 1.997418}, 0.02, {{0.2988, 0.2989}}},
    {"burgers-fisher",
     "scheme = backward",
     "r = 5.5\nr ~ gamma(3.5, 3.5/5.5)\ns = 4.5\ns ~ gamma(3.5, 3.5/4.5)",
     {1.075049, 1.052625, 1.040450, 1.032826},
     0.1,
     {{5.5476, 5.5274}, {4.1813, 4.1859}}},
};

struct reproduction {
    struct context *context;
    struct json json;
    struct text fields;
    struct sheet sheet;
    int misses;
};

struct entry {
    const char *example, *what;
    double computed, paper, tolerance;
};

static void add_entry(struct reproduction *self, struct entry entry)
{
    const bool holds = fabs(entry.computed - entry.paper) <= entry.tolerance;
    self->misses += !holds;
    text_format(&self->fields, "%s\t%s\t%.4f\t%.4f\t%+.4f\t%.4f\t%s\n", entry.example, entry.what,
                entry.computed, entry.paper, entry.computed - entry.paper, entry.tolerance,
                holds ? "ok" : "OUTSIDE");
    json_open(&self->json, NULL, '{');
    json_string(&self->json, "example", entry.example);
    json_string(&self->json, "quantity", entry.what);
    json_number(&self->json, "computed", entry.computed);
    json_number(&self->json, "paper", entry.paper);
    json_number(&self->json, "tolerance", entry.tolerance);
    json_bool(&self->json, "ok", holds);
    json_close(&self->json, '}');
}

struct last_state {
    struct observer observer;
    int cells;
    double *u;
};

static void keep_state(struct observer *observer, const struct sight *sight)
{
    const struct last_state *state = (struct last_state *)observer;
    doubles_copy(state->u, sight->u, state->cells + 1);
}

/* The paper's formula: log2(|u_4h - u_2h| / |u_2h - u_h|). */
static double observed_order(const struct model *model, struct solver *solver, int cells)
{
    struct last_state states[3];
    double gaps[2] = {0, 0};
    for (int i = 0; i < 3; i++) {
        states[i] = (struct last_state){{keep_state}, cells >> i, NEW(double, cells + 1)};
        solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                     .cells = states[i].cells,
                                                     .skip_estimate = true,
                                                     .observer = &states[i].observer});
        for (int node = 0; i > 0 && node <= states[i].cells; node++)
            gaps[i - 1] =
                real_max(gaps[i - 1], fabs(states[i].u[node] - states[i - 1].u[2 * node]));
    }
    for (int i = 0; i < 3; i++)
        free(states[i].u);
    return log2(gaps[1] / gaps[0]);
}

static void add_orders(struct reproduction *self, const struct example *example)
{
    char *statements = string_format("stepper = cash-karp\n%s", example->order_statements);
    struct model *model = source_builtin(example->name, statements);
    struct solver *solver = solver_new(model);
    for (int i = 0; i < ORDER_ROWS; i++) {
        char *what = string_format("h = %s", number_digits(model_h(model, order_cells[i]), 3).text);
        add_entry(self,
                  (struct entry){example->name, what, observed_order(model, solver, order_cells[i]),
                                 example->orders[i], example->order_tolerance});
        free(what);
    }
    solver_free(solver);
    model_release(model);
    free(statements);
}

static void add_means(struct reproduction *self, const struct example *example)
{
    for (int numeric = 0; numeric < 2; numeric++) {
        const char *forward = numeric ? "numeric" : "exact";
        char *statements =
            string_format("chains = 1\niterations = 200000\nburn_in = 50000\nforward = %s\n%s",
                          forward, example->sample_statements);
        struct model *model = source_builtin(example->name, statements);
        struct error error;
        struct run *run = run_new(model, false, &error);
        self->misses += !run;
        if (run)
            run_execute(run, &self->context->interrupt.cancel);
        for (int k = 0; run && k < model->unknown_count; k++) {
            char *what = string_format("%s, %s", model_unknown(model, k)->name, forward);
            add_entry(self, (struct entry){example->name, what, run->summaries[k].mean,
                                           example->means[k][numeric],
                                           mean_tolerance * run->summaries[k].sd});
            free(what);
        }
        run_free(run);
        model_release(model);
        free(statements);
    }
}

static void add_error_row(struct reproduction *self, const char *name,
                          const struct convergence_row *row, double heuristic)
{
    const bool holds = row->solution.estimate >= row->error && heuristic >= row->error;
    self->misses += !holds;
    text_format(&self->fields, "%s\t%s\t%.2e\t%.2e\t%.2e\t%s\n", name, number_short(row->h).text,
                row->error, row->solution.estimate, heuristic, holds ? "ok" : "OUTSIDE");
    json_open(&self->json, NULL, '{');
    json_string(&self->json, "example", name);
    json_number(&self->json, "h", row->h);
    json_number(&self->json, "error", row->error);
    json_number(&self->json, "estimate", row->solution.estimate);
    json_number(&self->json, "heuristic", heuristic);
    json_bool(&self->json, "ok", holds);
    json_close(&self->json, '}');
}

static void add_errors(struct reproduction *self, const struct example *example)
{
    struct convergence *series[2];
    for (int i = 0; i < 2; i++) {
        struct model *model =
            source_builtin(example->name, i ? "h = 0.1\nestimator = heuristic" : "h = 0.1");
        struct solver *solver = solver_new(model);
        series[i] = convergence_new(model, solver, 0, 3, NULL);
        solver_free(solver);
        model_release(model);
    }
    struct figure *figure = sheet_add(&self->sheet, plot_convergence(series[0], false),
                                      report_place(self->context, &self->sheet, 11));
    snprintf(figure->title, sizeof figure->title, "%s", example->name);
    struct series *loose =
        figure_add(figure, (struct series){.ink = INK_PRIOR, .stroke = STROKE_DOTTED}, "heuristic",
                   series[1]->count);
    for (int i = 0; i < loose->count; i++) {
        loose->x[i] = series[1]->rows[i].h;
        loose->y[i] = series[1]->rows[i].solution.estimate;
        add_error_row(self, example->name, &series[0]->rows[i], loose->y[i]);
    }
    convergence_free(series[0]);
    convergence_free(series[1]);
}

static const struct part {
    const char *key, *title, *heading, *remarks;
    void (*add)(struct reproduction *self, const struct example *example);
} parts[] = {
    {"table1", "Table 1: observed order of convergence",
     "\t\tcomputed\tpaper\tdifference\ttolerance\t\n",
     "The last digits differ because the paper's code measured at another time and took boundary "
     "values one step late.\n"
     "Burgers-Fisher uses scheme = backward, which is what that code ran and the cause of order 1; "
     "the scheme as printed has order 2. Both series tend to 1, from opposite sides.",
     add_orders},
    {"table2", "Table 2: posterior means, from 200,000 iterations less 50,000 of burn-in",
     "\t\tcomputed\tpaper\tdifference\ttolerance\t\n",
     "The differences are Monte Carlo error, on both sides; the tolerance is 0.1 posterior sd.\n"
     "The paper's table has the names r and s the other way round from its equation. Here they "
     "follow the equation, with r = 5.5 and s = 4.5, which is the experiment it reports.",
     add_means},
    {"figure", "Figure 2: estimated against exact error",
     "\th\texact error\testimate\theuristic\t\n",
     "The paper prints no values here, only that its estimate lies above the error, which is what "
     "is checked. Its estimate is the heuristic one; the default is far tighter.",
     add_errors},
};

enum exit_code command_reproduce(struct context *context)
{
    struct reproduction self = {.context = context, .json = report_json(context)};
    for (const struct part *part = parts;
         part < parts + COUNT_OF(parts) && !cancel_requested(&context->interrupt.cancel); part++) {
        json_open(&self.json, part->key, '[');
        text_add(&self.fields, part->heading);
        for (int i = 0; i < EXAMPLES; i++)
            part->add(&self, &examples[i]);
        json_close(&self.json, ']');
        if (!context->json) {
            report(context, "%s\n\n", part->title);
            report_sheet(context, &self.sheet);
            report_table(context, &self.fields);
            report(context, "\n");
            report_paragraph(context, part->remarks);
            report(context, "\n");
        }
        text_free(&self.fields);
    }
    const bool interrupted = cancel_requested(&context->interrupt.cancel);
    json_bool(&self.json, "ok", self.misses == 0 && !interrupted);
    if (context->json)
        json_print(&self.json);
    else if (self.misses == 0 && !interrupted)
        report(context, "Every value is within its tolerance.\n");
    const enum exit_code code =
        self.misses && !interrupted
            ? report_error(context, EXIT_FAILED, "a value is outside its tolerance")
            : report_export(context, &self.sheet);
    text_free(&self.json.text);
    sheet_free(&self.sheet);
    return code;
}
