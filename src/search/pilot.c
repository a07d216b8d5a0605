#include "search/pilot.h"

#include "base/memory.h"
#include "base/random.h"
#include "problem/free.h"
#include "search/crew.h"
#include "search/posts.h"
#include "search/swarm.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { MOST_ROUNDS = 14, PATIENT_ROUNDS = 4, MOST_FLIGHTS = 6, TRIALS = 24, AT_ONCE = 32 };
/* A ridge grows by about a cell with each flight, which from so many on is too little to notice. */
enum { LONG_RIDGE_CELLS = 5 };
/* Solves to fit to are spread this much wider than the posterior, to hold the polynomial in the
 * tails. */
static const double widening = 1.4;
/* An acceptance that is worth no more solves: at first, and after PATIENT_ROUNDS. */
static const double good_acceptance = 0.88, fair_acceptance = 0.7;
/* A larger error in the guide's height may hide a part of a thin ridge from the jumps. */
static const double blunder = 2;
/* After PATIENT_ROUNDS, this share is let pass: the extremes of a swarm seek out every flaw. */
static const double few_blunders = 0.08;
static const double thin_slant = 2; /* a bell's length is then 7 times its width */

/* A point to solve at. */
struct station {
    double z[LIMIT_UNKNOWNS];
    double height;
    double surprise; /* that less the guide's */
};

struct pilot {
    struct errand errand;
    const struct model *model;
    const struct peaks *peaks;
    struct crew crew;
    struct guide *guide;
    struct swarm *swarm;
    gsl_rng *rng;
    int degree;
    bool misfit; /* a thin bell has been found wrong, in this round or before */
    bool curved, staked;
    double room; /* of the round before, if it knew that the ridge was curved */
    struct station *stations, *pending;
    int count;
    double *residuals; /* of the pending stations */
};

static void solve_station(struct errand *errand, struct scout *scout, int index)
{
    struct pilot *pilot = (struct pilot *)errand;
    pilot->pending[index].height = scout_height(scout, pilot->pending[index].z);
    if (pilot->pending[index].height > -INFINITY)
        scout_residuals(scout, pilot->residuals + index * pilot->model->observations.count);
}

static void add_station(struct pilot *pilot, const double *z)
{
    pilot->stations = RESIZE(struct station, pilot->stations, pilot->count + 1);
    struct station *station = &pilot->stations[pilot->count++];
    doubles_copy(station->z, z, pilot->model->unknown_count);
    station->surprise = pilot->guide->polynomials ? -guide_height(pilot->guide, z) : 0;
}

/* A few at a time, since each leaves a residual for every row. */
static void solve_stations(struct pilot *pilot)
{
    for (int first = 0; first < pilot->count; first += AT_ONCE) {
        const int count = int_min(AT_ONCE, pilot->count - first);
        pilot->pending = pilot->stations + first;
        crew_send(&pilot->crew, &pilot->errand, count, pilot->peaks->cells);
        for (struct station *station = pilot->pending; station < pilot->pending + count;
             station++) {
            station->surprise += station->height;
            if (station->height > -INFINITY)
                guide_add(pilot->guide, station->z, station->height,
                          pilot->residuals +
                              (station - pilot->pending) * pilot->model->observations.count);
        }
    }
}

static void sound_about(struct pilot *pilot, const struct mixture *mixture, int each)
{
    pilot->count = 0;
    for (int i = 0; i < each * mixture->count; i++) {
        double white[LIMIT_UNKNOWNS] = {0}, z[LIMIT_UNKNOWNS];
        for (int k = 0; k < pilot->model->solved_count; k++)
            white[k] = gsl_ran_gaussian_ziggurat(pilot->rng, widening);
        bell_place(&mixture->bells[i % mixture->count], white, z);
        add_station(pilot, z);
    }
    solve_stations(pilot);
}

static const double *swarm_point(const struct pilot *pilot, int index)
{
    return pilot->swarm->points + index * pilot->model->unknown_count;
}

/* That of a bell along the axes. */
static double log_room(const struct pilot *pilot)
{
    const size_t dimension = (size_t)pilot->model->unknown_count;
    double sum = 0;
    for (size_t k = 0; k < dimension; k++)
        sum += log(gsl_stats_sd(pilot->swarm->points + k, dimension, (size_t)pilot->swarm->count));
    return sum;
}

static double log_thinness(const struct pilot *pilot)
{
    const struct mixture *mixture = &pilot->guide->mixture;
    double thinness = log_room(pilot);
    for (int i = 0; i < mixture->count; i++)
        thinness -= mixture->weights[i] * (mixture->bells[i].log_volume - log(mixture->weights[i]));
    return thinness;
}

