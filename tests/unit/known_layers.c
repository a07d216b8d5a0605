/* Jumps in x, and narrow smooth features that are nearly jumps. */
#include "known_sketch.h"
#include "support.h"

enum { LAYERS = SKETCH_JUMPS + 1 };

/* Up to four places, of which some bound thin layers. */
static void choose_jumps(struct sketch *s)
{
    s->jump_count = 1 + one_of(s->rng, SKETCH_JUMPS);
    s->rough = true;
    double place = 0;
    for (int j = 0; j < s->jump_count; j++) {
        const double room = (1 - place) / (s->jump_count + 1 - j);
        place += one_of(s->rng, 4) ? room * between(s->rng, 0.3, 1.7) : spread(s->rng, 1e-4, 0.02);
        s->jumps[j] = place;
    }
}

static double start_of(const struct sketch *s, int layer)
{
    return layer > s->jump_count ? 1 : layer ? s->jumps[layer - 1] : 0;
}

/* Makes a letter stand for one formula in each layer. */
static void join(struct sketch *s, char letter, const expr_id *pieces)
{
    expr_id whole = pieces[s->jump_count];
    for (int j = s->jump_count - 1; j >= 0; j--) {
        const expr_id before = expr_binary(&s->pool, OP_LESS, expr_symbol(&s->pool, SYMBOL_X),
                                           expr_number(&s->pool, s->jumps[j]));
        whole = expr_make(&s->pool, OP_IF, before, pieces[j], whole);
    }
    s->letters[letter - 'a'] = whole;
}

/* Makes a letter a step function whose values, at most 1, differ by a factor of up to `contrast`.
 */
static void choose_steps(struct sketch *s, char letter, double contrast, double *values)
{
    expr_id pieces[LAYERS] = {0};
    for (int j = 0; j <= s->jump_count; j++) {
        values[j] = 1 / (one_of(s->rng, 2) ? spread(s->rng, 1, contrast) : j % 2 ? contrast : 1);
        pieces[j] = expr_number(&s->pool, values[j]);
    }
    join(s, letter, pieces);
}

/* Makes c the conductivity, and z the share of the resistance that lies before X. Any smooth
 * function of z has a continuous flux. */
static void choose_conductivity(struct sketch *s, double contrast)
{
    double conductivity[LAYERS], before[LAYERS + 1] = {0};
    expr_id pieces[LAYERS] = {0};
    choose_steps(s, 'c', contrast, conductivity);
    for (int j = 0; j <= s->jump_count; j++)
        before[j + 1] = before[j] + (start_of(s, j + 1) - start_of(s, j)) / conductivity[j];
    const double total = before[s->jump_count + 1];
    for (int j = 0; j <= s->jump_count; j++) {
        const double slope = let(s, 'a', 1 / (conductivity[j] * total));
        let(s, 'b', before[j] / total - slope * start_of(s, j));
        pieces[j] = sketch_formula(s, "a*X + b");
    }
    join(s, 'z', pieces);
}

static void forced_layers(struct sketch *s)
{
    double values[LAYERS];
    sketch_any_shape(s);
    choose_jumps(s);
    choose_conductivity(s, one_of(s->rng, 4) ? spread(s->rng, 1, 1e3) : 1);
    choose_steps(s, 'f', one_of(s->rng, 2) ? spread(s->rng, 1, 1e3) : 1, values);
    choose_steps(s, 'q', 10, values);
    sketch_any_solution(s, "z");
    const char *flux = one_of(s->rng, 3) ? "d*c*P" : "d*c*U*P";
    sketch_field(s, 0, flux, "-3*d*q*U", "g")->factor = sketch_formula(s, "f");
}

/* The mode that decays at the rate l, carried from layer to layer by its value and its flux. */
static void layered_mode(struct sketch *s)
{
    double conductivity[LAYERS], capacity[LAYERS], depth = 0;
    expr_id pieces[LAYERS] = {0};
    choose_jumps(s);
    choose_steps(s, 'c', spread(s->rng, 1, 1e3), conductivity);
    choose_steps(s, 'f', one_of(s->rng, 2) ? spread(s->rng, 1, 1e3) : 1, capacity);
    for (int j = 0; j <= s->jump_count; j++)
        depth += (start_of(s, j + 1) - start_of(s, j)) * sqrt(capacity[j] / conductivity[j]);
    const double root = spread(s->rng, 0.5, 8) / depth, phase = between(s->rng, 0, M_PI);
    s->end = spread(s->rng, 0.05, 3) / let(s, 'l', s->diffusion * root * root);
    double value = cos(phase), flux = sin(phase) * root * sqrt(capacity[0] * conductivity[0]);
    for (int j = 0; j <= s->jump_count; j++) {
        const double k = let(s, 'k', root * sqrt(capacity[j] / conductivity[j]));
        const double a = let(s, 'a', value), b = let(s, 'b', flux / (conductivity[j] * k));
        const double turn = k * (start_of(s, j + 1) - let(s, 'p', start_of(s, j)));
        pieces[j] = sketch_formula(s, "a*cos(k*(X - p)) + b*sin(k*(X - p))");
        value = a * cos(turn) + b * sin(turn);
        flux = conductivity[j] * k * (b * cos(turn) - a * sin(turn));
    }
    join(s, 'g', pieces);
    sketch_field(s, 0, "d*c*P", "0", "exp(-l*T)*g")->factor = sketch_formula(s, "f");
}

