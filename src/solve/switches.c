#include "solve/switches.h"

#include "base/memory.h"
#include "expr/machine.h"

enum { SCAN = 2048, MOST_TIMES = 4096, MOST_CONDITIONS = 256 };

/* A switch flips where its two sides cross. */
struct condition {
    struct machine *side[2]; /* the second is NULL for zero */
    double x;
};

struct switches {
    struct condition conditions[MOST_CONDITIONS];
    int condition_count;
    double *times;
    int count;
    double *scan, *sides[2], *probe, *probe_sides[2];
    double *block, *probe_block;
};

static void collect(struct switches *switches, const struct expr_pool *pool, expr_id root,
                    symbol_set allowed, double x, enum isa isa)
{
    bool *reached = expr_reachable(pool, &root, 1);
    for (expr_id id = 0; id <= root && switches->condition_count < MOST_CONDITIONS; id++) {
        const struct expr_node *node = &pool->nodes[id];
        if (!reached[id] || !expr_is_switch(node->op) || !expr_uses(pool, id, SYMBOL_T) ||
            node->uses & SYMBOL_VARIABLES & ~allowed)
            continue;
        struct condition *condition = &switches->conditions[switches->condition_count++];
        condition->x = x;
        for (int i = 0; i < expr_arity(node->op); i++)
            condition->side[i] = machine_new(pool, node->operand[i], SYMBOL_BIT(SYMBOL_T), isa);
    }
    free(reached);
}

struct switches *switches_new(const struct model *model, enum isa isa)
{
    const struct equation *equation = &model->equation;
    const symbol_set at_end = SYMBOL_BIT(SYMBOL_T) | SYMBOL_BIT(SYMBOL_X);
    struct switches *switches = NEW(struct switches, 1);
    collect(switches, &equation->pool, equation->reaction, SYMBOL_BIT(SYMBOL_T), 0, isa);
    collect(switches, &equation->pool, equation->ends[SIDE_LEFT].value, at_end, model->left, isa);
    collect(switches, &equation->pool, equation->ends[SIDE_RIGHT].value, at_end, model->right, isa);
    const bool any = switches->condition_count > 0;
    switches->times = NEW(double, any ? MOST_TIMES + 1 : 1);
    switches->block = vector_block(
        any ? SCAN + 1 : 0,
        (double **const[]){&switches->scan, &switches->sides[0], &switches->sides[1]}, 3);
    switches->probe_block = vector_block(
        1,
        (double **const[]){&switches->probe, &switches->probe_sides[0], &switches->probe_sides[1]},
        3);
    return switches;
}

void switches_free(struct switches *switches)
{
    for (int i = 0; i < switches->condition_count; i++) {
        machine_free(switches->conditions[i].side[0]);
        machine_free(switches->conditions[i].side[1]);
    }
    free(switches->times);
    vector_free(switches->block);
    vector_free(switches->probe_block);
    free(switches);
}

static void evaluate(const struct condition *condition, const double *times, int count,
                     double *const *sides)
{
    const struct machine_input input = {.array = {[SYMBOL_T] = times},
                                        .scalar = {[SYMBOL_X] = condition->x}};
    for (int i = 0; i < 2; i++)
        if (condition->side[i])
            machine_run(condition->side[i], &input, count, sides[i]);
        else
            doubles_fill(sides[i], 0, count);
}

static double bisect(const struct switches *switches, const struct condition *condition, double low,
                     double high, bool below_at_low)
{
    for (int turn = 0; turn < 60; turn++) {
        const double middle = switches->probe[0] = (low + high) / 2;
        evaluate(condition, switches->probe, 1, switches->probe_sides);
        if ((switches->probe_sides[0][0] < switches->probe_sides[1][0]) == below_at_low)
            low = middle;
        else
            high = middle;
    }
    return high;
}

static void find_crossings(struct switches *switches, const struct condition *condition,
                           const struct theta *theta)
{
    for (int i = 0; i < 2 && condition->side[i]; i++)
        machine_bind(condition->side[i], theta->value);
    evaluate(condition, switches->scan, SCAN + 1, switches->sides);
    const double *a = switches->sides[0], *b = switches->sides[1];
    for (int i = 0; i < SCAN && switches->count < MOST_TIMES; i++)
        if ((a[i] < b[i]) != (a[i + 1] < b[i + 1]))
            switches->times[switches->count++] =
                bisect(switches, condition, switches->scan[i], switches->scan[i + 1], a[i] < b[i]);
}

const double *switches_locate(struct switches *switches, const struct theta *theta, double end)
{
    switches->count = 0;
    for (int i = 0; switches->condition_count && i <= SCAN; i++)
        switches->scan[i] = end * i / SCAN;
    for (int i = 0; i < switches->condition_count; i++)
        find_crossings(switches, &switches->conditions[i], theta);
    doubles_sort(switches->times, switches->count);
    int kept = 0;
    const double apart = 1e-11 * end;
    for (int i = 0; i < switches->count; i++) {
        const double time = switches->times[i];
        if (time > (kept ? switches->times[kept - 1] : 0) + apart && time < end - apart)
            switches->times[kept++] = time;
    }
    switches->times[kept] = end;
    return switches->times;
}
