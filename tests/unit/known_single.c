/* One field: nonlinear and vanishing D, factors on the left, drift and curved geometry. */
#include "known_sketch.h"
#include "support.h"

#define ANY(s, list) (list)[one_of((s)->rng, COUNT_OF(list))]

static const char *const coefficients[] = {"U",
                                           "U^2",
                                           "sqrt(U)",
                                           "1/U",
                                           "exp(2*U - 2)",
                                           "1/(1 + U^2)",
                                           "1.2 + cos(2*pi*X)",
                                           "1 + U*sin(d*T)^2"};
static const char *const reactions[] = {"0", "3*d*U*(1 - U)", "d*sin(3*U)", "-10*d*U/(1 + U)",
                                        "d*U*P/2"};

static void nonlinear_diffusion(struct sketch *s)
{
    sketch_any_shape(s);
    sketch_any_solution(s, "X");
    define(s, 'c', one_of(s->rng, 6) ? ANY(s, coefficients) : "1 + P^2/20");
    sketch_field(s, 0, "d*c*P", ANY(s, reactions), "g");
}

static void not_conservative(struct sketch *s)
{
    sketch_any_shape(s);
    sketch_any_solution(s, "X");
    define(s, 'c', ANY(s, coefficients));
    struct part *part = sketch_field(s, 0, one_of(s->rng, 4) ? "P" : "U*P", ANY(s, reactions), "g");
    part->weight = sketch_formula(s, "d*c");
}

static void factor_on_the_left(struct sketch *s)
{
    sketch_any_shape(s);
    sketch_any_solution(s, "X");
    define(s, 'c', one_of(s->rng, 2) ? "1" : ANY(s, coefficients));
    struct part *part = sketch_field(s, 0, "d*c*P", ANY(s, reactions), "g");
    part->factor = sketch_formula(s, ANY(s, coefficients));
}

static void fast_diffusion(struct sketch *s)
{
    const double k = let(s, 'k', spread(s->rng, 1, 6));
    let(s, 'c', between(s->rng, 0.5, 1));
    s->end = spread(s->rng, 0.02, 0.5) / (s->diffusion * k);
    s->from_zero = true;
    sketch_field(s, 0, "d*P/U", "0", "1/(1 + exp(k*(X - c + d*k*T)))");
}

/* The front starts at the distance f from the peak, and stops short of the ends. */
static void barenblatt(struct sketch *s)
{
    static const double exponents[] = {0.5, 1, 2};
    sketch_any_geometry(s);
    s->inner = 0;
    const bool two_sided = s->geometry == GEOMETRY_SLAB && one_of(s->rng, 2);
    const double peak = let(s, 'c', two_sided ? between(s->rng, 0.4, 0.6) : 0);
    const double last = (two_sided ? fmin(peak, 1 - peak) : 1) * between(s->rng, 0.5, 0.9);
    const double first = let(s, 'f', last * between(s->rng, 0.25, 0.9));
    const double n = let(s, 'n', ANY(s, exponents)), dimension = let(s, 'm', s->geometry + 1);
    const double beta = let(s, 'b', 1 / (n * dimension + 2));
    const double rate = let(s, 'a', 2 * s->diffusion / (n * beta * first * first));
    s->end = (pow(last / first, 1 / beta) - 1) / rate;
    s->closed = s->values_only = s->rough = s->from_zero = true;
    sketch_field(s, 0, "d*U^n*P", "0",
                 "max(0, 1 - (X - c)^2/(f^2*(1 + a*T)^(2*b)))^(1/n)/(1 + a*T)^(m*b)");
}

static void sharp_front(struct sketch *s)
{
    const double k = let(s, 'k', spread(s->rng, 2, 30));
    const double rate = let(s, 'a', 2 * s->diffusion * k * k);
    let(s, 'c', between(s->rng, 0.15, 0.45));
    s->end = between(s->rng, 0.03, 0.45) * 2 * k / rate;
    s->values_only = s->rough = s->from_zero = true;
    define(s, 'z', one_of(s->rng, 2) ? "X" : "1 - X");
    sketch_field(s, 0, "d*U*P", "a*U*(1 - U)", "max(0, 1 - exp(k*(z - c) - a*T/2))");
}

/* A bell about the centre, which spreads, perhaps against a drift inwards. v is its variance. */
static void radial_bell(struct sketch *s)
{
    sketch_any_geometry(s);
    const double width = spread(s->rng, 0.03, 0.5) + s->inner / 2;
    const bool drifts = one_of(s->rng, 2);
    let(s, 'w', width * width);
    let(s, 'm', s->geometry + 1);
    const double pull = drifts ? spread(s->rng, 1, 30) / (1 + s->inner) / (1 + s->inner) : 0;
    let(s, 'g', pull * s->diffusion);
    s->fewest_cells = (int)(pull * (1 + s->inner) / 2);
    s->end = spread(s->rng, 0.003, 0.3) / s->diffusion;
    define(s, 'v', drifts ? "d/g + (w - d/g)*exp(-2*g*T)" : "w + 2*d*T");
    struct part *part =
        sketch_field(s, 0, drifts ? "d*P + g*r*U" : "P", "0", "(w/v)^(m/2)*exp(-r^2/(2*v))");
    part->weight = sketch_formula(s, drifts ? "1" : "d");
}

