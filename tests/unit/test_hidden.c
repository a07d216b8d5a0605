/* Problems on which two meshes agree and are both wrong. Each guard has one that needs it. */
#include "support.h"

#include "estimate/growth.h"
#include "standin/seams.h"

enum hope { MUST_BE_RIGHT, MAY_DISOWN };

struct known {
    const char *statements;
    double value; /* at the first observation */
};

static struct solution solve(struct model *model, double *first)
{
    struct solver *solver = solver_new(model);
    const struct solution solution = solver_solve(
        solver, &(struct solve_request){.theta = &model->theta, .cells = model->cells});
    *first = solution.predictions[model->observations.point[0]];
    solver_free(solver);
    model_release(model);
    return solution;
}

static void check(const struct known *cases, int count, enum hope hope)
{
    for (int n = 0; n < 2 * count; n++) {
        const struct known *known = &cases[n / 2];
        const char *stepper = n % 2 ? "implicit" : "auto";
        double value;
        const struct solution solution =
            solve(model_of(NULL, "stepper = %s\n%s", stepper, known->statements), &value);
        require(solution.status == SOLVE_DONE && fabs(value - known->value) <= solution.estimate &&
                    (hope == MAY_DISOWN ||
                     (isfinite(solution.estimate) && fabs(value / known->value - 1) < 1e-3)),
                "%.12g for %.12g, with estimate %g and stepper %s, for\n%s", value, known->value,
                solution.estimate, stepper, known->statements);
    }
}

#define AT_REST "initial = 0\ntime = 1\n" NO_FLUX

TEST(features_narrow_in_t_are_resolved)
{
    const struct known cases[] = {
        {"u_t = u_xx + exp(-((t - 0.3137)/1e-9)^2)/1e-9\n" AT_REST, sqrt(M_PI)},
        {"u_t = u_xx + 2*t + 1e4*sech((t - 0.71)/1e-7)\n" AT_REST, 1 + 1e-3 * M_PI},
        {"u_t = u_xx + 1e6*(abs(t - 0.4) < 1e-6)\n" AT_REST, 2},
        {"u_t = u_xx + 1e6*(1 - u)*max(0, 1 - abs(t - 0.4)/1e-6)\n" AT_REST, 1 - exp(-1)},
        {"u_t = u_xx + 1e12*exp(-1e12*t)\n" AT_REST, 1},
        {"u_t = 3*u_xx\n" AT_REST "right: u_x = exp(-((t - 0.01)/1e-6)^2)/1e-6\nh = 1/100",
         3 * sqrt(M_PI)},
    };
    check(cases, COUNT_OF(cases), MUST_BE_RIGHT);
}

TEST(features_narrow_in_u_are_resolved)
{
    const struct known cases[] = {
        {"u_t = u_xx + 1 - 0.999*(u > 0.41)*(u < 0.4101)\n" AT_REST, 1 - 0.1 + 1e-4},
        {"u_t = u_xx + 1/(1 + 1e4*exp(-((u - 0.5)/1e-5)^2))\n" AT_REST, 1 - 0.1 * sqrt(M_PI)},
        {"u_t = u_xx + if(u < 1e-4, 2e-4, 1)\n" AT_REST, 0.5001},
        /* No step across these jumps meets the implicit stepper's usual tolerance. */
        {"u_t = 0.01*u_xx + 1 + 999*(u > 0.46)*(u < 0.47)\nh = 1/100\n" AT_REST, 1.00999},
    };
    check(cases, COUNT_OF(cases), MUST_BE_RIGHT);
}

#define IGNITES "u_t = u_xx + 400*(u > 0.3)*(1 - u) - 40*u*(u <= 0.3)\ntime = 2\n" NO_FLUX
#define WALLS "left: u_x = V*u\nright: u_x = V*u\nobserve = 1\n"