static bool is_thin(const struct mixture *mixture)
{
    bool thin = false;
    for (int i = 0; i < mixture->count; i++)
        thin |= bell_slant(&mixture->bells[i]) > thin_slant;
    return thin;
}

/* Chance moves the room by a few hundredths for each unknown. */
static bool differ(const struct pilot *pilot, double room, double other)
{
    return !(fabs(room - other) < 0.1 * sqrt(pilot->model->unknown_count));
}

/* Fits the mixture to the swarm and the swarm to the mixture, until they take no more room. */
static void follow_guide(struct pilot *pilot)
{
    const struct model *model = pilot->model;
    double room = -INFINITY, thinness = -INFINITY;
    for (int flight = 0; flight < MOST_FLIGHTS; flight++) {
        swarm_fly(pilot->swarm, pilot->crew.size);
        struct mixture mixture = mixture_fit(pilot->swarm->points, pilot->swarm->count,
                                             model->unknown_count, model->solved_count);
        if (mixture.count == 0) {
            mixture_free(&mixture);
            return;
        }
        guide_fit(pilot->guide, mixture, pilot->degree);
        if (!differ(pilot, log_room(pilot), room) &&
            (log_thinness(pilot) < thinness || !differ(pilot, log_thinness(pilot), thinness)))
            return;
        room = log_room(pilot);
        thinness = log_thinness(pilot);
    }
}

/* An even choice of the swarm's points, and then those that a wrong guide would spoil first: one
 * in each cell, and the extremes. */
static void try_guide(struct pilot *pilot)
{
    const struct mixture *mixture = &pilot->guide->mixture;
    const size_t dimension = (size_t)pilot->model->unknown_count,
                 count = (size_t)pilot->swarm->count;
    bool seen[MIXTURE_MOST] = {false};
    pilot->count = 0;
    for (int i = 0; i < TRIALS; i++)
        add_station(pilot, swarm_point(pilot, i * pilot->swarm->count / TRIALS));
    for (int i = pilot->swarm->count - 1; i >= 0; i--) {
        const int cell = mixture_cell(mixture, swarm_point(pilot, i));
        if (!seen[cell])
            add_station(pilot, swarm_point(pilot, i));
        seen[cell] = true;
    }
    for (int k = 0; k < pilot->model->solved_count; k++) {
        size_t lowest, highest;
        gsl_stats_minmax_index(&lowest, &highest, pilot->swarm->points + k, dimension, count);
        add_station(pilot, swarm_point(pilot, (int)lowest));
        add_station(pilot, swarm_point(pilot, (int)highest));
    }
    solve_stations(pilot);
}

/* Of a chain that stands at one trial by the posterior's weight, and proposes another. */
static double expected_acceptance(const struct station *trials)
{
    double top = -INFINITY, accepted = 0, sum = 0;
    for (int i = 0; i < TRIALS; i++)
        top = real_max(top, trials[i].surprise);
    for (int i = 0; i < TRIALS && isfinite(top); i++) {
        sum += exp(trials[i].surprise - top);
        for (int j = 0; j < TRIALS; j++)
            accepted += j == i ? 0 : exp(real_min(trials[i].surprise, trials[j].surprise) - top);
    }
    return sum > 0 ? accepted / sum / (TRIALS - 1) : 0;
}

/* The share of the stations. The further down one is, the less an error there matters. */
static double blunders(const struct pilot *pilot)
{
    double count = 0;
    for (const struct station *station = pilot->stations; station < pilot->stations + pilot->count;
         station++) {
        const double depth = pilot->guide->top - station->height + real_min(0, station->surprise);
        count += station->height > -INFINITY &&
                 fabs(station->surprise) >
                     blunder + real_max(0, depth - pilot->model->unknown_count) / 2;
    }
    return count / pilot->count;
}

/* More solves do not help a polynomial that has too few terms. Above degree 4 it is wild. */
static int degree_in(int round, int solved)
{
    int degree = round < 2 ? 2 : round < 5 ? 3 : 4;
    while (polynomial_terms(solved, degree) > POLYNOMIAL_TERMS)
        degree--;
    return degree;
}

static void improve(struct pilot *pilot, int round)
{
    const struct mixture *mixture = &pilot->guide->mixture;
    const int degree = degree_in(round, pilot->model->solved_count),
              terms = polynomial_terms(pilot->model->solved_count, degree);
    /* Neighbouring cells share their solves. */
    const int total = (degree > pilot->degree ? 2 : 1) * terms * (1 + mixture->count / 3);
    sound_about(pilot, mixture, 1 + total / mixture->count);
    pilot->degree = degree;
    guide_refit(pilot->guide, degree);
}

