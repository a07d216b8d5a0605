/* Each field's exact solution, initial value and conditions at the ends. */
#include "language/builder.h"
#include "language/terms.h"
#include "problem/head.h"

/* One end of one field. */
struct site {
    struct builder *builder;
    struct equation *equation;
    int k;
    enum side side;
    const struct statement *statement; /* NULL if there is none */
};

static const char *side_name(enum side side)
{
    return side == SIDE_LEFT ? "left" : "right";
}

static bool read_start(struct builder *builder, int k)
{
    struct equation *equation = &builder->model->equation;
    struct field *field = &equation->fields[k];
    const struct statement *exact = builder->stated[k].exact, *initial = builder->stated[k].initial;
    struct formula_rules rules = {.variables = PLACE_AND_TIME};
    field->exact = exact ? formula_read(builder, exact, exact->value, rules) : EXPR_NONE;
    if (exact && field->exact == EXPR_NONE)
        return false;
    field->initial = initial ? EXPR_NONE : field->exact;
    if (initial && string_is(initial->value, "data"))
        return true;
    if (!initial && !exact) {
        const bool named = equation->field_count > 1;
        return error_set(&builder->error->error,
                         "%s has no initial condition and no exact solution to take it from; add "
                         "one, as in initial%s%s = sin(pi*x)",
                         named ? field->name : "the problem", named ? " " : "",
                         named ? field->name : "");
    }
    rules.exact = field;
    if (initial)
        field->initial = formula_read(builder, initial, initial->value, rules);
    return field->initial != EXPR_NONE;
}

static bool solve_for_value(const struct site *site, expr_id left, expr_id right, struct end *end)
{
    struct expr_pool *pool = &site->equation->pool;
    const int value = symbol_value(site->k);
    const char *name = site->equation->fields[site->k].name;
    const expr_id relation = expr_binary(pool, OP_SUBTRACT, left, right);
    const expr_id factor = expr_derive(pool, relation, value), zero = expr_number(pool, 0);
    const expr_id rest = expr_at_zero(pool, relation, value);
    if (expr_degree(pool, relation, value) != 1 || factor == zero ||
        pool->nodes[relation].uses & SYMBOL_STATE & ~SYMBOL_BIT(value))
        return BUILDER_FAIL(site->builder, site->statement, site->statement->value,
                            "this relation cannot be used here; a value %s = ... may use x, t, "
                            "numbers and parameters, and a condition on %s_x may use the fields",
                            name, name);
    const bool solved = left == expr_symbol(pool, value) && !expr_uses(pool, right, value);
    *end = (struct end){
        END_VALUE,
        solved ? right : expr_binary(pool, OP_DIVIDE, expr_unary(pool, OP_NEGATE, rest), factor)};
    return true;
}

static bool is_linear_in_slopes(struct equation *equation, expr_id relation)
{
    struct expr_pool *pool = &equation->pool;
    for (int k = 0; k < equation->field_count; k++) {
        const expr_id factor = expr_derive(pool, relation, symbol_slope(k));
        if (expr_degree(pool, relation, symbol_slope(k)) > 1 ||
            pool->nodes[factor].uses & SYMBOL_SLOPES)
            return false;
    }
    return true;
}

static bool says_exact(const struct statement *statement)
{
    const char *equals = head_find_equals(statement->value);
    return equals && string_is(string_skip_blanks(equals + 1), "exact");
}

static bool read_relation(const struct site *site, struct end *end)
{
    struct builder *builder = site->builder;
    struct expr_pool *pool = &site->equation->pool;
    const struct statement *statement = site->statement;
    const struct field *field = &site->equation->fields[site->k];
    const char *equals = head_find_equals(statement->value), *name = field->name;
    if (!equals)
        return BUILDER_FAIL(builder, statement, statement->value,
                            "a boundary gives %s = ..., a relation such as %s_x = -2*(%s - 1), or "
                            "no flux",
                            name, name, name);
    const struct formula_rules rules = {.variables = ANY_VARIABLE, .exact = field};
    expr_id left = formula_read_left(builder, statement, statement->value, equals, rules);
    expr_id right = left == EXPR_NONE ? left : formula_read(builder, statement, equals + 1, rules);
    if (right == EXPR_NONE)
        return false;
    left = terms_expand(site->equation, left);
    right = terms_expand(site->equation, right);
    if (left == expr_symbol(pool, symbol_slope(site->k)) && says_exact(statement))
        right = expr_derive(pool, right, SYMBOL_X);
    *end = (struct end){END_RELATION, expr_binary(pool, OP_SUBTRACT, left, right)};
    const symbol_set uses = pool->nodes[end->formula].uses;
    if (!(uses & (SYMBOL_SLOPES | SYMBOL_TERMS)))
        return solve_for_value(site, left, right, end);
    return (uses & SYMBOL_BIT(symbol_slope(site->k)) && !(uses & SYMBOL_TERMS) &&
            is_linear_in_slopes(site->equation, end->formula)) ||
           BUILDER_FAIL(builder, statement, statement->value,
                        "a condition must be linear in %s_x, with no higher derivative; solve it "
                        "for %s_x, as in %s_x = -2*(%s - 1)",
                        name, name, name, name);
}

