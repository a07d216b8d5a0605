#include "support.h"

#include "expr/interval.h"
#include "scheme/partition.h"
#include "scheme/schedule.h"

static const struct profile zigzag = {5, (double[]){-2, -0.3, 0.4, 1.1, 2.5},
                                      (double[]){1, -1, 2, 0.5, 3}, "zigzag", false};

static struct enclosure random_range(const gsl_rng *rng)
{
    const double centre = 8 * gsl_rng_uniform(rng) - 4,
                 reach = pow(10, 3.7 * gsl_rng_uniform(rng) - 3);
    if (gsl_rng_uniform_int(rng, 4) == 0)
        return enclosure_at(round(2 * centre) / 2);
    return enclosure_over(centre - reach, centre + reach, 2 * reach * gsl_rng_uniform(rng));
}

/* Two values in the range that are at most a swing apart. */
static void draw_pair(const gsl_rng *rng, struct enclosure range, double *pair)
{
    pair[0] = range.low + enclosure_width(range) * gsl_rng_uniform(rng);
    pair[1] =
        real_clamp(pair[0] + range.swing * (2 * gsl_rng_uniform(rng) - 1), range.low, range.high);
}

TEST(every_operation_encloses_its_values_and_their_changes)
{
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, 0);
    for (int n = 0; n < 2000 * (OP_COUNT - OP_COPY); n++) {
        const enum expr_op op = (enum expr_op)(OP_COPY + n % (OP_COUNT - OP_COPY));
        struct enclosure in[3];
        double pairs[3][2], out[2];
        for (int i = 0; i < 3; i++) {
            in[i] = random_range(rng);
            draw_pair(rng, in[i], pairs[i]);
        }
        if (op == OP_BESSEL)
            in[0] = enclosure_at(pairs[0][0] = pairs[0][1] = (double)gsl_rng_uniform_int(rng, 4));
        if (op == OP_POWER && in[0].low < 0 && in[1].low < in[1].high)
            continue; /* defined only where the exponent happens to be whole */
        const bool reads = op == OP_PROFILE || op == OP_PROFILE_SLOPE;
        const struct enclosure found = reads ? enclosure_of_profile(op, &zigzag, in[1])
                                             : enclosure_apply(op, &in[0], &in[1], &in[2]);
        for (int i = 0; i < 2; i++)
            out[i] = reads ? expr_apply_profile(op, &zigzag, pairs[1][i])
                           : expr_apply(op, pairs[0][i], pairs[1][i], pairs[2][i]);
        if (!isfinite(out[0] + out[1]))
            continue;
        const double slack = 1e-12 * (fabs(out[0]) + fabs(out[1]));
        require(out[0] >= found.low - slack && out[0] <= found.high + slack &&
                    fabs(out[1] - out[0]) <= found.swing + slack,
                "%s gives %g and %g, outside %g to %g with a swing of %g", expr_op_name(op), out[0],
                out[1], found.low, found.high, found.swing);
    }
    gsl_rng_free(rng);
}

/* Counts the stretches of a source over one unit of time, and finds the one that holds `when`. */
static int plan(const char *source, double when, struct stretch *there)
{
    struct model *model =
        model_of(NULL, "u_t = u_xx + %s\ninitial = 0\ntime = 1\n" NO_FLUX, source);
    struct schedule *schedule = schedule_new(model);
    const struct stretch *stretches = schedule_plan(schedule, &model->theta, 1)->stretches;
    int count = 1;
    for (*there = stretches[0]; stretches[count - 1].until < 1; count++)
        if (stretches[count - 1].until <= when)
            *there = stretches[count];
    schedule_free(schedule);
    model_release(model);
    return count;
}

TEST(a_schedule_spends_steps_only_where_they_are_needed)
{
    struct stretch there;
    assert_int_equal(plan("exp(-t)*sin(2*x + t)", 0.5, &there), 1);
    assert_true(there.longest >= 0.1);
    assert_int_equal(plan("(t > 0.3)*(t < 0.3 + 1e-9)", 0.1, &there), 3);
    assert_near(there.until, 0.3, 1e-16);
    assert_true(plan("t + 1e-3*exp(-((t - 0.7)/1e-8)^2)", 0.7, &there) <= 5);
    assert_true(there.longest < 1e-8 && there.until < 0.7 + 1e-6);
    plan("exp(-((t - 0.7)/1e-6)^2 - ((x - 0.33)/1e-3)^2)", 0.7, &there);
    assert_true(there.longest < 1e-6);
    assert_int_equal(plan("(x < t/2 + 0.25)", 0.5, &there), 1);
    plan("exp(-((x - t)/0.01)^2)", 0.5, &there); /* it only moves, so the nodes see to it */
    assert_true(there.longest > 0.01);
}

RUN_TESTS(T(every_operation_encloses_its_values_and_their_changes),
          T(a_schedule_spends_steps_only_where_they_are_needed))
