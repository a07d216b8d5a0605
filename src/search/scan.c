#include "search/scan.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>

struct looks {
    struct errand errand;
    struct spot *spots;
};

struct scan scan_new(const struct model *model)
{
    struct scan scan = {
        .model = model,
        .sequence = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)int_max(1, model->solved_count))};
    gsl_rng *rng = random_stream(model->run.seed, RANDOM_SEARCH, 0);
    for (int k = 0; k < model->solved_count; k++)
        scan.shift[k] = gsl_rng_uniform_pos(rng);
    gsl_rng_free(rng);
    return scan;
}

void scan_free(struct scan *scan)
{
    gsl_qrng_free(scan->sequence);
    free(scan->spots);
}

static void look(struct errand *errand, struct scout *scout, int index)
{
    struct spot *spot = &((struct looks *)errand)->spots[index];
    const struct model *model = scout->evaluator.target->model;
    for (int k = 0; k < model->unknown_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        spot->z[k] = prior_to_free(
            prior, prior_quantile(prior, k < model->solved_count ? spot->share[k] : 0.5));
    }
    spot->height = scout_height_with_sigmas(scout, spot->z);
}

static int by_height(const void *one, const void *other)
{
    const struct spot *a = one, *b = other;
    if (a->height != b->height)
        return a->height < b->height ? 1 : -1;
    return (a->share[0] > b->share[0]) - (a->share[0] < b->share[0]);
}

void scan_extend(struct scan *scan, struct crew *crew, int cells, int count)
{
    scan->spots = RESIZE(struct spot, scan->spots, count);
    for (int i = scan->count; i < count; i++) {
        struct spot *spot = &scan->spots[i];
        *spot = (struct spot){.climbed = false};
        if (i > 0) /* GSL's sequence leaves out its first point, the origin */
            gsl_qrng_get(scan->sequence, spot->share);
        for (int k = 0; k < scan->model->solved_count; k++)
            spot->share[k] = real_clamp(fmod(spot->share[k] + scan->shift[k], 1), 1e-9, 1 - 1e-9);
    }
    struct looks looks = {{look}, scan->spots + scan->count};
    crew_send(crew, &looks.errand, count - scan->count, cells);
    scan->count = count;
    qsort(scan->spots, (size_t)count, sizeof *scan->spots, by_height);
}

static double apart(const struct scan *scan, const struct spot *a, const struct spot *b)
{
    double squares = 0;
    for (int k = 0; k < scan->model->solved_count; k++)
        squares += (a->share[k] - b->share[k]) * (a->share[k] - b->share[k]);
    return squares;
}

/* Its neighbours are the nearest spots: two for each axis. */
static bool tops_its_neighbours(const struct scan *scan, int index)
{
    const struct spot *spot = &scan->spots[index];
    double to_higher = INFINITY;
    for (int i = 0; i < index; i++)
        to_higher = real_min(to_higher, apart(scan, spot, &scan->spots[i]));
    int nearer = 0;
    for (int i = index + 1; i < scan->count; i++)
        nearer += apart(scan, spot, &scan->spots[i]) < to_higher;
    return index == 0 || nearer >= 2 * scan->model->solved_count;
}

const struct spot *scan_next_start(struct scan *scan)
{
    for (int i = 0; i < scan->count && scan->spots[i].height > -INFINITY; i++) {
        struct spot *spot = &scan->spots[i];
        if (spot->climbed)
            continue;
        spot->climbed = true; /* more spots can only add higher neighbours */
        if (tops_its_neighbours(scan, i))
            return spot;
    }
    return NULL;
}
