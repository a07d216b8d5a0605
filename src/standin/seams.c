#include "standin/seams.h"

#include "base/memory.h"
#include "expr/interval.h"
#include "expr/sharp.h"

/* Of a part's largest value: less than any surrogate's tolerance. */
static const double negligible = 1e-10;
/* A spike is hidden if its enclosure is this many times what a cell's corners show. */
static const double hidden_factor = 3;

struct search {
    const struct model *model;
    const struct chebyshev_grid *grid;
    enum seam kind;
    struct encloser *part;
    unsigned dimensions; /* that it uses */
    double floor;
    struct enclosure variables[SYMBOL_PARAMETER], parameters[PARAMETER_SLOTS];
};

/* The grid's nodes from `first` to `last` in each dimension. */
struct block {
    int first[CHEBYSHEV_DIMENSIONS], last[CHEBYSHEV_DIMENSIONS];
};

static struct enclosure enclose(struct search *search, const struct block *block)
{
    const struct chebyshev_grid *grid = search->grid;
    for (int k = 0; k < grid->dimension && k < CHEBYSHEV_DIMENSIONS; k++) {
        struct enclosure *range = &search->parameters[search->model->unknowns[k]];
        *range = enclosure_between(chebyshev_coordinate(grid, k, block->first[k]),
                                   chebyshev_coordinate(grid, k, block->last[k]));
        /* The middle cells are the widest. */
        range->swing =
            real_min(range->swing, M_PI_2 * (grid->high[k] - grid->low[k]) / (grid->nodes[k] - 1));
    }
    encloser_bind_ranges(search->part, search->parameters);
    return encloser_run(search->part, search->variables);
}

static struct block corner_of(const struct block *block, int corner)
{
    struct block node;
    for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++)
        node.first[k] = node.last[k] = corner >> k & 1 ? block->last[k] : block->first[k];
    return node;
}

static double corner_spread(struct search *search, const struct block *cell)
{
    double low = INFINITY, high = -INFINITY;
    for (int corner = 0; corner < 1 << search->grid->dimension; corner++) {
        const struct block node = corner_of(cell, corner);
        const double value = enclose(search, &node).low;
        low = real_min(low, value);
        high = real_max(high, value);
    }
    return high - low;
}

static bool is_rough(const struct search *search, struct enclosure value)
{
    return value.rough > search->floor && (search->kind == SEAM_SPIKE || value.switches);
}

static bool found_in_block(struct search *search, struct block block)
{
    const struct enclosure value = enclose(search, &block);
    if (!is_rough(search, value))
        return false;
    for (int k = 0; k < CHEBYSHEV_DIMENSIONS; k++)
        if (search->dimensions >> k & 1 && block.last[k] - block.first[k] > 1) {
            struct block upper = block;
            upper.first[k] = block.last[k] = (block.first[k] + block.last[k]) / 2;
            return found_in_block(search, block) || found_in_block(search, upper);
        }
    return value.switches || enclosure_width(value) > hidden_factor * corner_spread(search, &block);
}

static struct block whole_grid(const struct chebyshev_grid *grid)
{
    return (struct block){.last = {grid->nodes[0] - 1, grid->nodes[1] - 1, grid->nodes[2] - 1}};
}

static bool found_at_points(struct search *search, int first, int last)
{
    const struct observations *observations = &search->model->observations;
    const struct block whole = whole_grid(search->grid);
    struct enclosure *x = &search->variables[SYMBOL_X];
    *x = enclosure_at(observations->x[first]);
    for (int i = first; i <= last; i++)
        *x = enclosure_over(real_min(x->low, observations->x[i]),
                            real_max(x->high, observations->x[i]), 0);
    search->variables[SYMBOL_T] =
        enclosure_over(observations->times[observations_time_of(observations, first)],
                       observations->times[observations_time_of(observations, last)], 0);
    if (first == last)
        return found_in_block(search, whole);
    const int middle = (first + last) / 2;
    return is_rough(search, enclose(search, &whole)) &&
           (found_at_points(search, first, middle) || found_at_points(search, middle + 1, last));
}

/* A jump that stays inside the domain takes a node of the mesh along, and the solution follows
 * smoothly. Only the start itself, if it is observed, jumps as it passes. */
