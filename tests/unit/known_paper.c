/* Problems of the paper's class. Each family is written on the unit interval, in X, T, W and P for
 * x, t, u and u_x, and is then put into random units. */
#include "known.h"

#include "known_chance.h"
#include "support.h"

struct draft {
    const gsl_rng *rng;
    double diffusion, end;
    char *source, *solution, *slope;
    char *initial;         /* NULL for the solution's */
    const char *condition; /* the slope at both ends; NULL for any that the solution meets */
    char *own_condition;
    bool late; /* the solution is known only at the end */
    int fewest_cells;
};

/* Replaces each $a to $h by a number. */
static char *fill(const char *pattern, const double *numbers)
{
    struct text text = {0};
    for (const char *at = pattern; *at; at++)
        if (*at == '$')
            text_format(&text, "(%.17g)", numbers[*++at - 'a']);
        else
            text_add_bytes(&text, at, 1);
    return text_take(&text);
}

static char *replace(char *string, char letter, const char *by)
{
    struct text text = {0};
    for (const char *at = string; *at; at++)
        if (*at == letter)
            text_format(&text, "(%s)", by);
        else
            text_add_bytes(&text, at, 1);
    free(string);
    return text_take(&text);
}

/* The source, the solution and its slope, in which Z stands for `phase`. */
static void describe(struct draft *d, const double *numbers, const char *phase, const char *source,
                     const char *solution, const char *slope)
{
    char *z = fill(phase, numbers);
    d->source = replace(fill(source, numbers), 'Z', z);
    d->solution = replace(fill(solution, numbers), 'Z', z);
    d->slope = replace(fill(slope, numbers), 'Z', z);
    free(z);
}

static void fisher_front(struct draft *d)
{
    const double k = spread(d->rng, 0.5, 40), rate = 6 * d->diffusion * k * k;
    d->end = spread(d->rng, 0.1, 4 + k) / rate;
    describe(d, (double[]){rate, k, between(d->rng, 0, 0.6)}, "exp($b*(X - $c) - 5*$a*T/6)",
             "$a*W*(1 - W)", "1/(1 + Z)^2", "-2*$b*Z/(1 + Z)^3");
}

static void bistable_front(struct draft *d)
{
    const double k = spread(d->rng, 1, 50), rate = 2 * d->diffusion * k * k,
                 a = between(d->rng, 0.05, 0.95);
    d->end = spread(d->rng, 0.1, 4 + 4 * k) / rate;
    describe(d, (double[]){rate, k, between(d->rng, 0.2, 0.8), a},
             "tanh(($b*(X - $c) - $a*(0.5 - $d)*T)/2)", "$a*W*(1 - W)*(W - $d)", "(1 - Z)/2",
             "-$b*(1 - Z^2)/4");
}

static void burgers_front(struct draft *d)
{
    const double k = spread(d->rng, 0.5, 15), height = 2 * d->diffusion * k;
    const double speed = between(d->rng, -1, 1) * height;
    d->end = spread(d->rng, 0.02, 1.5) / height;
    d->fewest_cells = (int)k;
    describe(d, (double[]){height, k, between(d->rng, 0.3, 0.7), speed}, "tanh($b*(X - $c - $d*T))",
             "-($a*W + $d)*P", "-Z", "-$b*(1 - Z^2)");
}

/* McKean's front, whose source jumps where it passes a threshold. */
static void threshold_front(struct draft *d)
{
    const double k = spread(d->rng, 2, 25), a = between(d->rng, 0.15, 0.85);
    const double ahead = k * (1 - a), behind = k * a, rate = d->diffusion * ahead * behind;
    d->end = spread(d->rng, 0.05, 3) / rate;
    describe(d,
             (double[]){rate, a, ahead, behind, between(d->rng, 0.3, 0.7),
                        d->diffusion * (ahead - behind)},
             "X - $e - $f*T", "$a*((W > $b) - W)",
             "if(Z > 0, $b*exp(-$c*Z), 1 - (1 - $b)*exp($d*Z))",
             "if(Z > 0, -$c*$b*exp(-$c*Z), -$d*(1 - $b)*exp($d*Z))");
}

static void drifting_spike(struct draft *d)
{
    const double width = spread(d->rng, 1e-5, 0.3), speed = between(d->rng, -15, 15) * d->diffusion;
    d->end = spread(d->rng, 1e-3, 0.3) / d->diffusion;
    char *shape = fill("sqrt($a^2 + 4*$b*T)", (double[]){width, d->diffusion});
    describe(
        d, (double[]){width, between(d->rng, 0.2, 0.8), speed, between(d->rng, -3, 3) / d->end},
        "(X - $b - $c*T)/S", "$d*W - $c*P", "exp($d*T - Z^2)*$a/S", "-2*Z*exp($d*T - Z^2)*$a/S^2");
    d->solution = replace(d->solution, 'S', shape);
    d->slope = replace(d->slope, 'S', shape);
    free(shape);
}