TEST(what_the_mesh_cannot_know_is_covered_or_disowned)
{
    const struct known cases[] = {
        /* Narrow in x, between all samples. */
        {"u_t = 3*u_xx\n" AT_REST "initial = 1e7*(abs(x - 0.5123) < 5e-8)", 1},
        {"u_t = 30*u_xx + 1e7*exp(-((x - 0.3333)/1e-7)^2)*(t < 0.5)\n" AT_REST, sqrt(M_PI) / 2},
        {"u_t = 9*u_xx + 1e10*exp(-((x - 0.33)/1e-5)^2 - ((t - 0.4)/1e-5)^2)\n" AT_REST, M_PI},
        /* More spikes than can be found one by one. */
        {"u_t = 3*u_xx\n" AT_REST "initial = sin(2000*pi*x + 1) > 1 - 1e-8", acos(1 - 1e-8) / M_PI},
        /* The error grows large, and then falls. */
        {"u_t = u_xx + 5*(u - u^3)\ninitial = 0.01*(x^2 - 1/3 - 5e-5)\ntime = 12\n" NO_FLUX, -1},
        {"u_t = u_xx + 5*(u - u^3)\ninitial = 0.01*(x^2 - 1/3 - 5e-5)\ntime = 2.4\n" NO_FLUX,
         -0.0811},
        /* A mode that should last is lost, beside a steady error that hides its fall. */
        {"u_t = u_xx - V*u_x - 9*(2*pi^2*cos(2*pi*x) - V*pi*sin(2*pi*x))\nV = 16\ninitial = "
         "exp(V*(x - 1)) + 9*sin(pi*x)^2\ntime = 2\nh = 1/24\n" WALLS,
         1},
        /* A spike that the nodes miss, or a crest that they understate, sets off a front. */
        {"u_t = 1e-6*u_xx + 10*u*(1 - u)*(u - 0.3)\ninitial = exp(-((x - 0.5222)/0.002)^4)\ntime = "
         "200\nobserve = 0.5\n" NO_FLUX,
         1},
        /* The error is large beside the solution's variation, though not beside its offset. */
        {"u_t = u_xx + 16*u_x\ninitial = 300 + exp(-16*x) + 0.8*exp(-8*x)*(cos(pi*x) - "
         "8/pi*sin(pi*x))\n"
         "left: u_x = -16*(u - 300)\nright: u_x = -16*(u - 300)\ntime = 0.022\nobserve = 0",
         301.1575087},
        /* The mesh 2h does not resolve the drift, and loses the mode no faster than this one. */
        {"u_t = u_xx - V*u_x\nV = 19.8\ninitial = exp(V*(x - 1)) + 0.47*exp(V*(x - "
         "1)/2)*(cos(pi*x) + V/(2*pi)*sin(pi*x))\n"
         "time = 0.3\nh = 1/18\n" WALLS,
         1},
        /* The crest switches on another field: w = 5 (2 - t0), from the time t0 = 0.747. */
        {"u_t = u_xx + 0.3002*(12*(x - 0.5)^2 + 6)/0.8125\nw_t = 5*(u > 0.3)\ninitial u = "
         "0\ninitial w = 0\n"
         "time = 2\nobserve = 0.5\nobserved = w\n" ZERO_ENDS,
         6.27},
        {IGNITES "initial = 10*(abs(x - 0.512) < 0.005)", 1},
        {"u_t = 1e-4*u_xx + 10*u*(1 - u)*(u - 0.3)\ninitial = 3*(abs(x - 0.525) < 0.005)\n"
         "time = 200\n" NO_FLUX,
         1},
        {"u_t = u_xx + if(u > 0.3, 1e4*(1 - u), 0.30005*(12*(x - 0.5)^2 + 6)/0.8125)\n"
         "initial = 0\ntime = 2\nobserve = 0.5\n" ZERO_ENDS,
         1},
    };
    check(cases, COUNT_OF(cases), MAY_DISOWN);
}

/* Drift against a wall, above a level that makes the error look small. */
#define PILES_UP                                                                                   \
    "u_t = u_xx + V*u_x\ninitial = 300 + exp(-V*x)\nobserve = 0\n"                                 \
    "left: u_x = -V*(u - 300)\nright: u_x = -V*(u - 300)\n"

TEST(errors_that_extrapolation_understates_are_covered)
{
    const struct known cases[] = {
        /* The mesh loses mass: a little, at a rate that compounds, and then most of it. */
        {PILES_UP "V = 27\ntime = 0.024\nh = 1/118", 301},
        {PILES_UP "V = 16\ntime = 0.18\nh = 1/74", 301},
        /* A flux end, before diffusion has shared out its first-order error. */
        {"u_t = u_xx\nexact = exp(t + x)\ntime = 0.00064\nobserve = 1\n"
         "left: u_x = exact\nright: u_x = exact",
         exp(1.00064)},
        /* Growth enlarges the rounding of a polynomial whose terms cancel. */
        {"u_t = 0.01*u_xx + (u - 1000.1)*(1001.1 - u)\ninitial = 1000.1 + 1/(1 + 1e6)\n"
         "time = 10\nh = 1/40\n" NO_FLUX,
         1000.1 + 1 / (1 + 1e6 * exp(-10))},
    };
    check(cases, COUNT_OF(cases), MAY_DISOWN);
}

