/* The finite volumes, their Jacobian and their mesh. */
#include "support.h"

#include "scheme/breaks.h"

#define TWO_FIELDS                                                                                 \
    "(1 + v^2 + (x > 0.7))*u_t = div((1 + u^2)*if(x < 0.45, 1, 3)*u_x - 2*u*v_x) + u*v_x*(1 + (x " \
    "> 0.45))\n"                                                                                   \
    "v_t = (2 + sin(u))*laplacian(v) + (u*v)_x + w - v*u\nw_t = u*v - w + u_x\n"                   \
    "initial u = 1 + x^2/2\ninitial v = 1 + sin(3*x)/3\ninitial w = x\ndomain = 0.2, 1\ntime = "   \
    "1\n"

struct bench {
    struct model *model;
    struct system system;
    struct linear matrix;
    double *u, *slope, *other, *change, *block;
};

static void bench_open(struct bench *self, const char *statements)
{
    self->model = model_of(NULL, "%s", statements);
    struct breaks *breaks = breaks_new(self->model);
    const struct cuts *cuts = breaks_cut(breaks, &self->model->theta, 24);
    const struct initial initial = initial_new(self->model, isa_best());
    system_init(&self->system, self->model, cuts, 1,
                (struct solver_paths){.isa = isa_best(), .volumes = true});
    system_bind(&self->system, &self->model->theta, cuts);
    self->system.window = (struct range){0, 1};
    self->block =
        vector_block(self->system.length,
                     (double **const[]){&self->u, &self->slope, &self->other, &self->change}, 4);
    initial_bind(&initial, &self->model->theta);
    system_start(&self->system, &initial, self->u);
    system_close(&self->system, 0, self->u);
    linear_init(&self->matrix, &self->system.shape);
    initial_free(&initial);
    breaks_free(breaks);
}

static void bench_close(struct bench *self)
{
    linear_free(&self->matrix);
    system_free(&self->system);
    vector_free(self->block);
    model_release(self->model);
}

static void slope_beside(struct bench *self, double distance, double *out)
{
    double *moved = vector_new(self->system.length);
    for (int i = 0; i < self->system.length; i++)
        moved[i] = self->u[i] + distance * self->change[i];
    system_close(&self->system, 0, moved);
    system_slope(&self->system, 0, moved, out);
    vector_free(moved);
}

/* Solves (I - c J) x = r, and then finds J x by a difference of slopes. */
static void check_jacobian(const char *statements, double tolerance)
{
    const double c = 1e-3, distance = 1e-6;
    struct bench self;
    bench_open(&self, statements);
    const struct shape *shape = &self.system.shape;
    system_linearise(&self.system, 0, self.u);
    system_jacobian(&self.system, &self.matrix);
    linear_factor(&self.matrix, c);
    for (int k = 0; k < shape->fields; k++)
        for (int i = shape->first[k]; i <= shape->last[k]; i++)
            self.change[k * shape->stride + i] = cos(0.3 * i + k);
    linear_solve(&self.matrix, self.change);
    slope_beside(&self, distance, self.slope);
    slope_beside(&self, -distance, self.other);
    for (int k = 0; k < shape->fields; k++)
        for (int i = shape->first[k], at = k * shape->stride + i; i <= shape->last[k]; i++, at++)
            assert_near(self.change[at] - c * (self.slope[at] - self.other[at]) / (2 * distance),
                        cos(0.3 * i + k), tolerance);
    bench_close(&self);
}