static void spreading_box(struct draft *d)
{
    const double centre = between(d->rng, 0.3, 0.7), half = spread(d->rng, 1e-5, 0.25);
    const double numbers[] = {centre - half, centre + half, d->diffusion, centre, half};
    d->end = spread(d->rng, 1e-3, 0.5) / d->diffusion;
    describe(d, numbers, "sqrt(4*$c*T + 1e-300)", "0", "(erf((X - $a)/Z) - erf((X - $b)/Z))/2",
             "(exp(-((X - $a)/Z)^2) - exp(-((X - $b)/Z)^2))/Z/sqrt(pi)");
    d->initial = fill(one_of(d->rng, 2) ? "(X > $a)*(X < $b)" : "abs(X - $d) < $e", numbers);
}

static void growing_mode(struct draft *d)
{
    const double k = spread(d->rng, 0.5, 25), decay = d->diffusion * k * k;
    const double rate =
        one_of(d->rng, 2) ? -decay : between(d->rng, -1, 1) * fmin(decay, 30 * d->diffusion);
    d->end = spread(d->rng, 0.05, rate < 0 ? 30 : 6) / fmax(fabs(rate), 3 * d->diffusion);
    describe(d, (double[]){rate, k, between(d->rng, 0, 6), rate + decay}, "$b*X + $c", "$d*W",
             "exp($a*T)*cos(Z)", "-$b*exp($a*T)*sin(Z)");
}

static void pulse_in_time(struct draft *d)
{
    static const char *const shapes[][2] = {{"exp(-S^2)/sqrt(pi)", "(1 + erf(S))/2"},
                                            {"(abs(S) < 1)/2", "(min(max(S, -1), 1) + 1)/2"},
                                            {"1/(1 + S^2)/pi", "atan(S)/pi + 0.5"},
                                            {"sech(S)^2/2", "(1 + tanh(S))/2"}};
    const char *const *shape = shapes[one_of(d->rng, COUNT_OF(shapes))];
    d->end = spread(d->rng, 0.01, 0.5) / d->diffusion;
    const double when =
        d->end * (one_of(d->rng, 3) ? between(d->rng, 0.05, 0.9) : spread(d->rng, 1e-6, 0.1));
    const double k = one_of(d->rng, 3) ? between(d->rng, 0, 4) : 0;
    const double numbers[] = {when, when * spread(d->rng, 1e-7, 0.3), k, d->diffusion * k * k};
    describe(d, numbers, "$c*X", "A/$b*cos(Z) + $d*B*cos(Z)", "B*cos(Z)", "-$c*B*sin(Z)");
    char *phase = fill("(T - $a)/$b", numbers);
    char **const parts[] = {&d->source, &d->solution, &d->slope};
    for (int i = 0; i < COUNT_OF(parts); i++)
        *parts[i] = replace(replace(replace(*parts[i], 'A', shape[0]), 'B', shape[1]), 'S', phase);
    free(phase);
}

static void narrow_source(struct draft *d)
{
    d->end = spread(d->rng, 0.02, 2) / d->diffusion;
    describe(
        d,
        (double[]){between(d->rng, 0.1, 0.9), spread(d->rng, 1e-6, 0.1), d->diffusion, 1 / d->end},
        "(X - $a)/$b", "$d*$b*(Z*erf(Z) + exp(-Z^2)/sqrt(pi)) - $d*T*$c*2/sqrt(pi)/$b*exp(-Z^2)",
        "$d*T*$b*(Z*erf(Z) + exp(-Z^2)/sqrt(pi))", "$d*T*erf(Z)");
}

static void moving_source(struct draft *d)
{
    d->end = spread(d->rng, 1e-3, 0.5) / d->diffusion;
    describe(d,
             (double[]){between(d->rng, -0.3, 0.5), spread(d->rng, 0.02, 0.3),
                        between(d->rng, 0.2, 2) / d->end, d->diffusion},
             "(X - $a - $c*T)/$b", "exp(-Z^2)*(2*Z*$c/$b - $d*(4*Z^2 - 2)/$b^2)", "exp(-Z^2)",
             "-2*Z/$b*exp(-Z^2)");
}

