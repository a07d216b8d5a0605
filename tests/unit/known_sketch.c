#include "known_sketch.h"

#include "known.h"
#include "support.h"

static expr_id resolve(struct expr_scope *scope, const char *name, struct error *error)
{
    static const char variables[] = "UPVQWR";
    struct sketch *s = (struct sketch *)scope;
    const char *variable = strchr(variables, name[0]);
    if (variable) {
        const int at = (int)(variable - variables), field = (s->current + at / 2) % s->field_count;
        return expr_symbol(&s->pool, at % 2 ? symbol_slope(field) : symbol_value(field));
    }
    if (name[0] == 'X' || name[0] == 'T')
        return expr_symbol(&s->pool, name[0] == 'X' ? SYMBOL_X : SYMBOL_T);
    error_set(error, "%s has no meaning yet", name);
    return name[0] >= 'a' && name[0] <= 'z' ? s->letters[name[0] - 'a'] : EXPR_NONE;
}

expr_id sketch_formula(struct sketch *s, const char *formula)
{
    struct expr_parser parser = {.pool = &s->pool, .scope = &s->scope, .at = formula};
    const expr_id id = expr_parse(&parser);
    require(id != EXPR_NONE && !*parser.at, "%s: %s", formula, parser.error.text);
    return id;
}

double let(struct sketch *s, char letter, double value)
{
    s->letters[letter - 'a'] = expr_number(&s->pool, value);
    return value;
}

void define(struct sketch *s, char letter, const char *formula)
{
    s->letters[letter - 'a'] = sketch_formula(s, formula);
}

void sketch_start(struct sketch *s, const gsl_rng *rng)
{
    *s = (struct sketch){.scope = {.resolve = resolve}, .rng = rng, .field_count = 1};
    for (int i = 0; i < COUNT_OF(s->letters); i++)
        s->letters[i] = EXPR_NONE;
    s->diffusion = let(s, 'd', spread(rng, 0.01, 10));
    s->end = spread(rng, 0.02, 1) / s->diffusion;
}

struct part *sketch_field(struct sketch *s, int field, const char *flux, const char *source,
                          const char *solution)
{
    struct part *part = &s->parts[field];
    s->current = field;
    part->factor = part->weight = sketch_formula(s, "1");
    part->flux = sketch_formula(s, flux);
    part->source = sketch_formula(s, source);
    part->solution = sketch_formula(s, solution);
    part->initial = expr_substitute(&s->pool, part->solution, SYMBOL_T, sketch_formula(s, "0"));
    return part;
}

void sketch_any_geometry(struct sketch *s)
{
    s->geometry = one_of(s->rng, 2) ? GEOMETRY_SLAB : (enum geometry)(1 + one_of(s->rng, 2));
    s->inner = s->geometry != GEOMETRY_SLAB && one_of(s->rng, 2) ? spread(s->rng, 0.01, 3) : 0;
    let(s, 'r', s->inner);
    define(s, 'r', "X + r");
}

void sketch_any_shape(struct sketch *s)
{
    sketch_any_geometry(s);
    s->periodic = s->geometry == GEOMETRY_SLAB && !one_of(s->rng, 3);
    s->closed = !s->periodic && !one_of(s->rng, 3);
}

void sketch_any_solution(struct sketch *s, const char *place)
{
    const gsl_rng *rng = s->rng;
    s->forced = true;
    define(s, 'g', place);
    if (sketch_has_centre(s))
        define(s, 'g', "g^2");
    let(s, 'a', between(rng, 0.2, 0.6));
    let(s, 'w', either_sign(rng, spread(rng, 0.3, 10)) / s->end);
    let(s, 'p', between(rng, 0, 2 * M_PI));
    if (s->closed) {
        let(s, 'k', M_PI * (1 + one_of(rng, 3)));
        define(s, 'g', "1 + a*cos(k*g)*cos(w*T + p) + 0.2*sin(w/2*T)");
    } else if (s->periodic || one_of(rng, 2)) {
        let(s, 'k', s->periodic ? 2 * M_PI * (1 + one_of(rng, 2)) : spread(rng, 0.5, 10));
        define(s, 'g', "1 + a*cos(k*g + w*T + p)");
    } else {
        let(s, 'k', either_sign(rng, spread(rng, 1, 15)));
        define(s, 'g', "1 + a*tanh(k*(g - p/7) + w/3*T)");
    }
}

expr_id sketch_on_solution(struct sketch *s, expr_id id)
{
    for (int k = 0; k < s->field_count; k++) {
        const expr_id solution = s->parts[k].solution;
        id = expr_substitute(&s->pool, id, symbol_value(k), solution);
        id = expr_substitute(&s->pool, id, symbol_slope(k),
                             expr_derive(&s->pool, solution, SYMBOL_X));
    }
    return id;
}

double sketch_value(const struct sketch *s, expr_id id, double x, double t)
{
    const double symbols[SYMBOL_COUNT] = {[SYMBOL_X] = x, [SYMBOL_T] = t};
    return expr_value(&s->pool, id, symbols);
}

