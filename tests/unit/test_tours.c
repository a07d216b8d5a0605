/* The moves that lean on a stand-in must leave the posterior unchanged, however bad it is. */
#include "support.h"

#include "search/peak.h"
#include "target/data.h"

#include <gsl/gsl_randist.h>

/* Fisher's example, with the exact solution. Its one free coordinate is log r. */
static const double right_mean = 3.99164, right_sd = 0.03007;

static struct bell bell_at(double shift, double width)
{
    struct bell bell = {.dimension = 1,
                        .centre = {log(right_mean) + shift * right_sd / right_mean},
                        .factor = {{width * right_sd / right_mean}}};
    bell_finish(&bell);
    return bell;
}

/* Its peak is `shift` posterior sd off, and `width` times as wide. */
static struct guide *wrong_guide(const struct model *model, double shift, double width)
{
    const struct bell bell = bell_at(shift, width);
    struct guide *guide = guide_new(model, &model->theta, 0, INFINITY);
    guide->top = 100;
    for (int i = -4; i <= 4; i++) {
        double residuals[8] = {i * model->theta.value[PARAMETER_SIGMA]}, z;
        bell_place(&bell, &(double){i}, &z);
        guide_add(guide, &z, guide->top - i * i / 2.0, residuals);
    }
    guide_fit(guide, mixture_of(&bell, 1), 1);
    return guide;
}

enum step_kind { JUMP, TOUR, SCREENED_WALK };
enum { PAIRS = 20000, STEPS = 4, TOUR_STEPS = 40 };

/* The target is a standard normal in the ground's white coordinate. */
static bool accepts(const gsl_rng *rng, double from, double to, double log_factor)
{
    return log(gsl_rng_uniform_pos(rng)) < (from * from - to * to) / 2 + log_factor;
}

static void make_step(enum step_kind kind, const struct ground *ground, const gsl_rng *rng,
                      double times_factor, double *pair)
{
    double to[2] = {0, pair[1]}, log_factor;
    if (kind == JUMP) {
        log_factor = ground_propose(ground, rng, MOVE_JUMP, pair, pair + 1, to);
    } else if (kind == TOUR) {
        struct tour tour;
        tour_begin(&tour, ground, pair, pair + 1);
        for (int n = 0; n < TOUR_STEPS; n++)
            tour_step(&tour, ground, rng, &(enum move){0});
        to[0] = tour.points[0][0];
        to[1] = tour.points[1][0];
        log_factor = tour_log_factor(&tour);
    } else {
        to[0] = pair[0] + gsl_ran_ugaussian(rng);
        log_factor = ground_screen(ground, pair) - ground_screen(ground, to);
        if (log(gsl_rng_uniform_pos(rng)) > -log_factor)
            return;
    }
    if (accepts(rng, pair[0], to[0], times_factor * log_factor))
        doubles_copy(pair, to, 2);
}

/* The larger z-score of the first point's mean and mean square, from exact draws. The second point
 * is a draw of the guide, which is centred on 1 but for the slight tilt of the prior. */
static double drift(enum step_kind kind, double times_factor)
{
    struct model *model = model_of("fisher", "r ~ lognormal(%.17g, 100)", log(right_mean));
    const double width = kind == SCREENED_WALK ? 0.3 : 1.3;
    struct guide *guide = wrong_guide(model, 1, width);
    const struct bell frame = bell_at(0, 1);
    const struct ground ground = {&frame, &guide->mixture, guide, true};
    gsl_rng *rng = random_stream(1, RANDOM_CHAIN, (int)kind);
    double sum = 0, squares = 0, moved = 0;
    for (int n = 0; n < PAIRS; n++) {
        const double before = gsl_ran_ugaussian(rng);
        double pair[2] = {before, 1 + gsl_ran_gaussian(rng, width)};
        for (int i = 0; i < STEPS; i++)
            make_step(kind, &ground, rng, times_factor, pair);
        sum += pair[0];
        squares += pair[0] * pair[0] - 1;
        moved += pair[0] != before;
    }
    assert_true(moved > PAIRS / 4.0);
    gsl_rng_free(rng);
    guide_free(guide);
    model_release(model);
    return fmax(fabs(sum), fabs(squares) / M_SQRT2) / sqrt(PAIRS);
}

