/* Writes a sketch as statements, in random units. */
#include "known_sketch.h"
#include "support.h"

static const char field_names[SKETCH_FIELDS] = {'u', 'v', 'w', 'y'};

struct writer {
    struct text out;
    struct sketch *sketch;
    struct expr_pool *pool;
    const gsl_rng *rng;
    double left, length, time;
    double base[SKETCH_FIELDS], height[SKETCH_FIELDS];
};

static void choose_units(struct writer *w)
{
    const struct sketch *s = w->sketch;
    const bool plain = !one_of(w->rng, 3), alike = one_of(w->rng, 2);
    w->length = plain ? 1 : spread(w->rng, 1e-9, 1e6);
    w->time = plain ? 1 : spread(w->rng, 1e-9, 1e6);
    w->left = s->inner * w->length;
    if (!plain && s->geometry == GEOMETRY_SLAB && one_of(w->rng, 2))
        w->left = w->length * between(w->rng, -2, 2);
    for (int k = 0; k < s->field_count; k++) {
        w->height[k] = plain ? 1 : k && alike ? w->height[0] : spread(w->rng, 1e-9, 1e6);
        if (!plain && !s->from_zero && !one_of(w->rng, 3))
            w->base[k] = w->height[k] * spread(w->rng, 0.1, 300);
    }
}

static void add_variable(struct writer *w, const char *name, double origin, double unit)
{
    if (origin != 0)
        text_format(&w->out, "((%s - %.17g)/%.17g)", name, origin, unit);
    else if (unit != 1)
        text_format(&w->out, "(%s/%.17g)", name, unit);
    else
        text_add(&w->out, name);
}

static void add_symbol(struct writer *w, int symbol)
{
    if (symbol == SYMBOL_X) {
        add_variable(w, "x", w->left, w->length);
    } else if (symbol == SYMBOL_T) {
        add_variable(w, "t", 0, w->time);
    } else {
        const int k = (symbol - SYMBOL_U) / 2;
        if (symbol == symbol_value(k))
            add_variable(w, (char[]){field_names[k], 0}, w->base[k], w->height[k]);
        else
            add_variable(w, (char[]){field_names[k], '_', 'x', 0}, 0, w->height[k] / w->length);
    }
}

/* Unlike expr_print, this keeps every digit and never cuts a formula short. */
static void add_formula(struct writer *w, expr_id id)
{
    const struct expr_node node = w->pool->nodes[id];
    const char *name = expr_op_name(node.op);
    if (node.op == OP_NUMBER) {
        text_format(&w->out, node.value < 0 ? "(%s)" : "%s", number_exact(node.value).text);
    } else if (node.op == OP_SYMBOL) {
        add_symbol(w, (int)node.value);
    } else {
        const bool call = expr_name_length(name) > 0;
        text_format(&w->out, "%s(%s", call ? name : "", node.op == OP_NEGATE ? "-" : "");
        for (int i = 0; i < expr_arity(node.op); i++) {
            text_add(&w->out, !i ? "" : call ? ", " : name);
            add_formula(w, node.operand[i]);
        }
        text_add(&w->out, ")");
    }
}

static expr_id scaled(struct writer *w, double scale, expr_id id)
{
    return expr_binary(w->pool, OP_MULTIPLY, expr_number(w->pool, scale), id);
}

static bool is_number(struct writer *w, expr_id id, double value)
{
    return id == expr_number(w->pool, value);
}

static void add_term(struct writer *w, int k, double scale)
{
    const struct part *part = &w->sketch->parts[k];
    const bool slab = w->sketch->geometry == GEOMETRY_SLAB;
    if (part->flux == expr_symbol(w->pool, symbol_slope(k))) {
        add_formula(w, scaled(w, scale * w->length * w->length / w->height[k], part->weight));
        text_format(&w->out, slab ? "*%c_xx + " : "*laplacian(%c) + ", field_names[k]);
        return;
    }
    if (!is_number(w, part->weight, 1)) {
        add_formula(w, part->weight);
        text_add(&w->out, "*");
    }
    text_add(&w->out, slab ? "(" : "div(");
    add_formula(w, scaled(w, scale * w->length, part->flux));
    text_add(&w->out, slab ? ")_x + " : ") + ");
}

static void add_state(struct writer *w, const char *start, int k, expr_id id)
{
    text_format(&w->out, "%s %c = ", start, field_names[k]);
    add_formula(w, expr_binary(w->pool, OP_ADD, expr_number(w->pool, w->base[k]),
                               scaled(w, w->height[k], id)));
    text_add(&w->out, "\n");
}

static void add_equation(struct writer *w, int k)
{
    const struct part *part = &w->sketch->parts[k];
    double scale = w->height[k] / w->time;
    if (!is_number(w, part->factor, 1)) {
        const double capacity = w->time == 1 ? 1 : spread(w->rng, 1e-6, 1e7);
        add_formula(w, scaled(w, capacity, part->factor));
        text_add(&w->out, "*");
        scale *= capacity;
    }
    text_format(&w->out, "%c_t = ", field_names[k]);
    if (!is_number(w, part->flux, 0))
        add_term(w, k, scale);
    add_formula(w, scaled(w, scale, part->source));
    text_add(&w->out, "\n");
}

static expr_id at_end(struct writer *w, expr_id id, int side)
{
    return expr_substitute(w->pool, id, SYMBOL_X, expr_number(w->pool, side));
}