TEST(steps_suit_the_ends_and_the_rounding)
{
    const struct known cases[] = {
        /* Drift away from an end speeds its loss, past what Cash-Karp's usual step can hold. */
        {"u_t = u_xx - 20*u_x\n" AT_REST "left: u_x = 20*(u - 1)", 1},
        /* A tolerance below the rounding of F would ask for more steps than are allowed. */
        {"u_t = 0.01*u_xx + (u - 1e5)*(100001 - u)\ninitial = 1e5 + 1/101\ntime = 30\n"
         "h = 1/400\n" NO_FLUX,
         100001 - 100 * exp(-30)},
    };
    check(cases, COUNT_OF(cases), MUST_BE_RIGHT);
    /* A wall's gain of V², were it taken for growth, would ask for 1,000 steps of 0.4 / V². */
    double value;
    const struct solution walled =
        solve(model_of(NULL, PILES_UP "V = 20\ntime = 1\nh = 1/400"), &value);
    assert_true(walled.status == SOLVE_DONE && walled.steps < 1000);
}

/* The error rose to 1 while the solution, which varies by 1,000, moved by `moved`. */
static double floor_after_a_peak(double moved, double size, double two_meshes)
{
    struct growth growth = {0};
    double when;
    growth_note(&growth, &(struct growth_look){.size = 1, .moved = moved, .range = {0, 1000}});
    return growth_floor(&growth, size, two_meshes, &when);
}

TEST(the_fall_of_an_error_is_believed_only_as_far_as_the_rates_are_known)
{
    assert_near(floor_after_a_peak(30, 1e-10, 1e-10), 1e-9, 1e-15);
    /* It grew as fast as the solution moved, and then the two meshes came to agree. */
    assert_near(floor_after_a_peak(1, 0.9, 0.9), 1, 1e-15);
    assert_near(floor_after_a_peak(1, 0.9, 0.1), 2, 1e-15);
}

static void expect_doubt(const char *statements, enum doubt doubt, const char *part)
{
    struct study *study = study_of(model_of(NULL, "%s", statements));
    struct text text = {0};
    solution_explain(&text, study->model, &study->solution);
    require(study->solution.doubt == doubt, "doubt %d: %s", study->solution.doubt,
            text_string(&text));
    assert_contains(text_string(&text), part);
    assert_false(study_within_bound(study));
    text_free(&text);
    study_free(study);
}

TEST(a_solution_that_slides_along_a_switch_keeps_its_estimate)
{
    const struct known cases[] = {
        {"u_t = u_xx + (u < 0.5) - 0.3\n" AT_REST "stepper = cash-karp\nh = 1/60", 0.5},
        {"u_t = u_xx + 1 - 2*(abs(u - 0.6) < 1e-4)\n" AT_REST "stepper = cash-karp", 0.5999},
    };
    for (int n = 0; n < COUNT_OF(cases); n++) {
        double value;
        const struct solution solution = solve(model_of(NULL, "%s", cases[n].statements), &value);
        assert_true(isfinite(solution.estimate));
        assert_near(value, cases[n].value, solution.estimate);
    }
}

TEST(what_cannot_be_resolved_is_named_with_its_place)
{
    expect_doubt("u_t = u_xx + 1e15*exp(-((t - 0.25)/1e-15)^2)\n" AT_REST, DOUBT_LEAPT,
                 "near t = 0.25");
    expect_doubt("u_t = u_xx + sin(1e9*t)\n" AT_REST, DOUBT_LEAPT, "sin(1e+09*t)");
    expect_doubt("u_t = u_xx + 1 - 2*(abs(u - 0.6) < 1e-14)\n" AT_REST, DOUBT_LEAPT, "u = 0.6");
    expect_doubt("u_t = u_xx + 1\n" AT_REST "left: u_x = abs(u - 0.6) < 1e-14", DOUBT_LEAPT,
                 "u = 0.6");
    expect_doubt("u_t = u_xx + 5*(u - u^3)\ninitial = 0.01*(x^2 - 1/3 - 5e-5)\ntime = 6\n" NO_FLUX,
                 DOUBT_ASTRAY, "another path");
    expect_doubt("u_t = u_xx + 1e7*exp(-((x - 0.3333)/1e-7)^2)\n" AT_REST, DOUBT_UNSEEN,
                 "source: it has a spike or jump near x = 0.3333");
    expect_doubt("u_t = u_xx\n" AT_REST "initial = 1e7*exp(-((x - 0.5123)/1e-7)^2)", DOUBT_UNSEEN,
                 "initial condition: it has a spike or jump near x = 0.5123");
}