/* u rises at rate 1, and at another while it is in a window. */
static void window_in_u(struct draft *d)
{
    const double low = between(d->rng, 0.1, 0.6), width = spread(d->rng, 1e-5, 0.1);
    const double rate =
        one_of(d->rng, 4) ? fmin(0.9, width * spread(d->rng, 3, 100)) : spread(d->rng, 2, 50);
    d->diffusion = spread(d->rng, 1e-3, 1);
    d->end = between(d->rng, 0.5, 1.5);
    describe(d, (double[]){low, width, rate}, "0",
             one_of(d->rng, 2) ? "1 + ($c - 1)*(W > $a)*(W < $a + $b)"
                               : "if(abs(W - $a - $b/2) < $b/2, $c, 1)",
             "min(T, $a) + $c*min(max(T - $a, 0), $b/$c) + max(T - $a - $b/$c, 0)", "0");
    d->condition = "0";
}

/* Drift in a closed box, with a transient, and perhaps beside a steady bump that a source keeps. */
static void drift_between_walls(struct draft *d)
{
    const double v = either_sign(d->rng, spread(d->rng, 1, 30));
    const double numbers[] = {v, d->diffusion, v > 0, between(d->rng, 0, 1),
                              one_of(d->rng, 2) * spread(d->rng, 0.1, 10)};
    d->end = spread(d->rng, 0.01, 30) / d->diffusion;
    d->fewest_cells = (int)fabs(v) / 2;
    describe(d, numbers, "$d*exp($a*(X - $c)/2 - $b*(pi^2 + $a^2/4)*T)",
             "-$a*$b*P - $b*$e*(2*pi^2*cos(2*pi*X) - $a*pi*sin(2*pi*X))",
             "exp($a*(X - $c)) + Z*(cos(pi*X) + $a/(2*pi)*sin(pi*X)) + $e*sin(pi*X)^2", "0");
    d->condition = d->own_condition = fill("$a*W", numbers);
}

/* The mean starts just to one side of the unstable state, and ends at that side's stable one. */
static void near_the_divide(struct draft *d)
{
    const double size = spread(d->rng, 1e-4, 1e-2),
                 mean = either_sign(d->rng, spread(d->rng, 1e-5, 3e-2));
    const double numbers[] = {between(d->rng, 2, 7) * d->diffusion, copysign(1, mean),
                              either_sign(d->rng, 1), size, mean};
    d->end = (20 - log(size * fabs(mean))) / numbers[0];
    describe(d, numbers, "0", "$a*(W - W^3)", "$b", "0");
    d->initial = fill("$d*($c*(X^2 - 1/3) + $e)", numbers);
    d->condition = "0";
    d->late = true;
}

static void uniform_growth(struct draft *d)
{
    const double rate = spread(d->rng, 0.1, 100) * d->diffusion, start = spread(d->rng, 1e-6, 0.5);
    if (one_of(d->rng, 2)) {
        d->end = between(d->rng, 0.3, 1.5) * (1 - log(start)) / rate;
        describe(d, (double[]){rate, start}, "0", "$a*W*(1 - W)", "1/(1 + (1/$b - 1)*exp(-$a*T))",
                 "0");
    } else {
        d->end = between(d->rng, 0.3, 0.97) / rate;
        describe(d, (double[]){rate}, "0", "$a*W^2", "1/(1 - $a*T)", "0");
    }
    d->condition = "0";
}

/* A travelling wave, forced to solve an equation with any reaction. */
static void forced_wave(struct draft *d)
{
    static const char *const reactions[] = {"sin(3*W)",     "W/(1 + W^2)", "W*P/4",  "exp(-W)",
                                            "abs(W - 0.3)", "tanh(5*W)",   "P^2/20", "X*W^3"};
    const char *reaction = reactions[one_of(d->rng, COUNT_OF(reactions))];
    d->end = spread(d->rng, 0.02, 1) / d->diffusion;
    const double numbers[] = {spread(d->rng, 0.5, 10), spread(d->rng, 0.3, 40) / d->end,
                              d->diffusion, between(d->rng, -4, 4) * d->diffusion};
    describe(d, numbers, "$a*X + $b*T", "$b*cos(Z) + $c*$a^2*sin(Z) + $d*(R - S)", "sin(Z)",
             "$a*cos(Z)");
    char *on_solution = replace(replace(string_copy(reaction), 'W', d->solution), 'P', d->slope);
    d->source = replace(replace(d->source, 'R', reaction), 'S', on_solution);
    free(on_solution);
}

