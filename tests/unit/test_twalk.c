/* Each move alone must leave the target unchanged. Many pairs start at exact draws from a standard
 * normal, make a few steps, and must still look like such draws. */
#include "support.h"

#include <gsl/gsl_randist.h>

enum { PAIRS = 40000, STEPS = 6 };
enum fault { NO_FAULT, FACTOR_DROPPED, FACTOR_INVERTED, FACTOR_ADDED };

static double squared_distance(const double *a, const double *b, int dimension)
{
    double sum = 0;
    for (int j = 0; j < dimension; j++)
        sum += pow(a[j] - (b ? b[j] : 0), 2);
    return sum;
}

static void step(const gsl_rng *rng, enum move move, int dimension, enum fault fault, double *mover,
                 const double *pivot)
{
    double proposal[LIMIT_UNKNOWNS];
    double factor = twalk_propose(rng, move, dimension, mover, pivot, proposal);
    if (fault == FACTOR_ADDED) /* the walk has none: give it that of a stretch move */
        factor = log(squared_distance(proposal, pivot, dimension) /
                     squared_distance(mover, pivot, dimension)) /
                 2;
    else if (fault != NO_FAULT)
        factor *= fault == FACTOR_DROPPED ? 0 : -1;
    if (log(gsl_rng_uniform_pos(rng)) < factor + (squared_distance(mover, NULL, dimension) -
                                                  squared_distance(proposal, NULL, dimension)) /
                                                     2)
        doubles_copy(mover, proposal, dimension);
}

/* The larger z-score of two statistics that are chi-squared under the target: the points' distance
 * from the origin, and from each other. */
static double drift(enum move move, int dimension, enum fault fault)
{
    gsl_rng *rng = random_stream(1, RANDOM_CHAIN, dimension);
    double size = 0, distance = 0, moved = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        double points[2][LIMIT_UNKNOWNS] = {{0}};
        for (int j = 0; j < 2 * dimension; j++)
            points[j % 2][j / 2] = gsl_ran_ugaussian(rng);
        const double before = points[0][0];
        for (int n = 0; n < STEPS; n++)
            step(rng, move, dimension, fault, points[n % 2], points[1 - n % 2]);
        size += squared_distance(points[0], NULL, dimension) - dimension;
        distance += squared_distance(points[0], points[1], dimension) / 2 - dimension;
        moved += points[0][0] != before;
    }
    gsl_rng_free(rng);
    require(moved > PAIRS / 50.0, "%s hardly moves in %d dimensions", move_name(move), dimension);
    return fmax(fabs(size), fabs(distance)) / sqrt(2.0 * dimension * PAIRS);
}

static const int dimensions[] = {1, 2, 3, 7};

TEST(each_move_leaves_the_target_unchanged)
{
    for (enum move move = 0; move < TWALK_MOVES; move++)
        for (int i = 0; i < COUNT_OF(dimensions); i++) {
            const double z = drift(move, dimensions[i], NO_FAULT);
            require(z < 4, "%s drifts by %.1f sd in %d dimensions", move_name(move), z,
                    dimensions[i]);
        }
}

TEST(the_same_test_fails_with_a_wrong_factor)
{
    assert_true(drift(MOVE_WALK, 3, FACTOR_ADDED) > 6);
    for (enum move move = MOVE_TRAVERSE; move < TWALK_MOVES; move++)
        for (enum fault fault = FACTOR_DROPPED; fault <= FACTOR_INVERTED; fault++) {
            const double z = drift(move, 1, fault);
            require(z > 6, "%s with fault %d drifts by only %.1f sd", move_name(move), fault, z);
        }
}

TEST(moves_are_chosen_by_their_weights)
{
    static const double weights[] = {0.4918, 0.4918, 0.0082, 0.0082};
    gsl_rng *rng = random_stream(1, RANDOM_CHAIN, 0);
    double shares[TWALK_MOVES] = {0};
    for (int n = 0; n < 1000000; n++)
        shares[twalk_choose_move(rng)] += 1e-6;
    for (enum move move = 0; move < TWALK_MOVES; move++)
        assert_near(shares[move], weights[move], 4e-3 * sqrt(weights[move]));
    gsl_rng_free(rng);
}

RUN_TESTS(T(each_move_leaves_the_target_unchanged), T(the_same_test_fails_with_a_wrong_factor),
          T(moves_are_chosen_by_their_weights))