/* The wall of a spherical cavity is raised to 1 at the start. */
static void sudden_surface(struct sketch *s)
{
    s->geometry = GEOMETRY_SPHERE;
    s->inner = let(s, 'a', spread(s->rng, 0.02, 3));
    s->end = spread(s->rng, 1e-3, 0.5) / s->diffusion;
    s->values_only = s->rough = true;
    struct part *part = sketch_field(s, 0, "d*P", "0", "a/(X + a)*erfc(X/sqrt(4*d*T + 1e-300))");
    part->initial = sketch_formula(s, "0");
}

static void drift_in_a_box(struct sketch *s)
{
    const double v = let(s, 'v', either_sign(s->rng, spread(s->rng, 1, 30)));
    let(s, 'c', v > 0);
    let(s, 'a', between(s->rng, 0, 1));
    s->end = spread(s->rng, 0.01, 30) / s->diffusion;
    s->fewest_cells = (int)fabs(v) / 2;
    s->closed = true;
    define(s, 'z', "a*exp(v*(X - c)/2 - d*(pi^2 + v^2/4)*T)");
    sketch_field(s, 0, "d*P - d*v*U", "0", "exp(v*(X - c)) + z*(cos(pi*X) + v/(2*pi)*sin(pi*X))");
}

/* Burgers' equation on a ring, by the transformation of Cole and Hopf, with a steady drift. */
static void burgers_on_a_ring(struct sketch *s)
{
    const double k = let(s, 'k', 2 * M_PI * (1 + one_of(s->rng, 2)));
    const double v = let(s, 'v', between(s->rng, -30, 30));
    let(s, 'a', between(s->rng, 0.1, 0.9));
    s->end = spread(s->rng, 0.05, 3) / (s->diffusion * k * k);
    s->fewest_cells = (int)(fabs(v) / 2 + k);
    s->periodic = true;
    define(s, 'z', "k*(X - d*v*T)");
    define(s, 'e', "a*exp(-d*k^2*T)");
    sketch_field(s, 0, "d*P - d*v*U - d*k*U^2", "0", "e*sin(z)/(1 + e*cos(z))");
}

/* A wave of melting: the latent heat l is taken up while U is between a and a + w. The enthalpy is
 * an exponential of z in each of the three phases, of which the middle one is from z = e to 0. */
static void melting_wave(struct sketch *s)
{
    const double k = let(s, 'k', spread(s->rng, 0.5, 2.5));
    let(s, 'a', between(s->rng, 0.1, 0.5));
    let(s, 'w', spread(s->rng, 1e-3, 0.3));
    let(s, 'l', spread(s->rng, 0.05, 2));
    let(s, 'p', between(s->rng, 0.1, 0.4));
    s->end = between(s->rng, 0.05, 0.5) / (s->diffusion * k);
    s->rough = true;
    define(s, 'c', "1 + l/w");
    define(s, 'e', "-log((a + w + l)/a)/c");
    define(s, 'z', "k*(X - p - d*k*T)");
    struct part *part = sketch_field(s, 0, "d*P", "0",
                                     "a*exp(-max(z, 0)) + a*(exp(-c*min(max(z, e), 0)) - 1)/c"
                                     " + (a + w + l)*(exp(-min(z - e, 0)) - 1)");
    part->factor = sketch_formula(s, one_of(s->rng, 2) ? "1 + l/w*(U > a)*(U < a + w)"
                                                       : "if(abs(U - a - w/2) < w/2, c, 1)");
}

/* Even heating through a narrow peak of the factor: the enthalpy h rises at a steady rate. */
static void even_melting(struct sketch *s)
{
    sketch_any_geometry(s);
    let(s, 'w', spread(s->rng, 1e-5, 0.1));
    const double latent = let(s, 'l', spread(s->rng, 0.01, 1));
    let(s, 'q', (1 + 2 * latent) * between(s->rng, 0.5, 1.5) / s->end);
    let(s, 'a', between(s->rng, 0.1, 0.6));
    s->closed = s->values_only = s->rough = true;
    define(s, 'h', "q*T - a - l");
    define(s, 'b', "w + l - abs(h)");
    struct part *part =
        sketch_field(s, 0, "d*P", "q", "a + if(h > 0, 0.5, -0.5)*(sqrt(b^2 + 4*w*abs(h)) - b)");
    part->factor = sketch_formula(s, "1 + l*w/(w + abs(U - a))^2");
}

static void smooth_window(struct sketch *s)
{
    sketch_any_shape(s);
    sketch_any_solution(s, "X");
    s->rough = let(s, 'w', spread(s->rng, 0.005, 0.3)) < 0.1;
    let(s, 'l', spread(s->rng, 0.03, 1));
    let(s, 'a', between(s->rng, 0.8, 1.2));
    struct part *part = sketch_field(s, 0, "d*P", "0", "g");
    part->factor = sketch_formula(s, "1 + l/w*exp(-((U - a)/w)^2)");
}

const struct family single_families[] = {{"nonlinear diffusion", nonlinear_diffusion},
                                         {"not conservative", not_conservative},
                                         {"factor on the left", factor_on_the_left},
                                         {"fast diffusion", fast_diffusion},
                                         {"Barenblatt", barenblatt},
                                         {"sharp front", sharp_front},
                                         {"radial bell", radial_bell},
                                         {"sudden surface", sudden_surface},
                                         {"drift in a box", drift_in_a_box},
                                         {"Burgers on a ring", burgers_on_a_ring},
                                         {"melting wave", melting_wave},
                                         {"even melting", even_melting},
                                         {"smooth window", smooth_window},
                                         {NULL, NULL}};
