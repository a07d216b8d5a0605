#include "infer/draws.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Every line is a statement or a comment once its "# " is taken off. */
static void write_head(FILE *stream, const struct run *run, const char *folder)
{
    const struct model *model = run->model;
    char *statements = model_text(model, MODEL_TEXT_IN_USE, folder);
    if (run->status != RUN_COMPLETE)
        fprintf(stream, "# # partial: the run stopped after %d of %d iterations\n", run_length(run),
                model->run.iterations);
    for (const char *line = statements; *line; line += strcspn(line, "\n") + 1)
        fprintf(stream, "# %.*s\n", (int)strcspn(line, "\n"), line);
    free(statements);
    /* Spelled out, so that the head does not lean on defaults. */
    const struct {
        enum setting_id id;
        unsigned long long value;
    } counts[] = {{SETTING_ITERATIONS, (unsigned)model->run.iterations},
                  {SETTING_CHAINS, (unsigned)model->run.chains},
                  {SETTING_SEED, model->run.seed}};
    for (int i = 0; i < COUNT_OF(counts); i++)
        if (!problem_setting(&model->problem, counts[i].id))
            fprintf(stream, "# %s = %llu\n", settings[counts[i].id].name, counts[i].value);
    fputs(".chain,.iteration,lp__", stream);
    for (int k = 0; k < model->unknown_count; k++)
        fprintf(stream, ",%s", model_unknown(model, k)->name);
    fputs(",h,estimate\n", stream);
}

static void format_values(struct text *out, const struct run *run, int index, int at)
{
    const struct chain *chain = &run->chains[index];
    text_clear(out);
    text_format(out, "%.17g", chain->log_density[at]);
    for (int k = 0; k < run->model->unknown_count; k++)
        text_format(out, ",%.17g", run_draw(run, index, at)[k]);
    text_format(out, ",%.15g,", model_h(run->model, chain->cells[at]));
    if (isfinite(chain->estimate[at]))
        text_format(out, "%.17g", chain->estimate[at]);
    else
        text_add(out, "Inf");
}

/* Chains that were stopped are cut to one length, as readers of draws expect. */
void draws_write(struct output *output, const struct run *run)
{
    const int burn_in = run->model->run.burn_in;
    const size_t bytes = (size_t)run->model->unknown_count * sizeof(double);
    struct text values = {0};
    FILE *stream = output->stream;
    output->cancel = NULL; /* the head says if the run was stopped */
    write_head(stream, run, output->folder);
    for (int index = 0; index < run->model->run.chains; index++) {
        const struct chain *chain = &run->chains[index];
        for (int at = burn_in; at < burn_in + run->kept; at++) {
            if (at == burn_in || chain->log_density[at] != chain->log_density[at - 1] ||
                chain->cells[at] != chain->cells[at - 1] ||
                memcmp(run_draw(run, index, at), run_draw(run, index, at - 1), bytes) != 0)
                format_values(&values, run, index, at);
            fprintf(stream, "%d,%d,%s\n", index + 1, at - burn_in + 1, text_string(&values));
        }
    }
    text_free(&values);
}