static struct end no_flux(const struct site *site)
{
    const char *name = site->equation->fields[site->k].name;
    const expr_id rest = terms_rest(site->equation, site->k);
    if (site->equation->pool.nodes[rest].uses & SYMBOL_SLOPES)
        notes_add(&site->builder->model->warnings,
                  "no flux leaves out the drift term outside ( )_x, which can still carry %s "
                  "through the end; to stop it, write it inside, as in (D*%s_x - v*%s)_x",
                  name, name, name);
    return (struct end){END_RELATION, terms_flux(site->equation, site->k)};
}

static bool is_symmetric(const struct site *site, const struct end *end)
{
    struct expr_pool *pool = &site->equation->pool;
    expr_id rest = end->formula;
    for (int k = 0; k < site->equation->field_count; k++)
        rest = expr_at_zero(pool, rest, symbol_slope(k));
    const struct expr_node *left_over = &pool->nodes[rest];
    return end->kind == END_RELATION &&
           (says_exact(site->statement) || (left_over->op == OP_NUMBER && left_over->value == 0));
}

/* A condition where none belongs is a mistake, unless it is left from an earlier problem. */
static bool refuse(const struct site *site, bool may_be_ahead, const char *why)
{
    const struct statement *statement = site->statement;
    if (!claims_is_stale(site->builder, statement) &&
        !(may_be_ahead && statement->source == SOURCE_PROMPT))
        return BUILDER_FAIL(site->builder, statement, statement->value, "%s; remove this condition",
                            why);
    claims_set_aside(site->builder, statement, why);
    return true;
}

static bool read_centre(const struct site *site, struct end *end)
{
    struct end stated = {END_NONE, EXPR_NONE};
    *end = (struct end){END_RELATION, expr_symbol(&site->equation->pool, symbol_slope(site->k))};
    if (!site->statement || claims_is_no_flux(site->statement))
        return true;
    return read_relation(site, &stated) &&
           (is_symmetric(site, &stated) ||
            refuse(site, false, "x = 0 is the centre, where every slope is zero by symmetry"));
}

static bool read_end(const struct site *site, struct end *end)
{
    const struct equation *equation = site->equation;
    const struct field *field = &equation->fields[site->k];
    const struct statement *statement = site->statement;
    *end = (struct end){END_NONE, EXPR_NONE};
    if (equation->periodic)
        return !statement || refuse(site, true, "the ends are periodic");
    if (!field->diffuses)
        return !statement || claims_is_no_flux(statement) ||
               refuse(site, true, "a field without diffusion takes no end conditions");
    if (equation->geometry != GEOMETRY_SLAB && site->side == SIDE_LEFT &&
        site->builder->model->left <= 0)
        return read_centre(site, end);
    if (statement && !claims_is_no_flux(statement))
        return read_relation(site, end);
    *end = statement ? no_flux(site) : (struct end){END_VALUE, field->exact};
    return end->formula != EXPR_NONE ||
           error_set(&site->builder->error->error,
                     "%s has no %s boundary condition and no exact solution to take it from; add "
                     "one, as in %s: %s = 0 or %s: no flux",
                     equation->field_count > 1 ? field->name : "the problem", side_name(site->side),
                     side_name(site->side), field->name, side_name(site->side));
}

bool conditions_build(struct builder *builder)
{
    struct equation *equation = &builder->model->equation;
    for (int k = 0; k < equation->field_count; k++) {
        if (!read_start(builder, k))
            return false;
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
            const struct site site = {builder, equation, k, side, builder->stated[k].ends[side]};
            if (!read_end(&site, &equation->fields[k].ends[side]))
                return false;
        }
    }
    return true;
}
