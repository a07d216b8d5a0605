#include "plot/tables.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS = 16, GAP = 2 };

static int field_width(const char *field, enum charset charset)
{
    char *own = string_slice(field, strcspn(field, "\t\n"));
    const int width = unicode_width(own, charset);
    free(own);
    return width;
}

static void measure_columns(const char *fields, enum charset charset, int *widths)
{
    for (int column = 0; *fields;) {
        widths[column] = int_max(widths[column], field_width(fields, charset));
        fields += strcspn(fields, "\t\n");
        column = *fields == '\t' ? int_min(column + 1, MOST_COLUMNS - 1) : 0;
        fields += *fields != '\0';
    }
}

/* Returns the start of the next line. */
static const char *align_line(struct text *out, const char *field, const int *widths,
                              enum charset charset, int width)
{
    for (int column = 0, used = -GAP;; column = int_min(column + 1, MOST_COLUMNS - 1)) {
        const int length = (int)strcspn(field, "\t\n"),
                  padding = widths[column] - field_width(field, charset);
        const bool last = field[length] != '\t';
        used += GAP + widths[column];
        if (column == 0)
            text_format(out, "%.*s%*s", length, field, last ? 0 : padding, "");
        else if (used <= width)
            text_format(out, "%*s%.*s", GAP + padding, "", length, field);
        field += length + (field[length] != '\0');
        if (last)
            return field;
    }
}

void table_align(struct text *out, const char *fields, enum charset charset, int width)
{
    int widths[MOST_COLUMNS] = {0};
    measure_columns(fields, charset, widths);
    while (*fields) {
        fields = align_line(out, fields, widths, charset, width);
        text_add(out, "\n");
    }
}

static struct number fixed(double value, int decimals)
{
    return isfinite(value) && value != 0 ? number_within(value, 15 * pow(10, -decimals))
                                         : number_short(value);
}

void table_of_convergence(struct text *out, const struct convergence *convergence)
{
    const double bound = model_explored_bound(convergence->model);
    text_format(out, "h\testimate\t%s\tratio\torder\t≤ B\tstepper\tcells\tsteps\n",
                convergence->reference == REFERENCE_EXACT ? "exact" : "vs finer");
    for (const struct convergence_row *row = convergence->rows;
         row < convergence->rows + convergence->count; row++) {
        const struct solution *solution = &row->solution;
        text_format(
            out, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%d\t%ld\n", number_short(row->h).text,
            solution->status == SOLVE_DONE ? number_scientific(solution->estimate).text : "failed",
            number_scientific(row->error).text, fixed(solution->estimate / row->error, 2).text,
            isnan(row->order) ? "" : fixed(row->order, 3).text,
            solution_meets(solution, bound) ? "yes" : "no", solution_stepper_name(solution),
            solution->cells, solution->steps);
    }
}

void table_of_summaries(struct text *out, const struct run *run)
{
    text_add(out, "\tmean\tsd\tR-hat\tESS\ttail\tMCSE\t5%\t50%\t95%\tIAT\n");
    for (int k = 0; k < run->model->unknown_count; k++) {
        const struct summary *s = &run->summaries[k];
        text_format(out, "%s\t%s\t%s\t%s\t%s\t%s\t%s", model_unknown(run->model, k)->name,
                    number_within(s->mean, s->sd / 10).text, number_digits(s->sd, 3).text,
                    fixed(s->rhat, 3).text, number_digits(round(s->ess_bulk), 1).text,
                    number_digits(round(s->ess_tail), 1).text, number_digits(s->mcse, 2).text);
        text_format(out, "\t%s\t%s\t%s\t%s\n", number_within(s->q05, s->sd).text,
                    number_within(s->q50, s->sd).text, number_within(s->q95, s->sd).text,
                    number_digits(s->autocorrelation_time, 2).text);
    }
}

void table_of_comparison(struct text *out, const struct comparison *comparison)
{
    const struct posterior_version *numeric = &comparison->versions[VERSION_NUMERIC],
                                   *reference = &comparison->versions[VERSION_REFERENCE];
    text_format(out, "\tnumerical\tsd\t%s\tsd\n", reference_name(comparison->reference));
    for (int k = 0; k < comparison->model->unknown_count; k++)
        text_format(out, "%s\t%s\t%s\t%s\t%s\n", model_unknown(comparison->model, k)->name,
                    number_within(numeric->mean[k], reference->sd[k] / 100).text,
                    number_short(numeric->sd[k]).text,
                    number_within(reference->mean[k], reference->sd[k] / 100).text,
                    number_short(reference->sd[k]).text);
}
