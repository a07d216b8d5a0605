/* Two to four fields. */
#include "known_sketch.h"
#include "support.h"

/* The first field diffuses by `flux`; the others react, and may or may not diffuse. */
static void forced_system(struct sketch *s, const char *flux, const char *second_flux)
{
    static const char *const reactions[] = {"b*(V - U)",       "b*U*(1 - U - V/2)",
                                            "b*(1 - U*V)",     "b*(V/(1 + W) - U)",
                                            "b*(U - U^3 - V)", "b*sin(V - W)"};
    static const char *const fluxes[] = {"0", "c*P", "c*P", "c*V*P"};
    s->field_count = 2 + one_of(s->rng, SKETCH_FIELDS - 1);
    sketch_any_shape(s);
    for (int k = 0; k < s->field_count; k++) {
        sketch_any_solution(s, "X");
        let(s, 'b', spread(s->rng, 0.1, 4) / s->end);
        let(s, 'c', s->diffusion * spread(s->rng, 0.01, 3));
        const char *own = k == 0                  ? flux
                          : k == 1 && second_flux ? second_flux
                                                  : fluxes[one_of(s->rng, COUNT_OF(fluxes))];
        struct part *part =
            sketch_field(s, k, own, reactions[one_of(s->rng, COUNT_OF(reactions))], "g");
        part->factor = sketch_formula(s, one_of(s->rng, 5) ? "1" : "1 + V^2");
    }
}

static void reacting_fields(struct sketch *s)
{
    forced_system(s, "d*P", NULL);
}

static void taxis(struct sketch *s)
{
    let(s, 'h', s->diffusion * either_sign(s->rng, spread(s->rng, 0.3, 3)));
    s->fewest_cells = 8;
    forced_system(s, one_of(s->rng, 2) ? "d*P - h*U*Q" : "d*P - h*U/(1 + V)*Q", "d*P");
}

/* The matrix of diffusion has a positive trace and determinant wherever the fields are positive. */
static void cross_diffusion(struct sketch *s)
{
    s->field_count = 2;
    sketch_any_shape(s);
    for (int k = 0; k < 2; k++) {
        sketch_any_solution(s, "X");
        let(s, 'c', spread(s->rng, 0.1, 3));
        sketch_field(s, k, "d*((0.3 + c*V)*P + c*U*Q)", "d*U*(2 - U - V)", "g");
    }
}

/* V follows the square of U closely. */
static void stiff_reaction(struct sketch *s)
{
    s->field_count = 2;
    sketch_any_shape(s);
    sketch_any_solution(s, "X");
    let(s, 'k', spread(s->rng, 1e2, 1e6) / s->end);
    sketch_field(s, 0, "d*P", "k*(V - U^2)", "g");
    sketch_field(s, 1, one_of(s->rng, 2) ? "0" : "d/5*P", "k*(V^2 - U)", "g^2");
}

/* One mode, all in U at the start, is shared with V: the rates l and f are its eigenvalues. */
static void exchange(struct sketch *s)
{
    const int ends = one_of(s->rng, 3);
    s->field_count = 2;
    s->periodic = ends == 0;
    s->closed = ends == 1;
    const double k = let(
        s, 'k', ends == 2 ? spread(s->rng, 1, 12) : M_PI * (2 - ends) * (1 + one_of(s->rng, 2)));
    let(s, 'c', s->closed ? 0 : between(s->rng, 0, 6));
    const double second = let(s, 'e', one_of(s->rng, 2) * s->diffusion * spread(s->rng, 0.01, 1));
    const double p = s->diffusion * k * k, q = let(s, 'q', second * k * k);
    const double a = let(s, 'a', p * spread(s->rng, 0.1, 1e5));
    const double b = let(s, 'b', a * spread(s->rng, 0.1, 10));
    const double sum = p + a + q + b, product = p * q + p * b + a * q;
    const double fast = let(s, 'f', (sum + sqrt(sum * sum - 4 * product)) / 2);
    s->end = spread(s->rng, 0.03, 3) / let(s, 'l', product / fast);
    define(s, 'z', "cos(k*X + c)/(f - l)");
    sketch_field(s, 0, "d*P", "a*(V - U)", "z*((q + b - l)*exp(-l*T) - (q + b - f)*exp(-f*T))");
    sketch_field(s, 1, "e/b*P", "V - U", "z*b*(exp(-l*T) - exp(-f*T))")->factor =
        sketch_formula(s, "1/b");
}

static void autocatalytic_front(struct sketch *s)
{
    const double k = let(s, 'k', spread(s->rng, 2, 40));
    let(s, 'c', between(s->rng, 0.1, 0.5));
    s->field_count = 2;
    s->end = spread(s->rng, 0.02, 0.5) / (s->diffusion * k);
    define(s, 'z', "tanh(k*(X - c - d*k*T)/2)");
    sketch_field(s, 0, "d*P", "-2*d*k^2*U*V^2", "(1 + z)/2");
    sketch_field(s, 1, "d*P", "2*d*k^2*V*U^2", "(1 - z)/2");
}

/* Keller and Segel's band of bacteria, which climb the slope of a food that does not diffuse. */
static void travelling_band(struct sketch *s)
{
    const double k = let(s, 'k', spread(s->rng, 2, 10));
    let(s, 'c', between(s->rng, 0.2, 0.4));
    s->field_count = 2;
    s->end = spread(s->rng, 0.02, 0.3) / (s->diffusion * k);
    s->fewest_cells = (int)k;
    s->values_only = s->from_zero = true;
    define(s, 'z', "1/(1 + exp(-k*(X - c - d*k*T)))");
    sketch_field(s, 0, "d*P - 2*d*U*Q/V", "0", "4*z*(1 - z)");
    sketch_field(s, 1, "0", "-d*k^2/4*V", "z");
}

/* A wave of a lambda-omega system goes round a ring; it is long enough to be stable. */
static void wave_on_a_ring(struct sketch *s)
{
    const double k = let(s, 'k', 2 * M_PI * (1 + one_of(s->rng, 2)));
    const double rate = let(s, 'a', s->diffusion * k * k * spread(s->rng, 3.5, 100));
    s->field_count = 2;
    s->periodic = true;
    s->end = spread(s->rng, 0.3, 30) / let(s, 'w', rate * spread(s->rng, 0.1, 3));
    define(s, 'r', "sqrt(1 - d*k^2/a)");
    sketch_field(s, 0, "d*P", "a*(1 - U^2 - V^2)*U - w*V", "r*cos(k*X + w*T)");
    sketch_field(s, 1, "d*P", "a*(1 - U^2 - V^2)*U + w*V", "r*sin(k*X + w*T)");
}

const struct family system_families[] = {{"reacting fields", reacting_fields},
                                         {"taxis", taxis},
                                         {"cross-diffusion", cross_diffusion},
                                         {"stiff reaction", stiff_reaction},
                                         {"exchange", exchange},
                                         {"autocatalytic front", autocatalytic_front},
                                         {"travelling band", travelling_band},
                                         {"wave on a ring", wave_on_a_ring},
                                         {NULL, NULL}};
