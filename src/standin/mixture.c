#include "standin/mixture.h"

#include "base/memory.h"

#include <math.h>

enum { DEEPEST = 7 };
_Static_assert(1 << DEEPEST == MIXTURE_MOST, "each level doubles the bells");

/* What a cut must gain in the log density of the other half's points: so much for each, which is
 * less than would matter to a jump, and so much in all, which chance does not give. */
static const double gain_per_point = 0.01, least_gain = 5;

/* Points, one after another, which may be reordered. */
struct cloud {
    double *points;
    int count;
};

struct grower {
    struct mixture *mixture;
    int dimension, cut_axes, cut_count, total;
};

/* What a cell has become, and the log density of its testing points under that. */
struct branch {
    int side;
    double score;
};

struct mixture mixture_of(const struct bell *bells, int count)
{
    const struct mixture mixture = {
        .count = count, .bells = NEW(struct bell, count), .weights = NEW(double, count)};
    for (int i = 0; i < count; i++)
        mixture.bells[i] = bells[i];
    doubles_fill(mixture.weights, 1.0 / count, count);
    return mixture;
}

static void divide(struct cloud cloud, int dimension, const struct cut *cut, struct cloud *sides)
{
    int below = 0;
    for (int i = 0; i < cloud.count; i++) {
        double *point = cloud.points + i * dimension, *first = cloud.points + below * dimension;
        if (point[cut->axis] >= cut->at)
            continue;
        for (int k = 0; k < dimension; k++) {
            const double kept = first[k];
            first[k] = point[k];
            point[k] = kept;
        }
        below++;
    }
    sides[0] = (struct cloud){cloud.points, below};
    sides[1] = (struct cloud){cloud.points + below * dimension, cloud.count - below};
}

static bool fit_cloud(const struct grower *grower, struct cloud cloud, struct bell *bell)
{
    return cloud.count >= 4 + 4 * grower->dimension &&
           bell_fit(bell, cloud.points, cloud.count, grower->dimension);
}

/* At the mean, which lies in the gap between two peaks whatever their weights. False if no axis
 * leaves enough points on both sides. */
static bool choose_cut(const struct grower *grower, struct cloud cloud, const struct bell *whole,
                       struct cut *best)
{
    double least = INFINITY;
    for (int axis = 0; axis < grower->cut_axes; axis++) {
        const struct cut cut = {axis, whole->centre[axis], {0, 0}};
        struct cloud sides[2];
        struct bell bell;
        double entropy = 0;
        divide(cloud, grower->dimension, &cut, sides);
        for (int i = 0; i < 2; i++)
            entropy += fit_cloud(grower, sides[i], &bell)
                           ? sides[i].count * (bell.log_volume - log(sides[i].count))
                           : INFINITY;
        if (entropy < least) {
            least = entropy;
            *best = cut;
        }
    }
    return least < INFINITY;
}

static double score_of(const struct grower *grower, const struct bell *bell, int fitted,
                       struct cloud testing)
{
    double score = testing.count * (log(fitted) + bell->log_top);
    for (int i = 0; i < testing.count; i++)
        score -= bell_fall(bell, testing.points + i * grower->dimension);
    return score;
}

/* The bell that is kept is fitted to both halves. */
static int add_bell(struct grower *grower, struct cloud fitting, struct cloud testing)
{
    struct mixture *mixture = grower->mixture;
    const int dimension = grower->dimension, count = fitting.count + testing.count;
    double *both = NEW(double, (count * dimension));
    doubles_copy(both, fitting.points, fitting.count * dimension);
    doubles_copy(both + fitting.count * dimension, testing.points, testing.count * dimension);
    bell_fit(&mixture->bells[mixture->count], both, count, dimension);
    mixture->weights[mixture->count] = (double)count / grower->total;
    free(both);
    return ~mixture->count++;
}

/* Cuts as far as the points allow, and then undoes what did not pay: on a ring, only the second
 * cut shows that the first was of use. */
