#include "infer/evidence.h"

#include "base/memory.h"
#include "base/random.h"
#include "infer/run.h"
#include "problem/free.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { RUN_DRAWS = 6000, BLOCKS = 8, FEWEST_PER_BLOCK = 16, MOST_PER_BLOCK = 256, TURNS = 200 };
/* Seconds of solving, between those limits. */
static const double affordable_work = 0.5;
/* A draw of the mixture this far below the posterior adds nothing, and is worth no new tile. */
static const double depth = 20;

/* The logarithms of the posterior's density over the mixture's, at draws of each. */
struct bridge {
    struct task task;
    const struct run *run;
    const struct target *target;
    const struct mixture *mixture;
    double *at_run, *at_mixture;
    int per_chain, per_block;
    double usual; /* their median at the run's */
    atomic_long solves;
};

static void weigh_run(struct bridge *bridge)
{
    const struct run *run = bridge->run;
    const struct run_options *options = &run->model->run;
    const int kept = options->iterations - options->burn_in;
    bridge->per_chain = int_clamp(RUN_DRAWS / options->chains, 1, kept);
    const int count = bridge->per_chain * options->chains;
    bridge->at_run = NEW(double, count);
    for (int n = 0; n < count; n++) {
        const int chain = n / bridge->per_chain,
                  at = options->burn_in +
                       (int)((long)kept * (n % bridge->per_chain) / bridge->per_chain);
        double z[LIMIT_UNKNOWNS];
        const double log_jacobian = free_from_point(run->model, run_draw(run, chain, at), z);
        bridge->at_run[n] = run->chains[chain].log_density[at] + log_jacobian -
                            mixture_log_density(bridge->mixture, z);
    }
    double *sorted = doubles_clone(bridge->at_run, count);
    bridge->usual = gsl_stats_median(sorted, 1, (size_t)count);
    free(sorted);
}

static void weigh_block(struct task *task, int block)
{
    struct bridge *bridge = (struct bridge *)task;
    const struct model *model = bridge->run->model;
    const int cells = bridge->run->chains->final_cells;
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_EVIDENCE, block);
    struct evaluator evaluator;
    evaluator_init(&evaluator, bridge->target);
    evaluator.brief = true;
    for (int n = block * bridge->per_block; n < (block + 1) * bridge->per_block; n++) {
        double z[LIMIT_UNKNOWNS], point[LIMIT_UNKNOWNS];
        bell_draw(mixture_choose(bridge->mixture, rng), rng, z);
        const double rest =
            free_to_point(model, z, point) - mixture_log_density(bridge->mixture, z);
        const double density =
            bridge->target->surrogate
                ? evaluate(&evaluator, point, cells, bridge->usual - depth - rest).log_density
                : evaluate_quickly(&evaluator, point, cells);
        bridge->at_mixture[n] = density > -INFINITY ? density + rest : -INFINITY;
    }
    bridge->solves += evaluator.solves;
    evaluator_free(&evaluator);
    gsl_rng_free(rng);
}

static double relative_variance(const double *values, int count)
{
    return gsl_stats_variance(values, 1, (size_t)count) /
           pow(gsl_stats_mean(values, 1, (size_t)count), 2);
}

/* The standard error is Frühwirth-Schnatter's (Econometrics Journal 7, 2004). */
static struct evidence cross(const struct bridge *bridge)
{
    const int chains = bridge->run->model->run.chains, ours = chains * bridge->per_chain,
              theirs = BLOCKS * bridge->per_block;
    const double effective = fmin(ours, effective_size(bridge->at_run, chains, bridge->per_chain));
    const double share = effective / (effective + theirs);
    double *from_run = NEW(double, ours), *from_mixture = NEW(double, theirs);
    double log_z = bridge->usual, change = 1;
    for (int turn = 0; turn < TURNS && fabs(change) > 1e-5; turn++) {
        for (int n = 0; n < ours; n++)
            from_run[n] = 1 / (share * exp(bridge->at_run[n] - log_z) + 1 - share);
        for (int n = 0; n < theirs; n++)
            from_mixture[n] = 1 / (share + (1 - share) * exp(log_z - bridge->at_mixture[n]));
        change = log(gsl_stats_mean(from_mixture, 1, (size_t)theirs) /
                     gsl_stats_mean(from_run, 1, (size_t)ours));
        log_z += change;
    }
    const double se = sqrt(relative_variance(from_mixture, theirs) / theirs +
                           relative_variance(from_run, ours) /
                               fmin(ours, effective_size(from_run, chains, bridge->per_chain)));
    free(from_run);
    free(from_mixture);
    return isfinite(log_z + se) ? (struct evidence){log_z, se} : (struct evidence){NAN, NAN};
}

struct evidence evidence_of(const struct run *run, const struct target *target,
                            const struct mixture *mixture, long *solves)
{
    struct bridge bridge = {
        .task = {weigh_block}, .run = run, .target = target, .mixture = mixture};
    const double work = run->chains->interpolated || target->exact ? 0 : run->chains->work;
    bridge.per_block =
        (int)real_clamp(affordable_work / work / BLOCKS, FEWEST_PER_BLOCK, MOST_PER_BLOCK);
    bridge.at_mixture = NEW(double, BLOCKS *bridge.per_block);
    weigh_run(&bridge);
    thread_for_each(&bridge.task, BLOCKS, thread_cores());
    const struct evidence evidence =
        cancel_requested(target->cancel) ? (struct evidence){NAN, NAN} : cross(&bridge);
    *solves += bridge.solves;
    free(bridge.at_run);
    free(bridge.at_mixture);
    return evidence;
}

void evidence_compare(struct text *out, struct evidence own, struct evidence other,
                      const char *own_name, const char *other_name)
{
    const double gap = fabs(own.log - other.log), se = hypot(own.se, other.se);
    if (gap < 2 * se) {
        text_format(
            out,
            "The data prefer neither %s nor %s: log Z differs by %s, within the sampling error %s.",
            own_name, other_name, number_digits(gap, 2).text, number_digits(2 * se, 2).text);
        return;
    }
    /* Kass and Raftery's words, JASA 90 (1995), 773-795. */
    const char *strength = gap < 1   ? "barely"
                           : gap < 3 ? "somewhat"
                           : gap < 5 ? "strongly"
                                     : "very strongly";
    text_format(out, "The data %s prefer %s to %s: Bayes factor ", strength,
                own.log > other.log ? own_name : other_name,
                own.log > other.log ? other_name : own_name);
    if (gap < 20)
        text_format(out, "%s.", number_digits(exp(gap), 2).text);
    else
        text_format(out, "10^%.0f.", gap / M_LN10);
}