TEST(jumps_tours_and_the_screen_leave_the_target_unchanged)
{
    for (enum step_kind kind = JUMP; kind <= SCREENED_WALK; kind++) {
        const double z = drift(kind, 1);
        require(z < 4, "step %d drifts by %.1f sd", kind, z);
    }
}

TEST(the_same_test_fails_with_a_wrong_factor)
{
    for (enum step_kind kind = JUMP; kind <= SCREENED_WALK; kind++) {
        const double z = drift(kind, 0.5);
        require(z > 6, "step %d with half its factor drifts by only %.1f sd", kind, z);
    }
}

/* A real chain on that ground must give the right posterior. Returns its ESS. */
static double check_chain(const struct target *target, struct ground ground)
{
    const struct model *model = target->model;
    struct gate gate = {false, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
    struct commons commons = {target, &gate, ground, model->cells, model->run.iterations};
    struct chain *chain = NEW(struct chain, 1);
    assert_true(chain_init(chain, model, false));
    chain_run(chain, 0, &commons);
    assert_int_equal(chain->end, CHAIN_FINISHED);
    const struct summary summary = summarise(chain->draws + model->run.burn_in, 1,
                                             model->run.iterations - model->run.burn_in, 1);
    assert_true(summary.ess_bulk > 400);
    assert_near(summary.mean, right_mean, 4 * summary.mcse);
    assert_near(summary.sd / right_sd, 1, 4 / sqrt(summary.ess_tail));
    chain_free(chain);
    free(chain);
    return summary.ess_bulk;
}

static struct target target_of(const char *statements)
{
    struct model *model = model_of("fisher", "chains = 1\niterations = 200000\n%s", statements);
    struct solver *solver = solver_new(model);
    struct error error;
    const struct target target = {.model = model,
                                  .data = data_values(model, solver, NULL, &error),
                                  .exact = model->run.forward == FORWARD_EXACT};
    solver_free(solver);
    return target;
}

static void release(struct target *target)
{
    surrogate_free(target->surrogate);
    free((void *)target->data);
    model_release(target->model);
}

TEST(a_bad_guide_makes_a_chain_slower_but_not_wrong)
{
    /* Right; off to one side; too wide; and so far off that it is given up. */
    static const double guides[][2] = {{0, 1}, {1.5, 1}, {0, 5}, {12, 0.5}};
    struct target target = target_of("forward = exact");
    double sizes[COUNT_OF(guides)];
    for (int i = 0; i < COUNT_OF(guides); i++) {
        struct guide *guide = wrong_guide(target.model, guides[i][0], guides[i][1]);
        sizes[i] = check_chain(&target,
                               (struct ground){guide->mixture.bells, &guide->mixture, guide, true});
        guide_free(guide);
    }
    assert_true(sizes[1] < sizes[0]);
    release(&target);
}

TEST(a_screen_that_hides_much_of_the_posterior_does_not_distort_it)
{
    struct target target = target_of("h = 0.0125");
    const struct peak peak = {bell_at(0, 1), 0};
    const struct bell narrow = bell_at(0.5, 0.2);
    struct mixture mixture = mixture_of(&narrow, 1);
    target.surrogate = peak_surrogate(&peak, &target, RUN_SURROGATE_SHARE, 2e5, 1);
    assert_non_null(target.surrogate);
    check_chain(&target, (struct ground){&peak.bell, &mixture, NULL, false});
    mixture_free(&mixture);
    release(&target);
}

RUN_TESTS(T(jumps_tours_and_the_screen_leave_the_target_unchanged),
          T(the_same_test_fails_with_a_wrong_factor),
          T(a_bad_guide_makes_a_chain_slower_but_not_wrong),
          T(a_screen_that_hides_much_of_the_posterior_does_not_distort_it))
