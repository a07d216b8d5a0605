/* Which of a run's draws are audited. Declared in infer/run.h. */
#include "base/memory.h"
#include "infer/run.h"

#include <string.h>

/* Enough to meet a fault that spoils a fifth of the posterior 97 times in 100, for a few hundredths
 * of a run's cost. Faults in the tails are for the extremes to find. */
enum { EVEN_DRAWS = 16 };

struct choice {
    const struct run *run;
    int times_finer, count;
    struct audited points[EVEN_DRAWS + 2 * LIMIT_UNKNOWNS];
};

static void choose(struct choice *choice, int chain, int at)
{
    const struct run *run = choice->run;
    const int cells = run->chains[chain].cells[at], dimension = run->model->unknown_count;
    struct audited *next = &choice->points[choice->count];
    *next = (struct audited){.cells = cells,
                             .finer_cells = int_min(choice->times_finer * cells, LIMIT_CELLS),
                             .chain = chain};
    doubles_copy(next->point, run_draw(run, chain, at), dimension);
    for (const struct audited *old = choice->points; old < next; old++)
        if (old->cells == cells &&
            memcmp(old->point, next->point, (size_t)dimension * sizeof(double)) == 0)
            return;
    choice->count++;
}

/* `sign` is 1 for the highest draw of unknown k, and -1 for the lowest. */
static void choose_extreme(struct choice *choice, int k, double sign)
{
    const struct run *run = choice->run;
    const struct run_options *options = &run->model->run;
    int chain = 0, extreme = options->burn_in;
    for (int i = 0; i < options->chains; i++)
        for (int at = options->burn_in; at < options->iterations; at++)
            if (sign * run_draw(run, i, at)[k] > sign * run_draw(run, chain, extreme)[k]) {
                chain = i;
                extreme = at;
            }
    choose(choice, chain, extreme);
}

struct audit run_audit(const struct run *run, const struct target *target, int times_finer,
                       long *solves)
{
    const struct run_options *options = &run->model->run;
    const long kept = options->iterations - options->burn_in;
    if (target->exact || kept <= 0 || run_length(run) < options->iterations)
        return (struct audit){.result = AUDIT_UNMADE};
    struct choice choice = {.run = run, .times_finer = times_finer};
    for (int n = 0; n < EVEN_DRAWS; n++) {
        const long place = (2 * n + 1) * kept * options->chains / (2L * EVEN_DRAWS);
        choose(&choice, (int)(place / kept), options->burn_in + (int)(place % kept));
    }
    for (int k = 0; k < run->model->unknown_count; k++) {
        choose_extreme(&choice, k, -1);
        choose_extreme(&choice, k, 1);
    }
    return audit_points(target, choice.points, choice.count, solves);
}