/* A formula over X, with the X cancelled so that it holds at a centre; else EXPR_NONE. */
static expr_id cancel_x(struct expr_pool *pool, expr_id id)
{
    const struct expr_node node = pool->nodes[id];
    const expr_id x = expr_symbol(pool, SYMBOL_X), a = node.operand[0], b = node.operand[1];
    if (id == x)
        return expr_number(pool, 1);
    if (node.op < OP_NEGATE)
        return EXPR_NONE;
    const expr_id first = cancel_x(pool, a), second = b == EXPR_NONE ? b : cancel_x(pool, b);
    const bool product = node.op == OP_MULTIPLY, sum = node.op == OP_ADD || node.op == OP_SUBTRACT;
    if (first != EXPR_NONE && (product || node.op == OP_DIVIDE || node.op == OP_NEGATE))
        return expr_make(pool, node.op, first, b, EXPR_NONE);
    if (second == EXPR_NONE)
        return EXPR_NONE;
    if (product || (sum && first != EXPR_NONE))
        return expr_binary(pool, node.op, product ? a : first, second);
    if (node.op != OP_IF)
        return EXPR_NONE;
    /* Layers are written from the centre outwards. */
    return expr_make(pool, OP_IF, a, second, expr_binary(pool, OP_DIVIDE, node.operand[2], x));
}

static expr_id divergence(struct sketch *s, expr_id flux)
{
    const expr_id slope = expr_derive(&s->pool, flux, SYMBOL_X);
    if (s->geometry == GEOMETRY_SLAB || flux == sketch_formula(s, "0"))
        return slope;
    expr_id bend = sketch_has_centre(s) ? cancel_x(&s->pool, flux) : EXPR_NONE;
    require(bend != EXPR_NONE || !sketch_has_centre(s) || !s->forced, "a flux at the centre");
    let(s, 'r', s->inner);
    if (bend == EXPR_NONE)
        bend = expr_binary(&s->pool, OP_DIVIDE, flux, sketch_formula(s, "X + r"));
    bend = expr_binary(&s->pool, OP_MULTIPLY, expr_number(&s->pool, s->geometry), bend);
    return expr_binary(&s->pool, OP_ADD, slope, bend);
}

/* The letters a, b and c are the rate, the second-order term and the source, on the solution. */
static void require_balance(struct sketch *s, const char *title)
{
    const expr_id gap = sketch_formula(s, "a - b - c");
    const expr_id size = sketch_formula(s, "abs(a) + abs(b) + abs(c)");
    for (int i = 0; i < 12; i++) {
        const double x = (i + 0.5) / 12, t = s->end * (i * 5 % 12 + 1) / 12;
        const double found = sketch_value(s, gap, x, t);
        /* Beyond a sharp front the slopes have no value. */
        require(fabs(found) <= 1e-6 * (sketch_value(s, size, x, t) + 1 / s->end) ||
                    (isnan(found) && sketch_value(s, s->parts[0].solution, x, t) == 0),
                "%s: the equation is out by %g at %g", title, found, x);
    }
}

static void require_same(struct sketch *s, expr_id id, double x, double y, const char *title)
{
    const double one = sketch_value(s, id, x, s->end), other = sketch_value(s, id, y, s->end);
    require(fabs(one - other) <= 1e-6 * (fabs(one) + 1), "%s: %g at %g, but %g at %g", title, one,
            x, other, y);
}

static void require_joined(struct sketch *s, expr_id solution, expr_id flux, const char *title)
{
    const expr_id both[] = {solution, flux};
    for (int i = 0; i < COUNT_OF(both); i++) {
        for (int j = 0; j < s->jump_count; j++)
            require_same(s, both[i], s->jumps[j] - 1e-14, s->jumps[j] + 1e-14, title);
        if (s->periodic)
            require_same(s, both[i], 0, 1, title);
    }
    for (int side = 0; s->closed && side < 2; side++)
        require(!(fabs(sketch_value(s, flux, side, s->end)) > 1e-8), "%s: an end leaks", title);
}

void sketch_settle(struct sketch *s, const char *title)
{
    struct expr_pool *pool = &s->pool;
    for (int k = 0; k < s->field_count; k++) {
        struct part *part = &s->parts[k];
        const expr_id flux = sketch_on_solution(s, part->flux);
        s->letters[0] = expr_binary(pool, OP_MULTIPLY, sketch_on_solution(s, part->factor),
                                    expr_derive(pool, part->solution, SYMBOL_T));
        s->letters[1] = expr_binary(pool, OP_MULTIPLY, sketch_on_solution(s, part->weight),
                                    divergence(s, flux));
        s->letters[2] = sketch_on_solution(s, part->source);
        if (s->forced)
            part->source = expr_binary(pool, OP_ADD, part->source, sketch_formula(s, "a - b - c"));
        else
            require_balance(s, title);
        if (part->flux != sketch_formula(s, "0"))
            require_joined(s, part->solution, flux, title);
    }
}

static const struct family *family_at(int index)
{
    const struct family *const lists[] = {single_families, layered_families, system_families};
    for (int list = 0;; list = (list + 1) % COUNT_OF(lists))
        for (const struct family *family = lists[list]; family->name; family++)
            if (index-- == 0)
                return family;
}

char *known_general_problem(uint64_t seed, int index)
{
    gsl_rng *rng = random_stream(seed, RANDOM_DATASET, index);
    const struct family *family = family_at(index);
    struct sketch sketch;
    sketch_start(&sketch, rng);
    family->make(&sketch);
    sketch_settle(&sketch, family->name);
    char *statements = sketch_write(&sketch, family->name);
    expr_pool_free(&sketch.pool);
    gsl_rng_free(rng);
    return statements;
}