TEST(the_jacobian_is_that_of_the_slopes)
{
    check_jacobian("u_t = ((1 + u^2)*u_x - u^2)_x + u*u_x^2\ninitial = 1 + x\ntime = 1\nleft: u = "
                   "1\nright: -(1 + u)*u_x = u^3",
                   1e-7);
    check_jacobian("u_t = (if(x < 0.4, 1, 3)*u*u_x)_x + u_x^2\ninitial = 2 + sin(2*pi*x)\ntime = "
                   "1\nends = periodic",
                   1e-7);
    check_jacobian("u_t = (u_x - u*v_x)_x + v\nv_t = 2*v_xx + u*u_x\ninitial u = 2 + "
                   "sin(2*pi*x)\ninitial v = cos(2*pi*x)\ntime = 1\nends = periodic",
                   1e-7);
    check_jacobian(
        "geometry = sphere\nu_t = div((1 + v)*u_x + u*v_x/2)\nv_t = div(v_x + v*u_x/4) - "
        "u*v\ninitial u = 1 + x^2\n"
        "initial v = 2 - x^2\ntime = 1\nright: u_x + v_x = -u\nright: v_x - u_x/2 = u - v^2",
        1e-7);
    /* The two sides' shares in a joint are held fixed, and they follow v here. */
    check_jacobian(
        TWO_FIELDS
        "geometry = cylinder\nleft: u_x = u*v\nleft: v_x = 1\nright: u_x = 0\nright: v_x = -v",
        0.02);
}

TEST(with_constant_d_in_a_slab_they_are_the_three_points)
{
    struct model *model = model_of(
        NULL, "u_t = 0.5*u_xx - u*u_x + sin(x + t) - u^3\ninitial = 0.5 + x^2\ntime = 0.2\n"
              "left: u = 0.5 + t\nright: u_x = 2 - t*u^2\nstepper = cash-karp");
    const struct solve_request request = {.theta = &model->theta, .cells = 30};
    struct solver *three = solver_new(model),
                  *volumes = solver_new_with(
                      model, (struct solver_paths){.isa = isa_best(), .volumes = true});
    const struct solution expected = solver_solve(three, &request),
                          found = solver_solve(volumes, &request);
    for (int i = 0; i < model->observations.point_count; i++)
        assert_near(found.predictions[i], expected.predictions[i], 1e-11);
    assert_near(found.estimate, expected.estimate, 0.05 * expected.estimate);
    solver_free(three);
    solver_free(volumes);
    model_release(model);
}

TEST(a_piece_keeps_its_cells_while_a_parameter_moves_it)
{
    struct model *model = model_of(
        NULL,
        "u_t = (if(x < a, 1, 0.1)*u_x)_x + (x > 2*a)\na = 0.3\ninitial = 0\ntime = 1\n" ZERO_ENDS);
    struct breaks *breaks = breaks_new(model);
    const struct cuts before = *breaks_cut(breaks, &model->theta, 40);
    struct theta theta = model->theta;
    theta.value[model_parameter(model, "a")] = 0.41;
    const struct cuts after = *breaks_cut(breaks, &theta, 80);
    assert_int_equal(after.count, 3);
    assert_near(after.x[1], 0.41, 1e-16);
    assert_near(after.x[2], 0.82, 2e-16);
    for (int p = 0; p < after.count; p++) {
        assert_int_equal(after.cells[p], 2 * before.cells[p]);
        assert_int_equal(before.cells[p] % 4, 0);
    }
    theta.value[model_parameter(model, "a")] = 0.7;
    assert_int_equal(breaks_cut(breaks, &theta, 40)->count, 2);
    breaks_free(breaks);
    model_release(model);
}

static struct study *expect_words(const char *statements, enum solve_status status,
                                  const char *part)
{
    struct study *study = study_of(model_of(NULL, "%s", statements));
    struct text text = {0};
    solution_explain(&text, study->model, &study->solution);
    require(study->solution.status == status, "status %d: %s", study->solution.status,
            text_string(&text));
    assert_contains(text_string(&text), part);
    text_free(&text);
    return study;
}

TEST(a_diffusion_that_turns_negative_is_named_with_its_place_and_time)
{
    struct study *study = expect_words("u_t = ((1 - u)*u_x)_x + 2\ninitial = 0\ntime = 1\n" NO_FLUX,
                                       SOLVE_NO_DIFFUSION, "1 - u, turns negative");
    assert_near(study->solution.failure.t, 0.5, 1e-3);
    study_free(study);
    study = expect_words("u_t = ((0.1 + (x - 0.75)^2 - t)*u_x)_x\ninitial = x\ntime = 1\n" NO_FLUX,
                         SOLVE_NO_DIFFUSION, "at x = 0.75");
    assert_near(study->solution.failure.t, 0.1, 1e-3);
    study_free(study);
}

