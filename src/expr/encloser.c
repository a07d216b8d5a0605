/* Runs an expression in interval arithmetic. Declared in expr/interval.h. */
#include "base/memory.h"
#include "expr/interval.h"

struct operation {
    enum expr_op op;
    int symbol;
    const struct enclosure *operand[3];
    const struct profile *profile;
};

/* The operations that use parameters alone come first, and run once per binding. */
struct encloser {
    struct operation *operations;
    struct enclosure *values; /* one per operation */
    int count, bound_count;
};

static void append(struct encloser *self, const struct expr_pool *pool,
                   const struct expr_node *node, const int *place_of)
{
    struct operation *operation = &self->operations[self->count];
    *operation = (struct operation){
        node->op, node->op == OP_SYMBOL ? (int)node->value : 0, {0}, expr_node_profile(pool, node)};
    for (int i = 0; i < expr_arity(node->op); i++)
        operation->operand[i] = &self->values[place_of[node->operand[i]]];
    self->values[self->count++] = enclosure_at(node->value);
}

struct encloser *encloser_new(const struct expr_pool *pool, expr_id root)
{
    bool *reached = expr_reachable(pool, &root, 1);
    int *place_of = NEW(int, root + 1);
    int count = 0;
    for (expr_id id = 0; id <= root; id++)
        count += reached[id];
    struct encloser *self = NEW(struct encloser, 1);
    self->operations = NEW(struct operation, count);
    self->values = NEW(struct enclosure, count);
    for (int varying = 0; varying < 2; varying++) {
        self->bound_count = self->count;
        for (expr_id id = 0; id <= root; id++)
            if (reached[id] && ((pool->nodes[id].uses & SYMBOL_VARIABLES) != 0) == varying) {
                place_of[id] = self->count;
                append(self, pool, &pool->nodes[id], place_of);
            }
    }
    free(place_of);
    free(reached);
    return self;
}

void encloser_free(struct encloser *encloser)
{
    if (!encloser)
        return;
    free(encloser->operations);
    free(encloser->values);
    free(encloser);
}

static void apply(const struct encloser *self, int index)
{
    const struct operation *operation = &self->operations[index];
    self->values[index] =
        operation->profile
            ? enclosure_of_profile(operation->op, operation->profile, *operation->operand[1])
            : enclosure_apply(operation->op, operation->operand[0], operation->operand[1],
                              operation->operand[2]);
}

void encloser_bind(struct encloser *encloser, const double *parameters)
{
    for (int i = 0; i < encloser->bound_count; i++) {
        const struct operation *operation = &encloser->operations[i];
        double of[3] = {0};
        for (int j = 0; j < 3 && operation->operand[j]; j++)
            of[j] = operation->operand[j]->low;
        if (operation->op == OP_SYMBOL)
            encloser->values[i] = enclosure_at(parameters[operation->symbol - SYMBOL_PARAMETER]);
        else if (operation->op != OP_NUMBER)
            encloser->values[i] = enclosure_at(expr_apply(operation->op, of[0], of[1], of[2]));
    }
}

void encloser_bind_ranges(struct encloser *encloser, const struct enclosure *parameters)
{
    for (int i = 0; i < encloser->bound_count; i++) {
        const struct operation *operation = &encloser->operations[i];
        if (operation->op == OP_SYMBOL)
            encloser->values[i] = parameters[operation->symbol - SYMBOL_PARAMETER];
        else if (operation->op != OP_NUMBER)
            apply(encloser, i);
    }
}

struct enclosure encloser_run(struct encloser *encloser, const struct enclosure *variables)
{
    for (int i = encloser->bound_count; i < encloser->count; i++)
        if (encloser->operations[i].op == OP_SYMBOL)
            encloser->values[i] = variables[encloser->operations[i].symbol];
        else
            apply(encloser, i);
    return encloser->values[encloser->count - 1];
}