/* Two bodies at 1 and 0 are brought together. Where they touch, U is m from then on. */
static void bodies_in_contact(struct sketch *s)
{
    s->jump_count = 1;
    s->jumps[0] = let(s, 'p', between(s->rng, 0.2, 0.8));
    s->end = spread(s->rng, 1e-3, 0.5) / s->diffusion;
    s->rough = true;
    const double conductivity = let(s, 'c', spread(s->rng, 1e-3, 1));
    const double capacity = let(s, 'f', one_of(s->rng, 2) ? spread(s->rng, 0.1, 10) : 1);
    let(s, 'm', 1 / (1 + sqrt(conductivity * capacity)));
    define(s, 'z', "(X - p)/sqrt(4*d*T + 1e-100)");
    struct part *part = sketch_field(s, 0, "d*if(X < p, 1, c)*P", "0",
                                     "if(X < p, m - (1 - m)*erf(z), m*erfc(z*sqrt(f/c)))");
    part->factor = sketch_formula(s, "if(X < p, 1, f)");
    part->initial = sketch_formula(s, "X < p");
}

/* Steps in r U spread in a hollow sphere as steps in U do in a slab. */
static void steps_at_the_start(struct sketch *s)
{
    s->geometry = one_of(s->rng, 2) ? GEOMETRY_SPHERE : GEOMETRY_SLAB;
    s->inner = let(s, 'r', s->geometry == GEOMETRY_SPHERE ? spread(s->rng, 0.2, 3) : 0);
    define(s, 'r', s->geometry == GEOMETRY_SPHERE ? "X + r" : "1");
    s->end = spread(s->rng, 1e-3, 0.3) / s->diffusion;
    choose_jumps(s);
    let(s, 'g', 0);
    let(s, 'h', 0);
    for (int j = 0; j < s->jump_count; j++) {
        let(s, 'a', (j % 2 ? -1 : 1) * between(s->rng, 0.5, 1));
        let(s, 'p', s->jumps[j]);
        define(s, 'g', "g + a/2*erfc((p - X)/sqrt(4*d*T + 1e-100))");
        define(s, 'h', "h + a*(X > p)");
    }
    s->values_only = true;
    struct part *part = sketch_field(s, 0, "2*d*P", "0", "g/r");
    part->factor = sketch_formula(s, "2");
    part->initial = sketch_formula(s, "h/r");
}

/* Only some layers take U up into a store V, which therefore jumps. */
static void layered_store(struct sketch *s)
{
    double values[LAYERS];
    s->field_count = 2;
    sketch_any_shape(s);
    choose_jumps(s);
    choose_steps(s, 'q', spread(s->rng, 2, 1e3), values);
    sketch_any_solution(s, "X");
    let(s, 'k', spread(s->rng, 0.3, 30) / s->end);
    sketch_field(s, 0, "d*P", "k*(V - q*U)", "g");
    sketch_field(s, 1, "0", "k*(q*V - U)", "q*g*(1 - exp(-k*T)/2)");
}

/* Makes z the distance from a narrow feature in its widths, b a bell there whose area is a, and e
 * the integral of that. */
static void choose_bell(struct sketch *s)
{
    let(s, 'p', between(s->rng, 0.1, 0.9));
    s->rough = let(s, 'w', spread(s->rng, 1e-5, 0.1)) < 0.03;
    let(s, 'a', spread(s->rng, 0.01, 3));
    define(s, 'z', "(X - p)/w");
    define(s, 'b', "a/(w*sqrt(pi))*exp(-z^2)");
    define(s, 'e', "a/2*(1 + erf(z))");
}

/* A membrane of resistance a, with a steady flux through it or with a changing one. */
static void narrow_barrier(struct sketch *s)
{
    choose_bell(s);
    define(s, 'y', "(X + e)/(1 + a)");
    if (one_of(s->rng, 2)) {
        sketch_any_solution(s, "y");
        sketch_field(s, 0, "d*P/(1 + b)", "0", "g");
    } else {
        sketch_field(s, 0, "d*P/(1 + b)", "d*cos(d*T)", "y + sin(d*T)");
    }
}

/* A thin sheet of heat capacity a, in a body that warms at a steady rate. */
static void narrow_capacity(struct sketch *s)
{
    choose_bell(s);
    struct part *part =
        sketch_field(s, 0, "d*P", "0", "d*T + X^2/2 + a*w/2*(z*erf(z) + exp(-z^2)/sqrt(pi))");
    part->factor = sketch_formula(s, "1 + b");
}

const struct family layered_families[] = {
    {"forced layers", forced_layers},         {"layered mode", layered_mode},
    {"bodies in contact", bodies_in_contact}, {"steps at the start", steps_at_the_start},
    {"layered store", layered_store},         {"narrow barrier", narrow_barrier},
    {"narrow capacity", narrow_capacity},     {NULL, NULL}};