TEST(a_solve_goes_on_where_a_power_or_d_meets_zero)
{
    static const struct {
        const char *statements;
        double value;
    } cases[] = {
        /* A dead core: u = (1 - 2x)^4 up to x = 1/2. */
        {"u_t = u_xx - 48*sqrt(u)\ninitial = 1\nleft: u = 1\nright: u_x = 0\ntime = 3\nobserve = "
         "0.25, 0.8\nh = 1/60",
         0.0625},
        {"u_t = u_xx - 48*u^n\nn = 0.5\ninitial = 0\nleft: u = 1\nright: u_x = 0\ntime = "
         "3\nobserve = 0.25",
         0.0625},
        /* A flux into a dry medium: the wave u = t - x. */
        {"u_t = (u*u_x)_x\ninitial = 0\nleft: -u*u_x = t\nright: no flux\ntime = 0.6\nobserve = "
         "0.2\nh = 1/80",
         0.4},
        {"u_t = (u^0.5*u_x)_x\ninitial = 0\nleft: u = t^2/4\nright: no flux\ntime = 0.6\nobserve = "
         "0.2\nh = 1/80",
         0.04},
    };
    for (int n = 0; n < COUNT_OF(cases); n++) {
        struct study *study = expect_words(cases[n].statements, SOLVE_DONE, "");
        assert_near(study->predictions[0], cases[n].value, study->estimates[0]);
        assert_true(study->estimates[0] < 0.2 * cases[n].value);
        study_free(study);
    }
}

/* The layer's resistance is sqrt(pi) 1e4 w, about 1.77 times that of all the rest. */
TEST(a_barrier_inside_a_cell_is_named_and_covered)
{
    struct study *study = expect_words(
        "u_t = (u_x/(1 + 1e4*exp(-((x - 0.5123)/1e-4)^2)))_x\ninitial = 1 - x\nleft: u = 1\n"
        "right: u = 0\ntime = 20\nobserve = 0.75",
        SOLVE_DONE, "within a cell near x = 0.525");
    assert_near(study->predictions[0], 0.25 / (1 + sqrt(M_PI)), study->solution.estimate);
    study_free(study);
}

TEST(each_observation_near_a_sharp_front_is_covered)
{
    for (int n = 0; n < 40; n++) {
        const double t = 1 + 0.037 * n, front = 3 + t / sqrt(2),
                     x = front - 0.3 + 0.0173 * (n * 7 % 23);
        struct study *study =
            study_of(model_of(NULL,
                              "u_t = (u*u_x)_x + u*(1 - u)\ndomain = 0, 10\nexact = max(0, 1 - "
                              "exp((x - 3)/sqrt(2) - t/2))\n"
                              "time = %.17g\nobserve = %.17g, 2\nh = 10/%d",
                              t, x, 80 + 6 * n));
        const double truth[] = {fmax(0, 1 - exp((x - front) / sqrt(2))),
                                1 - exp((2 - front) / sqrt(2))};
        for (int i = 0; i < 2; i++) {
            const int point = study->model->observations.point[i];
            assert_near(study->predictions[point], truth[i], study->estimates[point]);
        }
        study_free(study);
    }
}

RUN_TESTS(T(the_jacobian_is_that_of_the_slopes),
          T(with_constant_d_in_a_slab_they_are_the_three_points),
          T(a_piece_keeps_its_cells_while_a_parameter_moves_it),
          T(a_diffusion_that_turns_negative_is_named_with_its_place_and_time),
          T(a_solve_goes_on_where_a_power_or_d_meets_zero),
          T(a_barrier_inside_a_cell_is_named_and_covered),
          T(each_observation_near_a_sharp_front_is_covered))
