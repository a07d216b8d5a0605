#include "search/peak.h"

#include "base/memory.h"
#include "problem/bound.h"
#include "problem/free.h"
#include "search/climb.h"
#include "search/scan.h"

#include <math.h>

enum { SEARCH_CELLS = 80, MOST_SEARCH_CELLS = 4096 };
/* Spots of the scan, for each unknown: for a brief search, at least, as a rule, and at most. */
enum { BRIEF_SPOTS = 8, FEWEST_SPOTS = 64, USUAL_SPOTS = 256, MOST_SPOTS = 4096 };
enum { CLIMBS_AT_ONCE = 6, MOST_CLIMBS = 60 };
/* So many hills show that there may be others between the spots. */
enum { RUGGED_HILLS = 3 };

/* The work, in seconds, after which the scan grows no more: as a rule, and on rugged ground. */
static const double usual_work = 1, rugged_work = 10;
/* A peak with this much less log mass than the best plays no part. */
static const double negligible = 12;
/* The home tile reaches this many sd from the peak. */
static const double tile_sds = 8;

struct searcher {
    struct errand errand;
    const struct peak_search *search;
    struct crew crew;
    int cells, climbs;
    struct peak hills[MOST_CLIMBS + CLIMBS_AT_ONCE]; /* distinct, the weightiest first */
    int count;
    struct peak *pending;                                   /* what the errand works on */
    struct evaluation errors[MOST_CLIMBS + CLIMBS_AT_ONCE]; /* at the hills */
};

static void run_climb(struct errand *errand, struct scout *scout, int index)
{
    climb(scout, &((struct searcher *)errand)->pending[index]);
}

static int by_mass(const void *one, const void *other)
{
    const double a = peak_log_mass(one), b = peak_log_mass(other);
    return (a < b) - (a > b);
}

/* Two climbs end on one hill if either lies within two sd of the other. */
static bool is_known(const struct peak *hills, int count, const struct peak *peak)
{
    for (int i = 0; i < count; i++)
        if (bell_distance(&hills[i].bell, peak->bell.centre) < 4 ||
            bell_distance(&peak->bell, hills[i].bell.centre) < 4)
            return true;
    return false;
}

static int by_height(const void *one, const void *other)
{
    const double a = ((const struct peak *)one)->height, b = ((const struct peak *)other)->height;
    return (a < b) - (a > b);
}

/* Climbs from the hills at `first` and after, and keeps the highest of those that end alike. */
static void climb_from(struct searcher *self, int first)
{
    self->errand.run = run_climb;
    self->pending = self->hills + first;
    crew_send(&self->crew, &self->errand, self->count - first, self->cells);
    const int count = self->count;
    qsort(self->hills, (size_t)count, sizeof *self->hills, by_height);
    self->count = 0;
    for (int i = 0; i < count && self->hills[i].height > -INFINITY; i++)
        if (!is_known(self->hills, self->count, &self->hills[i]))
            self->hills[self->count++] = self->hills[i];
    qsort(self->hills, (size_t)self->count, sizeof *self->hills, by_mass);
}

static void add_start(struct searcher *self, const double *z)
{
    struct peak *peak = &self->hills[self->count++];
    *peak = (struct peak){.bell = {.dimension = self->search->target->model->unknown_count}};
    doubles_copy(peak->bell.centre, z, LIMIT_UNKNOWNS);
    self->climbs++;
}

static int count_weighty(const struct searcher *self)
{
    int count = 0;
    while (count < self->count &&
           peak_log_mass(&self->hills[count]) > peak_log_mass(self->hills) - negligible)
        count++;
    return count;
}

/* In batches, for as long as each finds something new that matters. */
static void climb_scan(struct searcher *self, struct scan *scan, int first)
{
    for (bool found = true; found && self->climbs < MOST_CLIMBS; first = self->count) {
        const int count = self->count, weighty = first ? count_weighty(self) : 0;
        const double best = first ? self->hills[0].height : -INFINITY;
        for (const struct spot *spot;
             self->count < count + (self->search->brief ? 1 : CLIMBS_AT_ONCE) &&
             (spot = scan_next_start(scan));)
            add_start(self, spot->z);
        if (self->count == first)
            return;
        climb_from(self, first);
        found = self->count > 0 && count_weighty(self) < PEAKS_MOST &&
                (count_weighty(self) > weighty || self->hills[0].height > best + 1);
    }
}

static void widen_scan(struct searcher *self, struct scan *scan, int most, double work)
{
    while (scan->count < most && self->crew.work < work &&
           !cancel_requested(self->search->target->cancel))
        scan_extend(scan, &self->crew, self->cells, 2 * scan->count);
}

static void explore(struct searcher *self)
{
    const struct peak_search *search = self->search;
    const struct model *model = search->target->model;
    const int solved = model->solved_count;
    double point[LIMIT_UNKNOWNS], z[LIMIT_UNKNOWNS] = {0};
    struct scan scan = scan_new(model);
    int spots = 1;
    while (spots < solved * (search->brief ? BRIEF_SPOTS : FEWEST_SPOTS))
        spots *= 2;
    scan_extend(&scan, &self->crew, self->cells, spots);
    widen_scan(self, &scan, search->brief ? 0 : solved * USUAL_SPOTS, usual_work);
    for (int k = 0; k < model->unknown_count; k++)
        point[k] = search->guess->value[model->unknowns[k]];
    free_from_point(model, point, z);
    add_start(self, z);
    climb_scan(self, &scan, 0);
    if (self->count >= RUGGED_HILLS && !search->brief) {
        widen_scan(self, &scan, MOST_SPOTS, rugged_work);
        climb_scan(self, &scan, self->count);
    }
    scan_free(&scan);
}

