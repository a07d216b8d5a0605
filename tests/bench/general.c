/* A system and a porous medium, beside CVODE. Declared in measure.h. */
#include "base/memory.h"
#include "language/build.h"
#include "measure.h"
#include "peers.h"

#include <stdio.h>

enum { CELLS = 600 };

struct contest {
    const char *name, *statements;
    double (*peer)(int cells, double tolerance);
};

static const struct contest contests[] = {
    {"two fields",
     "a_t = a_xx - 2*a*c^2\nc_t = c_xx + 2*a*c^2\ndomain = 0, 40\ntime = 8\n"
     "exact a = 1 - 1/(1 + exp(x - 16 - t))\nexact c = 1/(1 + exp(x - 16 - t))\n",
     peer_autocatalysis},
    {"porous medium",
     "u_t = (u*u_x)_x\ndomain = 0, 6\ntime = 4\n"
     "exact = max(0, 1 - x^2/(6*(t + 1)^(2/3)))/(t + 1)^(1/3)\n",
     peer_porous}};

static struct timing time_contest(const struct contest *contest, const char *rule, int cells)
{
    char *all = string_format("%sleft: no flux\nright: no flux\nstepper = implicit\nrule = %s",
                              contest->statements, rule);
    struct problem problem = {0};
    struct model_error fault;
    struct model *model = NULL;
    if (problem_add_lines(&problem, all, (struct origin){SOURCE_FILE, "bench", 1}, &fault.error))
        model = model_new(&problem, NULL, &fault);
    problem_free(&problem);
    free(all);
    if (model)
        return time_model(model, cells);
    puts(fault.error.text);
    return (struct timing){NAN, NAN, NAN, NAN};
}

/* The peer gets the loosest tolerance at which it errs no more than pdewalk, or than a quarter over
 * the error of its mesh. The paper's rule measures an error as the peer does, at every node. */
static void measure_contest(const struct contest *contest)
{
    const double error = time_contest(contest, "paper", CELLS).error;
    const double allowed = fmax(error, 1.25 * contest->peer(CELLS, 1e-11));
    double tolerance = 1e-2, peer;
    while (tolerance > 1e-11 && !(contest->peer(CELLS, tolerance) <= allowed))
        tolerance /= 1.5;
    BEST_TIME(peer, contest->peer(CELLS, tolerance));
    const struct timing own = time_contest(contest, "sharp", CELLS);
    row(string_format("%s alone, N = %d (errors %.2g and %.2g)", contest->name, CELLS, error,
                      contest->peer(CELLS, tolerance)),
        peer / own.alone, "x CVODE", AT_LEAST, 3);
    row(string_format("  with the estimate"), own.with_estimate / own.alone, "x alone", AT_MOST, 2);
    /* More cells also take more steps, most of all where a front has to cross each of them. */
    const struct timing few = time_contest(contest, "sharp", 200),
                        many = time_contest(contest, "sharp", 2000);
    row(string_format("  a step, N = 200 to 2000 (%.0f and %.0f steps)", few.steps, many.steps),
        many.with_estimate / many.steps / (few.with_estimate / few.steps), "x cost", AT_MOST, 12);
}

void measure_general(void)
{
    for (int i = 0; i < COUNT_OF(contests); i++)
        measure_contest(&contests[i]);
}