static const struct {
    const char *name;
    void (*make)(struct draft *draft);
    bool smooth;
} families[] = {
    {"Fisher front", fisher_front, true},        {"bistable front", bistable_front, true},
    {"Burgers front", burgers_front, true},      {"threshold front", threshold_front, false},
    {"drifting spike", drifting_spike, false},   {"spreading box", spreading_box, false},
    {"growing mode", growing_mode, true},        {"pulse in time", pulse_in_time, false},
    {"narrow source", narrow_source, false},     {"moving source", moving_source, true},
    {"window in u", window_in_u, false},         {"drift between walls", drift_between_walls, true},
    {"near the divide", near_the_divide, false}, {"uniform growth", uniform_growth, true},
    {"forced wave", forced_wave, true}};

struct units {
    double left, length, time, base, height;
};

/* Writes "start + factor*(formula)" in the problem's units. */
static void add_formula(struct text *out, const struct units *units, const char *start,
                        double factor, const char *formula)
{
    static const char *const meanings[] = {"(x - $a)/$b", "t/$c", "(u - $d)/$e", "u_x*$b/$e"};
    const double numbers[] = {units->left, units->length, units->time, units->base, units->height};
    char *text = string_copy(formula);
    for (int i = 0; i < COUNT_OF(meanings); i++) {
        char *meaning = fill(meanings[i], numbers);
        text = replace(text, "XTWP"[i], meaning);
        free(meaning);
    }
    text_format(out, "%s + %.17g*(%s)\n", start, factor, text);
    free(text);
}

static void add_end(struct text *out, const struct draft *d, const struct units *units, int side)
{
    const int kind = d->condition ? 1 : one_of(d->rng, 4);
    const double loss =
        (side ? -1 : 1) * (one_of(d->rng, 5) ? spread(d->rng, 0.1, 30) : -between(d->rng, 0, 1));
    char *formula =
        kind == 0   ? string_copy(d->solution)
        : kind == 1 ? string_copy(d->condition ? d->condition : d->slope)
        : kind == 2 ? string_format("%s + %.17g*(W - (%s))", d->slope, loss, d->solution)
                    : string_format("%s + %.17g*(atan(W) - atan(%s))", d->slope, loss, d->solution);
    text_format(out, "%s: %s = ", side ? "right" : "left", kind ? "u_x" : "u");
    add_formula(out, units, kind ? "0" : number_exact(units->base).text,
                units->height / (kind ? units->length : 1), formula);
    free(formula);
}

static void add_design(struct text *out, const struct draft *d, const struct units *units)
{
    static const char *const schemes[] = {"central", "central", "quasilinear", "backward"};
    const int cells = 2 * (int)(spread(d->rng, fmax(8, 2 * d->fewest_cells), 320) / 2);
    const bool cheap = d->diffusion * d->end * pow(cells, 3) < 3e6;
    text_format(out, "domain = %.17g, %.17g\nh = %.17g\nscheme = %s\nstepper = %s\n", units->left,
                units->left + units->length, units->length / cells * (1 + 1e-9),
                schemes[one_of(d->rng, 4)],
                one_of(d->rng, 2) ? "implicit"
                : cheap           ? "cash-karp"
                                  : "auto");
    add_observations(out, d->rng, d->end, units->time, d->late, units->left, units->length);
}

char *known_problem(uint64_t seed, int index)
{
    gsl_rng *rng = random_stream(seed, RANDOM_DATASET, index);
    struct draft d = {.rng = rng};
    d.diffusion = spread(rng, 0.01, 10);
    families[index % COUNT_OF(families)].make(&d);
    struct units units = {0, 1, 1, 0, 1};
    if (one_of(rng, 3)) {
        units.length = spread(rng, 1e-9, 1e6);
        units.time = spread(rng, 1e-9, 1e6);
        units.height = spread(rng, 1e-9, 1e6);
        units.left = one_of(rng, 2) * units.length * between(rng, -2, 2);
        units.base = one_of(rng, 3) ? 0 : units.height * spread(rng, 0.1, 300);
    }
    struct text out = {0};
    const struct number base = number_exact(units.base);
    text_format(&out, "title = %s\nu_t = %.17g*u_xx", families[index % COUNT_OF(families)].name,
                d.diffusion * units.length * units.length / units.time);
    add_formula(&out, &units, "", units.height / units.time, d.source);
    text_add(&out, "exact = ");
    add_formula(&out, &units, base.text, units.height, d.solution);
    text_add(&out, "initial = ");
    add_formula(&out, &units, base.text, units.height, d.initial ? d.initial : d.solution);
    add_end(&out, &d, &units, 0);
    add_end(&out, &d, &units, 1);
    add_design(&out, &d, &units);
    text_add(&out, families[index % COUNT_OF(families)].smooth ? KNOWN_SMOOTH : "");
    char *const owned[] = {d.source, d.solution, d.slope, d.initial, d.own_condition};
    for (int i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    gsl_rng_free(rng);
    return text_take(&out);
}
