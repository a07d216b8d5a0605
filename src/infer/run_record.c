/* What can be read of a run while it goes on. Declared in infer/run.h. */
#include "base/memory.h"
#include "infer/run.h"

#include <math.h>

int run_length(const struct run *run)
{
    int length = run->model->run.iterations;
    for (int i = 0; i < run->model->run.chains; i++)
        length = int_min(length, run->chains[i].length);
    return length;
}

double run_acceptance(const struct run *run, enum move move)
{
    double accepted = 0, proposed = 0;
    for (int i = 0; i < run->model->run.chains; i++) {
        accepted += run->chains[i].accepted[move];
        proposed += run->chains[i].proposed[move];
    }
    return accepted / proposed;
}

struct event *run_events(const struct run *run, int until, int *count)
{
    const int chains = run->model->run.chains;
    int known[LIMIT_CHAINS], taken[LIMIT_CHAINS] = {0}, total = run->restart_count;
    for (int i = 0; i < chains; i++)
        total += known[i] = run->chains[i].event_count;
    struct event *events = NEW(struct event, total);
    for (*count = 0; *count < run->restart_count; ++*count)
        events[*count] = run->restarts[*count];
    for (;; ++*count) {
        const struct event *next = NULL;
        for (int i = 0; i < chains; i++) {
            const struct event *own = &run->chains[i].events[taken[i]];
            if (taken[i] < known[i] && own->iteration <= until &&
                (!next || own->iteration < next->iteration))
                next = own;
        }
        if (!next)
            return events;
        events[*count] = *next;
        taken[next->chain]++;
    }
}

struct number event_number(const struct event *event, double value)
{
    const double gap = fabs(event->estimate / event->bound - 1);
    struct number number = number_scientific(value);
    if (gap < 0.011)
        snprintf(number.text, sizeof number.text, "%.*e", (int)real_min(6, ceil(-log10(gap))),
                 value);
    return number;
}

void event_describe(struct text *out, const struct model *model, const struct event *event)
{
    if (event->cause == EVENT_SURROGATE)
        text_add(out, "began again without the surrogate: it failed a check at ");
    else
        text_format(out, "h %s → %s: ", number_short(model_h(model, event->cells_before)).text,
                    number_short(model_h(model, event->cells_after)).text);
    if (event->cause == EVENT_AUDIT)
        text_format(out, "began again: error %s > estimate %s at ",
                    number_scientific(event->error).text, number_scientific(event->estimate).text);
    else if (!event_is_restart(event))
        text_format(out, "estimate %s %s B %s at ", event_number(event, event->estimate).text,
                    event->cause == EVENT_COARSEN ? "well under" : ">",
                    event_number(event, event->bound).text);
    point_describe(out, model, event->point);
}

void point_describe(struct text *out, const struct model *model, const double *point)
{
    enum { NAMED = 3 };
    for (int k = 0; k < int_min(model->unknown_count, NAMED); k++)
        text_format(out, "%s%s=%s", k ? " " : "", model_unknown(model, k)->name,
                    number_short(point[k]).text);
    text_add(out, model->unknown_count > NAMED ? ", …" : "");
}

/* The work of so many iterations, in kept ones. */
static double effort_of(const struct run *run, int iterations)
{
    const int burnt = int_min(iterations, run->model->run.burn_in);
    return iterations - burnt + (double)burnt / (run->guided ? BURN_IN_HASTE : 1);
}

void run_describe_progress(struct text *out, const struct run *run)
{
    static const char *const doing[] = {"Searching the priors for peaks…",
                                        "Fitting a stand-in to the posterior…",
                                        "Sampling",
                                        "Auditing the draws on a finer mesh…",
                                        "Weighing the evidence…",
                                        "Summarising…",
                                        ""};
    const enum run_phase phase = run->phase;
    const int length = run_length(run), iterations = run->model->run.iterations;
    text_add(out, doing[phase]);
    if (phase != RUN_SAMPLING)
        return;
    text_format(out, "%s: %.0f%%", length < run->model->run.burn_in ? " the burn-in" : "",
                floor(100.0 * length / iterations));
    /* The first second goes to refinements, and says little of the pace. */
    const double spent = clock_seconds() - run->sampling_since,
                 left = spent * (effort_of(run, iterations) / effort_of(run, length) - 1);
    if (spent > 1 && length > iterations / 100)
        text_format(out, left < 100 ? ", about %.0f s left" : ", about %.0f min left",
                    ceil(left < 100 ? left : left / 60));
}
