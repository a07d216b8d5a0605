#include "scheme/ends.h"

#include "base/memory.h"

#include <math.h>

/* Where D vanishes with a field, a flux into the end needs an infinite slope. With the field at
 * this instead of 0, the slope is finite and D times it is the flux, for powers up to 7. */
static const double trace = 1e-40;

static bool holds_at_rest(const struct end_state *end, expr_id relation)
{
    const struct expr_pool *pool = &end->model->equation.pool;
    bool *zero = NEW(bool, relation + 1);
    for (expr_id id = 0; id <= relation; id++) {
        const struct expr_node *node = &pool->nodes[id];
        const bool a = expr_arity(node->op) > 0 && zero[node->operand[0]];
        const bool b = expr_arity(node->op) > 1 && zero[node->operand[1]];
        for (int n = 0; node->op == OP_SYMBOL && n < end->related_count; n++)
            zero[id] |= (int)node->value == symbol_slope(end->related[n]);
        zero[id] |= (node->op == OP_MULTIPLY && (a || b)) ||
                    ((node->op == OP_NEGATE || node->op == OP_DIVIDE) && a) ||
                    ((node->op == OP_ADD || node->op == OP_SUBTRACT) && a && b);
    }
    const bool holds = zero[relation];
    free(zero);
    return holds;
}

void end_state_init(struct end_state *end, const struct model *model, enum side side, enum isa isa)
{
    const struct equation *equation = &model->equation;
    const struct partials *partials = &model->derived.of_relations[side];
    expr_id values[LIMIT_FIELDS], *relations = NEW(expr_id, LIMIT_FIELDS + partials->count);
    *end = (struct end_state){.model = model, .side = side, .at_rest = true};
    end->input.scalar[SYMBOL_X] = side == SIDE_LEFT ? model->left : model->right;
    for (int k = 0; k < equation->field_count; k++) {
        const enum end_kind kind = equation->fields[k].ends[side].kind;
        end->place[k] = kind == END_RELATION ? end->related_count : -1;
        if (kind == END_VALUE) {
            values[end->given_count] = model->derived.fields[k].ends[side];
            end->given[end->given_count++] = k;
        } else if (kind == END_RELATION) {
            relations[end->related_count] = model->derived.fields[k].ends[side];
            end->related[end->related_count++] = k;
        }
    }
    for (int n = 0; n < end->related_count; n++)
        end->at_rest &= holds_at_rest(end, relations[n]);
    for (int n = 0; n < partials->count; n++)
        relations[end->related_count + n] = partials->items[n].id;
    const int count = end->related_count + partials->count;
    end->values = machine_new_for_all(
        &equation->pool, &(struct machine_plan){.roots = values, .root_count = end->given_count},
        isa);
    end->relations = machine_new_for_all(
        &equation->pool, &(struct machine_plan){.roots = relations, .root_count = count}, isa);
    end->results = NEW(double, LIMIT_FIELDS + count);
    free(relations);
}

void end_state_free(struct end_state *end)
{
    machine_free(end->values);
    machine_free(end->relations);
    free(end->results);
}

void end_state_bind(struct end_state *end, const struct theta *theta)
{
    machine_bind(end->values, theta->value);
    machine_bind(end->relations, theta->value);
}

void end_state_give_values(struct end_state *end, double t, double *u, int stride)
{
    if (end->given_count == 0)
        return;
    end->input.scalar[SYMBOL_T] = t;
    machine_values(end->values, &end->input, end->results);
    for (int n = 0; n < end->given_count; n++)
        u[end->given[n] * stride] = end->results[n];
}

/* The relations' derivatives by their slopes, and then one or more right-hand sides. */
struct augmented {
    double row[LIMIT_FIELDS][3 * LIMIT_FIELDS];
    int size, width;
};