/* The slope or the flux, perhaps with a loss to the outside, has the solution's value. */
static void add_relation(struct writer *w, const char *start, int k, int side)
{
    static const char *const losses[] = {"0", "U", "atan(U)", "U + V/2"};
    struct sketch *s = w->sketch;
    const expr_id flux = s->parts[k].flux;
    const symbol_set others = SYMBOL_SLOPES & ~SYMBOL_BIT(symbol_slope(k));
    const bool by_flux = one_of(w->rng, 2) && !(w->pool->nodes[flux].uses & others) &&
                         expr_degree(w->pool, flux, symbol_slope(k)) == 1;
    s->current = k;
    const expr_id outflow = by_flux ? flux : sketch_formula(s, "P");
    const double rate = spread(w->rng, 0.1, 30) * (by_flux ? s->diffusion : 1);
    const expr_id loss =
        scaled(w, side ? -rate : rate, sketch_formula(s, losses[one_of(w->rng, COUNT_OF(losses))]));
    const expr_id rest = sketch_on_solution(s, expr_binary(w->pool, OP_SUBTRACT, outflow, loss));
    const double scale = w->time == 1 ? 1 : either_sign(w->rng, spread(w->rng, 1e-6, 1e6));
    text_format(&w->out, "%s ", start);
    add_formula(w, scaled(w, scale, at_end(w, outflow, side)));
    text_add(&w->out, " = ");
    add_formula(w, scaled(w, scale, at_end(w, expr_binary(w->pool, OP_ADD, loss, rest), side)));
    text_add(&w->out, "\n");
}

static void add_end(struct writer *w, int side)
{
    const struct sketch *s = w->sketch;
    const char *start = side ? "right:" : "left:";
    if (!side && sketch_has_centre(s)) {
        text_add(&w->out, one_of(w->rng, 3) ? "" : "left: no flux\n");
        return;
    }
    if (s->closed && one_of(w->rng, 4)) {
        text_format(&w->out, "%s no flux\n", start);
        return;
    }
    for (int k = 0; k < s->field_count; k++) {
        if (is_number(w, s->parts[k].flux, 0))
            continue;
        if (s->values_only || !one_of(w->rng, 3))
            add_state(w, start, k, at_end(w, s->parts[k].solution, side));
        else
            add_relation(w, start, k, side);
    }
}

/* Roughly the fastest rate of decay on a mesh, which sets the steps of an explicit solve. */
static double stiffness(struct writer *w, int cells)
{
    struct sketch *s = w->sketch;
    double fastest = 0;
    for (int k = 0; k < s->field_count; k++) {
        const struct part *part = &s->parts[k];
        s->letters[0] = expr_derive(w->pool, part->flux, symbol_slope(k));
        s->letters[1] = part->weight;
        s->letters[2] = expr_derive(w->pool, part->source, symbol_value(k));
        s->letters[3] = part->factor;
        const expr_id diffusion = sketch_on_solution(s, sketch_formula(s, "a*b/d"));
        const expr_id reaction = sketch_on_solution(s, sketch_formula(s, "abs(c)/d"));
        for (int j = 0; j <= s->jump_count; j++) {
            const double from = j ? s->jumps[j - 1] : 0, to = j < s->jump_count ? s->jumps[j] : 1;
            const double h = fmin(1.0 / cells, (to - from) / 4);
            for (int i = 0; i < 4; i++) {
                const double x = from + (to - from) * (i + 0.1) / 3.2;
                fastest = fmax(fastest, sketch_value(s, diffusion, x, 0) / (h * h) +
                                            sketch_value(s, reaction, x, 0));
            }
        }
    }
    return fastest;
}

static void add_design(struct writer *w)
{
    const struct sketch *s = w->sketch;
    const int cells = 2 * (int)(spread(w->rng, fmax(8, 2 * s->fewest_cells), 320) / 2);
    const bool cheap = stiffness(w, cells) * s->end * cells * s->field_count < 1e6;
    const char *stepper = one_of(w->rng, 2) ? "implicit" : cheap ? "cash-karp" : "auto";
    text_format(&w->out, "domain = %.17g, %.17g\nh = %.17g\nstepper = %s\nrule = %s\n", w->left,
                w->left + w->length, w->length / cells * (1 + 1e-9), stepper,
                one_of(w->rng, 4) ? "sharp" : "paper");
    add_observations(&w->out, w->rng, s->end, w->time, false, w->left, w->length);
}

char *sketch_write(struct sketch *s, const char *title)
{
    static const char *const geometries[] = {"", "geometry = cylinder\n", "geometry = sphere\n"};
    struct writer w = {.sketch = s, .pool = &s->pool, .rng = s->rng};
    choose_units(&w);
    text_format(&w.out, "title = %s\n%s%s", title, s->rough ? "" : KNOWN_SMOOTH,
                geometries[s->geometry]);
    for (int k = 0; k < s->field_count; k++)
        add_equation(&w, k);
    for (int k = 0; k < s->field_count; k++) {
        add_state(&w, "exact", k, s->parts[k].solution);
        add_state(&w, "initial", k, s->parts[k].initial);
    }
    for (int side = 0; side < 2 && !s->periodic; side++)
        add_end(&w, side);
    text_add(&w.out, s->periodic ? "ends = periodic\n" : "");
    add_design(&w);
    return text_take(&w.out);
}
