/* Measures of the general problems, and heat that a series drives. Declared in known.h. */
#include "known.h"
#include "known_chance.h"
#include "solve/exact.h"
#include "support.h"

struct cover {
    int finite;
    double least;
};

/* `truth` is NULL where the data hold it. */
static void judge(struct cover *cover, const struct model *model, const double *truth,
                  const char *statements, int index)
{
    const struct observations *observations = &model->observations;
    struct solver *solver = solver_new(model);
    const struct solution solution = solver_solve(
        solver, &(struct solve_request){.theta = &model->theta, .cells = model->cells});
    double error = 0, height = 0;
    for (int i = 0; isfinite(solution.estimate) && i < observations->count; i++) {
        const int point = observations->point[i];
        const double right = truth ? truth[point] : observations->values[i];
        const double own = fabs(solution.predictions[point] - right);
        error = model->rule == RULE_SHARP ? hypot(error, own / sqrt(observations->count))
                                          : fmax(error, own);
        height = fmax(height, fabs(right));
    }
    cover->finite += isfinite(solution.estimate) != 0;
    /* The truths are sums and integrals, and good to about this. */
    if (!(error <= 1e-9 * height)) {
        require(solution.estimate >= error, "case %d has estimate %g and error %g:\n%s", index,
                solution.estimate, error, statements);
        cover->least = fmin(cover->least, solution.estimate / error);
    }
    solver_free(solver);
}

static void conclude(const struct cover *cover, int count)
{
    print_message("%d cases: %d estimates finite; least ratio %.2f\n", count, cover->finite,
                  cover->least);
    assert_true(10 * cover->finite >= 9 * count);
}

static void add_measure(struct text *out, const struct model *model, const gsl_rng *rng)
{
    const double length = model->right - model->left;
    const double a = model->left + length * between(rng, 0, 0.6),
                 b = a + length * between(rng, 0.05, 0.4),
                 end = one_of(rng, 2) ? model->left : model->right;
    const struct field *field = &model->equation.fields[one_of(rng, model->equation.field_count)];
    const char *u = field->name;
    text_add(out, "observed = q\nmeasure q = ");
    switch (one_of(rng, string_is(model->about, "smooth") ? 9 : 5)) {
    case 0: text_format(out, "mean(%s)\n", u); break;
    case 1: text_format(out, "integral(%s, %.17g, %.17g)\n", u, a, b); break;
    case 2: text_format(out, "mean(%s^2, %.17g, %.17g)\n", u, a, b); break;
    case 3: text_format(out, "at(%s, %.17g) - at(%s, %.17g)\n", u, a, u, b); break;
    case 4: text_format(out, "%s*u - mean(%s*u)\n", u, u); break;
    case 5: text_format(out, "at(%s_x, %.17g)\n", u, end); break;
    case 6: text_format(out, "at(u*%s_x, %.17g)\n", u, a); break;
    case 7: text_format(out, "integral(%s_x^2)\n", u); break;
    default: text_format(out, "%s_x\n", u);
    }
}

static struct model *must_build(const char *statements)
{
    struct model_error fault;
    struct model *model = try_model(NULL, statements, &fault);
    require(model, "%s\n%s", fault.error.text, statements);
    return model;
}

void known_require_measures(int first, int count)
{
    struct cover cover = {0, INFINITY};
    for (int index = first; index < first + count; index++) {
        gsl_rng *rng = random_stream(2, RANDOM_DATASET, index);
        char *problem = known_general_problem(2, index);
        struct model *plain = must_build(problem);
        struct text statements = {0};
        text_add(&statements, problem);
        add_measure(&statements, plain, rng);
        struct model *model = must_build(statements.data);
        struct exact *exact = exact_new(model);
        judge(&cover, model, exact_predict(exact, &model->theta), statements.data, index);
        exact_free(exact);
        model_release(model);
        model_release(plain);
        text_free(&statements);
        free(problem);
        gsl_rng_free(rng);
    }
    conclude(&cover, count);
}

enum { MODES = 600 };
enum drive { BY_END, BY_SOURCE, BY_COEFFICIENT, DRIVE_COUNT };
enum reading { VALUE, MEAN, SLOPE, READING_COUNT };

/* The solution between ends at 0 and 1 is a sum of sines; at an end, plus s (1 - x) and the cubic
 * that follows the slope of s. */
struct rod {
    enum drive drive;
    enum reading reading;
    double diffusion, x;
    double t, s, slope;
    double modes[MODES];
};