static struct branch grow(struct grower *grower, struct cloud fitting, struct cloud testing,
                          int depth)
{
    struct bell bell = {0};
    struct cut cut = {0};
    fit_cloud(grower, fitting, &bell); /* the caller has seen that it fits */
    const double score = score_of(grower, &bell, fitting.count, testing);
    if (depth < DEEPEST && choose_cut(grower, fitting, &bell, &cut)) {
        const int bells = grower->mixture->count, cuts = grower->cut_count;
        struct cloud fittings[2], testings[2];
        double sum = -least_gain - gain_per_point * testing.count;
        divide(fitting, grower->dimension, &cut, fittings);
        divide(testing, grower->dimension, &cut, testings);
        for (int i = 0; i < 2; i++) {
            const struct branch branch = grow(grower, fittings[i], testings[i], depth + 1);
            cut.sides[i] = branch.side;
            sum += branch.score;
        }
        if (sum > score) {
            grower->mixture->cuts[grower->cut_count] = cut;
            return (struct branch){grower->cut_count++, sum};
        }
        grower->mixture->count = bells;
        grower->cut_count = cuts;
    }
    return (struct branch){add_bell(grower, fitting, testing), score};
}

struct mixture mixture_fit(const double *points, int count, int dimension, int cut_axes)
{
    struct mixture mixture = {.bells = NEW(struct bell, MIXTURE_MOST),
                              .weights = NEW(double, MIXTURE_MOST),
                              .cuts = NEW(struct cut, MIXTURE_MOST)};
    struct grower grower = {&mixture, dimension, cut_axes, 0, count};
    double *copy = doubles_clone(points, count * dimension);
    const struct cloud fitting = {copy, count / 2},
                       testing = {copy + count / 2 * dimension, count - count / 2};
    if (fit_cloud(&grower, fitting, mixture.bells))
        mixture.root = grow(&grower, fitting, testing, 0).side;
    free(copy);
    return mixture;
}

void mixture_free(struct mixture *mixture)
{
    free(mixture->bells);
    free(mixture->weights);
    free(mixture->cuts);
    *mixture = (struct mixture){0};
}

int mixture_cell(const struct mixture *mixture, const double *z)
{
    if (mixture->cuts) {
        int side = mixture->root;
        while (side >= 0)
            side = mixture->cuts[side].sides[z[mixture->cuts[side].axis] >= mixture->cuts[side].at];
        return ~side;
    }
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < mixture->count && mixture->count > 1; i++) {
        const double distance = bell_distance(&mixture->bells[i], z);
        nearest = distance < least ? i : nearest;
        least = real_min(least, distance);
    }
    return nearest;
}

const struct bell *mixture_heaviest(const struct mixture *mixture)
{
    int heaviest = 0;
    for (int i = 1; i < mixture->count; i++)
        heaviest = mixture->weights[i] > mixture->weights[heaviest] ? i : heaviest;
    return &mixture->bells[heaviest];
}

/* Of one bell, with its weight. */
static double mixture_log_share(const struct mixture *mixture, int index, const double *z)
{
    return log(mixture->weights[index]) + mixture->bells[index].log_top -
           bell_fall(&mixture->bells[index], z);
}

double mixture_log_density(const struct mixture *mixture, const double *z)
{
    double shares[MIXTURE_MOST], top = -INFINITY, sum = 0;
    for (int i = 0; i < mixture->count; i++)
        top = real_max(top, shares[i] = mixture_log_share(mixture, i, z));
    for (int i = 0; i < mixture->count && mixture->count > 1; i++)
        sum += exp(shares[i] - top);
    return mixture->count > 1 ? top + log(sum) : top;
}

const struct bell *mixture_choose(const struct mixture *mixture, const gsl_rng *rng)
{
    int index = 0;
    for (double rest = gsl_rng_uniform(rng);
         index < mixture->count - 1 && rest >= mixture->weights[index];)
        rest -= mixture->weights[index++];
    return &mixture->bells[index];
}

double mixture_propose(const struct mixture *mixture, const gsl_rng *rng, const double *from,
                       double *to)
{
    bell_draw(mixture_choose(mixture, rng), rng, to);
    return mixture_log_density(mixture, from) - mixture_log_density(mixture, to);
}