/* The heuristic estimator ignores the problem, so it is easily made to fall short. */
TEST(a_known_error_above_the_estimate_voids_the_verdict)
{
    static const char problem[] = "u_t = u_xx\ninitial = 1e4*sin(pi*x)\ntime = 0.1\nsigma = "
                                  "10\nestimator = heuristic\n" ZERO_ENDS;
    expect_doubt(problem, DOUBT_REFUTED, "larger than its estimate");
    char *with_exact = string_format("%sexact = 1e4*sin(pi*x)*exp(-pi^2*t)", problem);
    expect_doubt(with_exact, DOUBT_REFUTED, "larger than its estimate");
    struct model *model = model_of(NULL, "%s", with_exact);
    struct solver *solver = solver_new(model);
    assert_int_equal(study_fit_cells(model, solver, NULL), 0);
    solver_free(solver);
    model_release(model);
    free(with_exact);
}

static struct model *sine_of_height(double height)
{
    return model_of(
        NULL,
        "u_t = u_xx\ninitial = %.17g*sin(pi*x)\ntime = 0.1\nestimator = heuristic\n" ZERO_ENDS,
        height);
}

/* The error is proportional to the height, which the heuristic estimate nearly ignores. So some
 * height puts the error just above it. */
TEST(an_excess_that_the_reference_may_explain_raises_the_estimate)
{
    struct study *unit = study_of(sine_of_height(1));
    double height = 1, value;
    for (int turn = 0; turn < 8; turn++)
        height = 1.005 * solve(sine_of_height(height), &value).estimate / unit->error;
    struct study *study = study_of(sine_of_height(height));
    assert_true(study->error > solve(sine_of_height(height), &value).estimate);
    assert_true(study->solution.doubt != DOUBT_REFUTED && study->solution.estimate >= study->error);
    study_free(unit);
    study_free(study);
}

static unsigned seams_of(const char *statements, enum seam kind)
{
    struct model *model =
        model_of(NULL, "u_t = u_xx\n" AT_REST "a ~ normal(1, 1)\nc ~ normal(1, 1)\n%s", statements);
    const struct chebyshev_grid grid = {2, {5, 5, 1}, {0.8, 0.8}, {1.2, 1.2}};
    const unsigned seams = seams_find(model, &grid, kind);
    model_release(model);
    return seams;
}

TEST(a_surrogate_is_not_built_across_a_switch_or_a_spike)
{
    assert_int_equal(seams_of("initial = c + (abs(a - 1.0131) < 0.002)", SEAM_SWITCH), 3);
    assert_int_equal(seams_of("initial = c\nu_t = u_xx + u*(abs(a - 1.0131) < 0.002)", SEAM_SWITCH),
                     1);
    assert_int_equal(seams_of("initial = a\nu_t = u_xx + u*exp(-((c - 1.07)/1e-3)^2)", SEAM_SPIKE),
                     2);
    assert_int_equal(seams_of("initial = a\nleft: u = exp(-((t - c + 0.07)/1e-3)^2)", SEAM_SPIKE),
                     2);
    /* These are smooth, or move a feature that no observation is near. */
    assert_int_equal(seams_of("initial = sqrt(a - 0.8)/c + max(a, 0.5)", SEAM_SPIKE), 0);
    assert_int_equal(seams_of("initial = a\nleft: u = abs(t - c/2) < 1e-3", SEAM_SWITCH), 0);
}

RUN_TESTS(T(features_narrow_in_t_are_resolved), T(features_narrow_in_u_are_resolved),
          T(what_the_mesh_cannot_know_is_covered_or_disowned),
          T(errors_that_extrapolation_understates_are_covered),
          T(steps_suit_the_ends_and_the_rounding),
          T(the_fall_of_an_error_is_believed_only_as_far_as_the_rates_are_known),
          T(a_solution_that_slides_along_a_switch_keeps_its_estimate),
          T(what_cannot_be_resolved_is_named_with_its_place),
          T(a_known_error_above_the_estimate_voids_the_verdict),
          T(an_excess_that_the_reference_may_explain_raises_the_estimate),
          T(a_surrogate_is_not_built_across_a_switch_or_a_spike))