static void advance(struct rod *rod, double t)
{
    const double step = t - rod->t, rate = rod->diffusion * M_PI * M_PI;
    const double before = rod->s;
    rod->t = t;
    rod->s += rod->slope * step;
    if (rod->drive == BY_COEFFICIENT) {
        rod->modes[0] *= exp(-rate * step * (before + rod->s) / 2);
    } else if (rod->drive == BY_SOURCE) {
        const double lag = rod->slope / rate;
        rod->modes[0] = (rod->modes[0] - before + lag) * exp(-rate * step) + rod->s - lag;
    } else {
        for (int n = 1; n <= MODES; n++)
            rod->modes[n - 1] *= exp(-rate * n * n * step);
    }
}

static void turn(struct rod *rod, double slope)
{
    for (int n = 1; n <= MODES && rod->drive == BY_END; n++)
        rod->modes[n - 1] += 2 * (slope - rod->slope) / (rod->diffusion * pow(n * M_PI, 3));
    rod->slope = slope;
}

static double read_rod(const struct rod *rod)
{
    const double x = rod->x, lag = rod->slope / rod->diffusion;
    const double ends[] = {rod->s * (1 - x) - lag * x * (1 - x) * (2 - x) / 6,
                           rod->s / 2 - lag / 24, -rod->s - lag * (2 - 6 * x + 3 * x * x) / 6};
    double sum = rod->drive == BY_END ? ends[rod->reading] : 0;
    for (int n = 1; n <= MODES && rod->modes[n - 1] != 0; n++) {
        const double k = n * M_PI;
        sum += rod->modes[n - 1] * (rod->reading == VALUE  ? sin(k * x)
                                    : rod->reading == MEAN ? 2 * (n % 2) / k
                                                           : k * cos(k * x));
    }
    return sum;
}

/* Knots at even times, of a wave with noise on it, and true readings at and between them. */
static void record(struct rod *rod, const gsl_rng *rng, struct text *table)
{
    const int knots = (int)spread(rng, 4, 1500), stride = one_of(rng, 2) ? 1 : 1 + knots / 8;
    const double step = spread(rng, 0.02, 1) / rod->diffusion / knots;
    const double waves = spread(rng, 0.3, 8), noise = spread(rng, 1e-4, 0.2);
    text_format(table, "t,s,q\n0,%.17g,\n", rod->s);
    for (int n = 1; n <= knots; n++) {
        const double next = 1 + sin(2 * M_PI * waves * n / knots) / 2 + noise * between(rng, -1, 1);
        turn(rod, (next - rod->s) / step);
        if (n % stride == 0 && one_of(rng, 2)) {
            advance(rod, (n - between(rng, 0.1, 0.8)) * step);
            text_format(table, "%.17g,,%.17g\n", rod->t, read_rod(rod));
        }
        advance(rod, n * step);
        text_format(table, "%.17g,%.17g,", rod->t, rod->s);
        text_format(table, n % stride && n < knots ? "\n" : "%.17g\n", read_rod(rod));
    }
}

static char *series_problem(const gsl_rng *rng)
{
    static const char *const equations[] = {
        "u_t = D*u_xx\ninitial = 1 - x\nleft: u = s",
        "u_t = D*u_xx + D*pi^2*s*sin(pi*x)\ninitial = 0\nleft: u = 0",
        "u_t = D*s*u_xx\ninitial = sin(pi*x)\nleft: u = 0"};
    static const char *const measures[] = {"at(u, p)", "mean(u) + 0*p", "at(u_x, p)"};
    struct rod rod = {.drive = (enum drive)one_of(rng, DRIVE_COUNT), .s = 1};
    rod.reading = (enum reading)one_of(rng, READING_COUNT);
    rod.diffusion = spread(rng, 1e-6, 1e4);
    rod.x = rod.reading == SLOPE && one_of(rng, 2) ? 1 : between(rng, 0.03, 0.97);
    rod.modes[0] = rod.drive == BY_COEFFICIENT;
    struct text table = {0};
    record(&rod, rng, &table);
    const int cells = 2 * (int)spread(rng, 5, 100);
    const char *stepper = one_of(rng, 2) ? "implicit" : "auto";
    char *statements = string_format(
        "%s\nright: u = 0\nD = %.17g\np = %.17g\nmeasure q = %s\nseries s = s\ndata = %s\n"
        "h = 1/%d\nstepper = %s\nrule = %s\n",
        equations[rod.drive], rod.diffusion, rod.x, measures[rod.reading],
        temporary_file(table.data, table.length), cells, stepper,
        one_of(rng, 4) ? "sharp" : "paper");
    text_free(&table);
    return statements;
}

void known_require_series(int first, int count)
{
    struct cover cover = {0, INFINITY};
    for (int index = first; index < first + count; index++) {
        gsl_rng *rng = random_stream(3, RANDOM_DATASET, index);
        char *statements = series_problem(rng);
        struct model *model = must_build(statements);
        judge(&cover, model, NULL, statements, index);
        model_release(model);
        free(statements);
        gsl_rng_free(rng);
    }
    conclude(&cover, count);
}