/* A hill is hopeless if not even the solver's error could raise it to where it would matter. */
static void run_estimate(struct errand *errand, struct scout *scout, int index)
{
    struct searcher *self = (struct searcher *)errand;
    const struct peak *hill = &self->hills[index];
    double point[LIMIT_UNKNOWNS];
    const double log_jacobian =
        free_to_point(self->search->target->model, hill->bell.centre, point);
    const double floor =
        peak_log_mass(self->hills) - negligible - hill->bell.log_volume - log_jacobian;
    self->errors[index] = evaluate_directly(&scout->evaluator, point, scout->cells, floor);
}

/* By how many times the solver's error is too large to tell where the hill is. Under either rule
 * its length over all rows is at most sqrt(m) K, and a length of sigma moves a peak by at most an
 * sd. Half of that also leaves a guide on this mesh close to one on any finer. */
static double excess_at(const struct searcher *self, int index)
{
    const struct model *model = self->search->target->model;
    const struct evaluation *there = &self->errors[index];
    double point[LIMIT_UNKNOWNS];
    if (there->outcome != OUTCOME_VALUE)
        return there->outcome == OUTCOME_FAILED ? INFINITY : 0;
    free_to_point(model, self->hills[index].bell.centre, point);
    const struct theta theta = model_theta(model, point);
    return there->estimate /
           (model_first_sigma(model, &theta) / sqrt(model->observations.count) / 2);
}

static void estimate_hills(struct searcher *self, int count)
{
    self->errand.run = run_estimate;
    crew_send(&self->crew, &self->errand, count, self->cells);
}

/* Climbs are dear, so a mesh that is still too coarse at the best hill is passed over. */
static void halve_mesh(struct searcher *self, double excess, bool best_is_sure, int finest)
{
    self->cells = int_min(2 * self->cells, finest);
    if (excess <= 4)
        return;
    estimate_hills(self, 1);
    if (best_is_sure || excess_at(self, 0) > 1) /* the others get no second chance */
        self->cells = int_min(2 * self->cells, finest);
}

/* Once the best hill is sure, the others get one finer mesh to show that they matter. */
static void polish(struct searcher *self, int finest)
{
    bool best_is_sure = false;
    while (!best_is_sure && self->count > 0 && self->cells < finest) {
        self->count = int_min(self->count, PEAKS_MOST);
        estimate_hills(self, self->count);
        best_is_sure = excess_at(self, 0) <= 1;
        double excess = 0;
        int kept = 0;
        for (int i = 0; i < self->count; i++)
            if (!best_is_sure || self->errors[i].outcome != OUTCOME_HOPELESS) {
                excess = real_max(excess, best_is_sure || i == 0 ? excess_at(self, i) : 0);
                self->hills[kept++] = self->hills[i];
            }
        self->count = kept;
        if (excess <= 1)
            return;
        halve_mesh(self, excess, best_is_sure, finest);
        climb_from(self, 0);
    }
}

static void explain_nothing_found(const struct peak_search *search, struct error *error)
{
    const struct model *model = search->target->model;
    struct solver *solver = solver_new(model);
    const struct solution solution =
        solver_solve(solver, &(struct solve_request){.theta = search->guess,
                                                     .cells = search->cells,
                                                     .skip_estimate = true,
                                                     .cancel = search->target->cancel});
    struct text reason = {0};
    solution_explain(&reason, model, &solution);
    error_set(error, "no value of the unknowns was found with a finite likelihood: %s",
              reason.length ? reason.data : "check sigma and the priors against the data");
    text_free(&reason);
    solver_free(solver);
}

struct peaks *peaks_find(const struct peak_search *search, struct error *error)
{
    const int finest =
        search->may_refine ? int_max(search->cells, MOST_SEARCH_CELLS) : search->cells;
    struct searcher *self = NEW(struct searcher, 1);
    self->search = search;
    self->crew = crew_new(search->target, search->threads);
    self->cells = search->distrusts_coarse ? search->cells : int_min(search->cells, SEARCH_CELLS);
    explore(self);
    for (int retry = 0; retry < 2 && self->count == 0 && self->cells < finest; retry++) {
        self->cells = int_min(4 * self->cells, finest);
        explore(self);
    }
    polish(self, finest);
    struct peaks *peaks = self->count ? NEW(struct peaks, 1) : NULL;
    const long solves = crew_free(&self->crew);
    if (peaks)
        *peaks = (struct peaks){.count = int_min(count_weighty(self), PEAKS_MOST),
                                .cells = self->cells,
                                .solves = solves,
                                .failures = self->crew.failures};
    else
        explain_nothing_found(search, error);
    for (int i = 0; peaks && i < peaks->count; i++)
        peaks->all[i] = self->hills[i];
    free(self);
    return peaks;
}

struct surrogate *peak_surrogate(const struct peak *peak, const struct target *target, double share,
                                 double evaluations, int threads)
{
    const struct model *model = target->model;
    if (target->exact || !model->run.surrogate)
        return NULL;
    double centre[LIMIT_UNKNOWNS], reach[LIMIT_UNKNOWNS];
    free_to_point(model, peak->bell.centre, centre);
    for (int k = 0; k < model->unknown_count; k++)
        reach[k] = tile_sds * bell_sd(&peak->bell, k) *
                   prior_stretch(&model_unknown(model, k)->prior, centre[k]);
    const double bound = model_bound_at(model, centre);
    return surrogate_new(model, &(struct surrogate_options){centre, reach, share * bound,
                                                            evaluations, threads, target->thrifty,
                                                            target->cancel, target->data});
}