static void start_matrix(struct end_state *end, struct augmented *matrix, int sides)
{
    const struct partials *partials = &end->model->derived.of_relations[end->side];
    machine_values(end->relations, &end->input, end->results);
    matrix->size = end->related_count;
    matrix->width = matrix->size + sides;
    for (int i = 0; i < matrix->size; i++)
        doubles_fill(matrix->row[i], 0, matrix->width);
    for (int n = 0; n < partials->count; n++) {
        const struct partial *partial = &partials->items[n];
        const int by = symbol_field(partial->by);
        if (partial->by == symbol_slope(by) && end->place[by] >= 0)
            matrix->row[end->place[partial->of]][end->place[by]] = end->results[matrix->size + n];
    }
}

/* Each relation is solved for its own field's slope. One that has lost it leaves that at 0. */
static void eliminate(struct augmented *matrix)
{
    for (int k = 0; k < matrix->size; k++) {
        const double pivot = matrix->row[k][k];
        for (int j = k; j < matrix->width; j++)
            matrix->row[k][j] =
                pivot != 0 && matrix->row[k][j] != 0 ? matrix->row[k][j] / pivot : 0;
        for (int i = 0; i < matrix->size; i++) {
            const double share = i == k ? 0 : matrix->row[i][k];
            for (int j = k; share != 0 && j < matrix->width; j++)
                matrix->row[i][j] -= share * matrix->row[k][j];
        }
    }
}

void end_state_find_slopes(struct end_state *end, double t, const double *u, struct near_end near)
{
    double *scalar = end->input.scalar;
    scalar[SYMBOL_T] = t;
    for (int k = 0; k < end->model->equation.field_count; k++) {
        const double *own = u + k * near.stride;
        const double rise = 4 * (own[near.inward] - own[0]) - (own[2 * near.inward] - own[0]);
        const bool related = end->place[k] >= 0;
        scalar[symbol_value(k)] = related && own[0] == 0 ? trace : own[0];
        scalar[symbol_slope(k)] = related ? 0 : near.inward * rise / (2 * near.h);
    }
    if (end->at_rest)
        return;
    struct augmented matrix;
    start_matrix(end, &matrix, 1);
    for (int i = 0; i < matrix.size; i++)
        matrix.row[i][matrix.size] = -end->results[i];
    eliminate(&matrix);
    for (int i = 0; i < matrix.size; i++)
        scalar[symbol_slope(end->related[i])] = matrix.row[i][matrix.size];
}

/* A slope that no relation gives is taken from two nodes here, to keep the Jacobian's band. */
void end_state_linearise(struct end_state *end, struct near_end near)
{
    const struct partials *partials = &end->model->derived.of_relations[end->side];
    const int fields = end->model->equation.field_count;
    for (int k = 0; k < fields; k++) {
        doubles_fill(end->by_own[k], 0, fields);
        doubles_fill(end->by_next[k], 0, fields);
        end->by_next[k][k] = end->place[k] < 0 ? near.inward / near.h : 0;
        end->by_own[k][k] = -end->by_next[k][k];
    }
    if (end->at_rest)
        return;
    struct augmented matrix;
    start_matrix(end, &matrix, 2 * fields);
    for (int n = 0; n < partials->count; n++) {
        const struct partial *partial = &partials->items[n];
        const int by = symbol_field(partial->by);
        double *sides = matrix.row[end->place[partial->of]] + matrix.size;
        const double value =
            isfinite(end->results[matrix.size + n]) ? end->results[matrix.size + n] : 0;
        const bool by_value = partial->by == symbol_value(by);
        sides[by] -= value * (by_value ? 1 : end->by_own[by][by]);
        sides[fields + by] -= by_value ? 0 : value * end->by_next[by][by];
    }
    eliminate(&matrix);
    for (int i = 0; i < matrix.size; i++) {
        doubles_copy(end->by_own[end->related[i]], matrix.row[i] + matrix.size, fields);
        doubles_copy(end->by_next[end->related[i]], matrix.row[i] + matrix.size + fields, fields);
    }
}