static bool moves_a_break(struct search *search, expr_id id)
{
    const struct model *model = search->model;
    const struct expr_node *node = &model->equation.pool.nodes[id];
    if (!expr_is_jump(node->op) || (node->uses & SYMBOL_VARIABLES) != SYMBOL_BIT(SYMBOL_X) ||
        model->observations.times[0] == 0)
        return false;
    const struct block whole = whole_grid(search->grid);
    for (int corner = 0; corner < 1 << search->grid->dimension; corner++) {
        const struct block at = corner_of(&whole, corner);
        if (enclosure_width(enclose(search, &at)) == 0)
            return false;
    }
    return true;
}

static unsigned search_part(struct search *search, expr_id id)
{
    const struct model *model = search->model;
    const struct expr_pool *pool = &model->equation.pool;
    const struct block whole = whole_grid(search->grid);
    search->part = encloser_new(pool, id);
    search->dimensions = 0;
    for (int k = 0; k < search->grid->dimension; k++)
        search->dimensions |= (unsigned)expr_uses(pool, id, SYMBOL_PARAMETER + model->unknowns[k])
                              << k;
    search->variables[SYMBOL_X] = enclosure_over(model->left, model->right, 0);
    search->variables[SYMBOL_T] = enclosure_over(0, model_end_time(model), 0);
    const double largest = enclosure_largest(enclose(search, &whole));
    search->floor = isfinite(largest) ? negligible * largest : 0;
    const bool found = pool->nodes[id].uses & SYMBOL_VARIABLES
                           ? !moves_a_break(search, id) &&
                                 found_at_points(search, 0, model->observations.point_count - 1)
                           : found_in_block(search, whole);
    encloser_free(search->part);
    return found ? search->dimensions : 0;
}

static int list_formulas(const struct model *model, expr_id *roots)
{
    const struct equation *equation = &model->equation;
    const struct measures *measures = &model->measures[BASIS_MESH];
    int count = 0;
    for (int n = 0; n < measures->count; n++)
        roots[count++] = measures->formulas[n];
    for (const struct expr_reduction *reduction = measures->reductions;
         reduction < measures->reductions + measures->reduction_count; reduction++) {
        const expr_id parts[] = {reduction->of, reduction->from, reduction->to};
        for (int i = 0; i < COUNT_OF(parts) && parts[i] != EXPR_NONE; i++)
            roots[count++] = parts[i];
    }
    for (const struct field *field = equation->fields;
         field < equation->fields + equation->field_count; field++) {
        roots[count++] = field->right;
        roots[count++] = field->factor;
        if (field->initial != EXPR_NONE)
            roots[count++] = field->initial;
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
            if (field->ends[side].kind != END_NONE)
                roots[count++] = field->ends[side].formula;
    }
    for (int j = 0; j < equation->term_count; j++)
        roots[count++] = equation->terms[j].flux;
    return count;
}

unsigned seams_find(const struct model *model, const struct chebyshev_grid *grid, enum seam kind)
{
    const struct equation *equation = &model->equation;
    expr_id roots[5 * LIMIT_FIELDS + LIMIT_TERMS + LIMIT_MEASURES + 3 * LIMIT_REDUCTIONS];
    const int root_count = list_formulas(model, roots);
    struct search search = {.model = model, .grid = grid, .kind = kind};
    symbol_set unknowns = 0;
    for (int i = 0; i < model->parameter_count; i++)
        search.parameters[i] = enclosure_at(model->theta.value[i]);
    for (int k = 0; k < grid->dimension; k++)
        unknowns |= SYMBOL_BIT(SYMBOL_PARAMETER + model->unknowns[k]);
    unsigned found = 0;
    for (int i = 0; i < root_count && !found; i++) {
        const struct expr_parts parts = expr_sharp_parts(
            &equation->pool, roots[i], unknowns, SYMBOL_BIT(SYMBOL_X) | SYMBOL_BIT(SYMBOL_T), 0);
        for (int n = 0; n < parts.count && !found; n++)
            found = search_part(&search, parts.ids[n]);
        free(parts.ids);
    }
    return found;
}