/* The cells that it has stay, as far as there is room. */
static void stake_out(struct pilot *pilot)
{
    const struct mixture *known = &pilot->guide->mixture;
    struct bell *bells = NEW(struct bell, MIXTURE_MOST);
    const int posts = posts_find(&pilot->crew, pilot->peaks, known, pilot->rng, bells);
    const int kept = int_min(known->count, MIXTURE_MOST - posts);
    for (int i = 0; i < kept; i++)
        bells[posts + i] = known->bells[i * known->count / kept];
    struct mixture mixture = mixture_of(bells, posts + kept);
    sound_about(pilot, &mixture, polynomial_terms(pilot->model->solved_count, 2));
    guide_fit(pilot->guide, mixture, 2);
    swarm_scatter(pilot->swarm, bells, posts + kept);
    pilot->staked = true;
    free(bells);
}

/* Returns whether the guide will do. */
static bool review(struct pilot *pilot, struct chart *chart, int round)
{
    const struct mixture *mixture = &pilot->guide->mixture;
    const double room = log_room(pilot);
    chart->acceptance = expected_acceptance(pilot->stations);
    chart->log_thinness = log_thinness(pilot);
    const bool thin = is_thin(mixture),
               wrong = blunders(pilot) > (round < PATIENT_ROUNDS ? 0 : few_blunders);
    pilot->misfit |= thin && wrong;
    /* The cells that mend a misfit may each be stout, though the ridge goes on beyond them. */
    pilot->curved |= ((thin || pilot->misfit) && mixture->count > 1) ||
                     (chart->log_thinness > thin_slant && mixture->count >= LONG_RIDGE_CELLS);
    /* A ridge has been followed to its ends once new solves there move them no further. */
    chart->lost = pilot->curved && (wrong || differ(pilot, room, pilot->room) ||
                                    (mixture->count >= LONG_RIDGE_CELLS && !pilot->staked));
    pilot->room = pilot->curved ? room : -INFINITY;
    const bool good = round < PATIENT_ROUNDS
                          ? chart->acceptance >= good_acceptance && !(thin && wrong)
                          : chart->acceptance >= fair_acceptance || round >= 2 * PATIENT_ROUNDS;
    /* The ends hold too few of the posterior's own points to be mapped. This halves the power in
     * two dimensions, and costs a jump as little in more. */
    if (pilot->curved || pilot->misfit)
        pilot->swarm->power = 1 - 1 / sqrt(2.0 * pilot->model->unknown_count);
    return good && !chart->lost;
}

static void begin(struct pilot *pilot)
{
    const struct model *model = pilot->model;
    const struct peak *best = pilot->peaks->all;
    double point[LIMIT_UNKNOWNS];
    free_to_point(model, best->bell.centre, point);
    const struct theta reference = model_theta(model, point);
    pilot->guide =
        guide_new(model, &reference, pilot->crew.scouts->evaluator.log_jacobian, best->height);
    pilot->swarm = swarm_new(pilot->guide, pilot->peaks);
    const struct mixture *hills = &pilot->swarm->hills;
    sound_about(pilot, hills, 3 * polynomial_terms(model->solved_count, pilot->degree));
    guide_fit(pilot->guide, mixture_of(hills->bells, hills->count), pilot->degree);
}

struct chart pilot_explore(const struct target *target, const struct peaks *peaks, int threads)
{
    const struct model *model = target->model;
    struct pilot pilot = {.errand = {solve_station},
                          .model = model,
                          .peaks = peaks,
                          .crew = crew_new(target, threads),
                          .rng = random_stream(model->run.seed, RANDOM_PILOT, 0),
                          .degree = 2,
                          .room = -INFINITY,
                          .residuals = NEW(double, AT_ONCE * model->observations.count)};
    begin(&pilot);
    struct chart chart = {.guide = pilot.guide};
    for (int round = 1; !cancel_requested(target->cancel); round++) {
        follow_guide(&pilot);
        try_guide(&pilot);
        if (review(&pilot, &chart, round) || round == MOST_ROUNDS)
            break;
        if (pilot.curved && !pilot.staked && pilot.guide->mixture.count >= LONG_RIDGE_CELLS)
            stake_out(&pilot);
        else
            improve(&pilot, round);
    }
    chart.solves = crew_free(&pilot.crew);
    swarm_free(pilot.swarm);
    gsl_rng_free(pilot.rng);
    free(pilot.stations);
    free(pilot.residuals);
    return chart;
}
