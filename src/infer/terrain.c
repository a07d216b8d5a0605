#include "infer/terrain.h"

#include "base/memory.h"
#include "infer/run.h"
#include "problem/free.h"

#include <math.h>

enum { MOST_DRAWS = 8000, CROSSING_POINTS = 16 };
/* Two bells are joined if between their centres the mixture stays within this much log density of
 * the lower. Equal normal peaks part at about 5 sd, and neighbours on a ridge never. */
static const double shallow = 2;

static int root_of(const int *parents, int index)
{
    while (parents[index] != index)
        index = parents[index];
    return index;
}

/* The way goes by the place that is nearest to both, where a curved ridge turns. */
static bool are_joined(const struct mixture *mixture, const struct bell *a, const struct bell *b)
{
    double meeting[LIMIT_UNKNOWNS], z[LIMIT_UNKNOWNS];
    if (!bell_meeting(a, b, meeting))
        return false;
    const double lowest =
        fmin(mixture_log_density(mixture, a->centre), mixture_log_density(mixture, b->centre)) -
        shallow;
    for (int i = 0; i < CROSSING_POINTS; i++) {
        const double *end = i % 2 ? a->centre : b->centre;
        for (int k = 0; k < a->dimension; k++)
            z[k] = meeting[k] + (end[k] - meeting[k]) * (i - i % 2) / CROSSING_POINTS;
        if (mixture_log_density(mixture, z) < lowest)
            return false;
    }
    return true;
}

/* Fills in the peak of each bell: the weightiest of its chain of bells, or else the nearest. */
static void assign_bells(const struct peaks *peaks, const struct mixture *mixture, int *owners)
{
    int parents[MIXTURE_MOST];
    for (int i = 0; i < mixture->count; i++) {
        parents[i] = i;
        for (int j = 0; j < i && peaks->count > 1; j++)
            if (root_of(parents, j) != i &&
                are_joined(mixture, &mixture->bells[i], &mixture->bells[j]))
                parents[root_of(parents, j)] = i;
    }
    for (int i = 0; i < mixture->count; i++) {
        double nearest = INFINITY;
        owners[i] = 0;
        for (int n = 0; n < peaks->count; n++) {
            const int home = root_of(parents, mixture_cell(mixture, peaks->all[n].bell.centre));
            const double distance =
                home == root_of(parents, i)
                    ? 0
                    : bell_distance(&peaks->all[n].bell, mixture->bells[i].centre);
            owners[i] = distance < nearest ? n : owners[i];
            nearest = fmin(nearest, distance);
        }
    }
}

static int by_weight(const void *one, const void *other)
{
    const double a = ((const struct summit *)one)->weight,
                 b = ((const struct summit *)other)->weight;
    return (a < b) - (a > b);
}

struct terrain terrain_of(const struct run *run, const struct peaks *peaks,
                          const struct mixture *mixture)
{
    const struct model *model = run->model;
    const int dimension = model->unknown_count, chains = model->run.chains;
    const long kept = int_max(0, run_length(run) - model->run.burn_in);
    const int count = (int)fmin(MOST_DRAWS, (double)kept * chains);
    struct terrain terrain = {.draws = NEW(double, (count * dimension))};
    int owners[MIXTURE_MOST], *owner_of_draw = NEW(int, count), heaviest = 0;
    assign_bells(peaks, mixture, owners);
    for (int n = 0; kept > 0 && n < count; n++) {
        const long place = kept * chains * n / count;
        double z[LIMIT_UNKNOWNS], *point = terrain.draws + n * dimension;
        doubles_copy(point,
                     run_draw(run, (int)(place / kept), model->run.burn_in + (int)(place % kept)),
                     dimension);
        free_from_point(model, point, z);
        const int owner = owner_of_draw[n] = owners[mixture_cell(mixture, z)];
        terrain.summits[owner].weight++;
        heaviest =
            terrain.summits[owner].weight > terrain.summits[heaviest].weight ? owner : heaviest;
    }
    for (int n = 0; n < count; n++)
        if (owner_of_draw[n] == heaviest)
            doubles_copy(terrain.draws + terrain.draw_count++ * dimension,
                         terrain.draws + n * dimension, dimension);
    for (int n = 0; n < peaks->count; n++) {
        free_to_point(model, peaks->all[n].bell.centre, terrain.summits[n].point);
        terrain.count += terrain.summits[n].weight > 0;
        terrain.summits[n].weight /= int_max(1, count);
    }
    qsort(terrain.summits, (size_t)peaks->count, sizeof *terrain.summits, by_weight);
    terrain.crowded = peaks->count == PEAKS_MOST && terrain.count > 3 * PEAKS_MOST / 4;
    free(owner_of_draw);
    return terrain;
}
