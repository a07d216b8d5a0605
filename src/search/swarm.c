#include "search/swarm.h"

#include "base/memory.h"
#include "base/random.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { SETTLING_STEPS = 12, STEPS_PER_POINT = 3, FEWEST_POINTS = 4, MOST_POINTS = 32 };
/* A minor peak is raised to within this log mass of the best, so that walkers stay to map it. */
static const double most_behind = 1;

struct swarm *swarm_new(const struct guide *guide, const struct peaks *peaks)
{
    struct swarm *swarm = NEW(struct swarm, 1);
    struct bell bells[PEAKS_MOST];
    for (int i = 0; i < peaks->count; i++)
        bells[i] = peaks->all[i].bell;
    swarm->guide = guide;
    swarm->peaks = peaks;
    swarm->power = 1;
    swarm->hills = mixture_of(bells, peaks->count);
    for (int i = 0; i < SWARM_FLOCKS; i++)
        swarm->rngs[i] = random_stream(guide->span.model->run.seed, RANDOM_PILOT, i + 1);
    swarm_scatter(swarm, bells, peaks->count);
    return swarm;
}

void swarm_scatter(struct swarm *swarm, const struct bell *bells, int count)
{
    for (int i = 0; i < SWARM_WALKERS; i++)
        doubles_copy(swarm->walkers[i], bells[i % count].centre, LIMIT_UNKNOWNS);
}

void swarm_free(struct swarm *swarm)
{
    for (int i = 0; i < SWARM_FLOCKS; i++)
        gsl_rng_free(swarm->rngs[i]);
    mixture_free(&swarm->hills);
    free(swarm->points);
    free(swarm);
}

static double height_of(const struct swarm *swarm, const double *z)
{
    const struct peak *all = swarm->peaks->all, *own = &all[mixture_cell(&swarm->hills, z)];
    return swarm->power * (guide_height(swarm->guide, z) +
                           real_max(0, peak_log_mass(all) - peak_log_mass(own) - most_behind));
}

/* A step in the shape of the cell's bell, at a random scale, since after a new fit the bell may be
 * far too wide. Returns the logarithm of the factor on the ratio of densities. */
static double propose_step(const struct mixture *mixture, const gsl_rng *rng, const double *from,
                           double *to)
{
    const struct bell *here = &mixture->bells[mixture_cell(mixture, from)];
    const int dimension = here->dimension;
    const double scale = 3 / sqrt(dimension) * exp(-3 * pow(gsl_rng_uniform(rng), 2));
    double white[LIMIT_UNKNOWNS], back[LIMIT_UNKNOWNS], log_factor = 0;
    bell_whiten(here, from, white);
    for (int k = 0; k < dimension; k++) {
        const double normal = gsl_ran_gaussian_ziggurat(rng, 1);
        white[k] += scale * normal;
        log_factor += normal * normal / 2;
    }
    bell_place(here, white, to);
    const struct bell *there = &mixture->bells[mixture_cell(mixture, to)];
    if (there == here)
        return 0;
    bell_whiten(there, to, white);
    bell_whiten(there, from, back);
    for (int k = 0; k < dimension; k++)
        log_factor -= pow((back[k] - white[k]) / scale, 2) / 2;
    return log_factor + here->log_volume - there->log_volume;
}

static void walk(const struct swarm *swarm, const gsl_rng *rng, double *z, double *points)
{
    const struct mixture *mixture = &swarm->guide->mixture;
    const int dimension = mixture->bells->dimension;
    double height = height_of(swarm, z), proposal[LIMIT_UNKNOWNS];
    for (int step = 1 - SETTLING_STEPS; step <= STEPS_PER_POINT * swarm->count / SWARM_WALKERS;
         step++) {
        const double log_factor =
            (step % STEPS_PER_POINT ? propose_step : mixture_propose)(mixture, rng, z, proposal);
        const double there = height_of(swarm, proposal);
        if (log(gsl_rng_uniform_pos(rng)) < there - height + log_factor) {
            doubles_copy(z, proposal, dimension);
            height = there;
        }
        if (step > 0 && step % STEPS_PER_POINT == 0)
            doubles_copy(points + (step / STEPS_PER_POINT - 1) * dimension, z, dimension);
    }
}

static void fly_flock(struct task *task, int flock)
{
    struct swarm *swarm = (struct swarm *)task;
    const int each = swarm->count / SWARM_WALKERS * swarm->guide->mixture.bells->dimension;
    for (int i = flock; i < SWARM_WALKERS; i += SWARM_FLOCKS)
        walk(swarm, swarm->rngs[flock], swarm->walkers[i], swarm->points + i * each);
}

void swarm_fly(struct swarm *swarm, int threads)
{
    const struct mixture *mixture = &swarm->guide->mixture;
    const int dimension = mixture->bells->dimension;
    swarm->count =
        SWARM_WALKERS * int_clamp((mixture->count + 1) * dimension, FEWEST_POINTS, MOST_POINTS);
    swarm->points = RESIZE(double, swarm->points, (swarm->count * dimension));
    swarm->task.run = fly_flock;
    thread_for_each(&swarm->task, SWARM_FLOCKS, threads);
}
