#include "scheme/breaks.h"

#include "base/memory.h"
#include "scheme/partition.h"

#include <float.h>

/* Each piece is also solved with a quarter of its cells, and interpolated through six nodes. */
enum { CELL_MULTIPLE = 4, FEWEST_CELLS = 8 };
/* Locating a switch to the last digit takes some sixty pieces. */
enum { PIECES_PER_BREAK = 64 };

struct condition {
    struct probe probe;
    struct encloser *encloser;
};

struct breaks {
    const struct model *model;
    struct condition *conditions;
    int condition_count;
    symbol_set uses;
    struct partition partition;
    struct cuts explored, now, even;
    struct theta theta; /* of `now` */
};

static struct enclosure enclose(struct probe *probe, double from, double to)
{
    const struct enclosure variables[SYMBOL_PARAMETER] = {[SYMBOL_X] = enclosure_between(from, to)};
    return encloser_run(((struct condition *)probe)->encloser, variables);
}

/* The paper's class keeps its even mesh at a kink, which costs it no order. */
static void collect(struct breaks *self, const expr_id *roots, int count, symbol_set ignored)
{
    const struct expr_pool *pool = &self->model->equation.pool;
    bool *reached = expr_reachable(pool, roots, count);
    for (expr_id id = 0; id < pool->count; id++) {
        const struct expr_node *node = &pool->nodes[id];
        const bool breaks = expr_is_jump(node->op) ||
                            (expr_is_switch(node->op) && !self->model->semilinear.applies);
        if (!reached[id] || !breaks ||
            (node->uses & SYMBOL_VARIABLES & ~ignored) != SYMBOL_BIT(SYMBOL_X))
            continue;
        self->conditions = RESIZE(struct condition, self->conditions, self->condition_count + 1);
        self->conditions[self->condition_count++] =
            (struct condition){{enclose}, encloser_new(pool, id)};
        self->uses |= node->uses;
    }
    free(reached);
}

/* Inserts a place unless it is within rounding of another; false if there is no room. */
static bool insert(struct cuts *cuts, double x, double apart)
{
    int at = cuts->count;
    while (at > 0 && cuts->x[at - 1] > x)
        at--;
    if (at == 0 || x - cuts->x[at - 1] < apart || cuts->x[at] - x < apart)
        return true;
    if (cuts->count == MOST_PIECES)
        return false;
    for (int i = ++cuts->count; i > at; i--)
        cuts->x[i] = cuts->x[i - 1];
    cuts->x[at] = x;
    return true;
}

/* With too many places the mesh stays even, and the estimate counts what that misses. */
static void locate(struct breaks *self, const struct theta *theta, struct cuts *cuts)
{
    const struct model *model = self->model;
    const struct partition *partition = &self->partition;
    const struct partition_goal goal = {.from = model->left,
                                        .to = model->right,
                                        .tolerance = INFINITY,
                                        .most_pieces = MOST_PIECES * PIECES_PER_BREAK,
                                        .locate_switches = true};
    const double apart = 256 * DBL_EPSILON * real_max(fabs(model->left), fabs(model->right));
    bool room = true;
    cuts->count = 1;
    cuts->x[0] = model->left;
    cuts->x[1] = model->right;
    for (int n = 0; n < self->condition_count && room; n++) {
        encloser_bind(self->conditions[n].encloser, theta->value);
        partition_make(&self->partition, &self->conditions[n].probe, &goal);
        for (int i = 0; i < partition->count && room; i++)
            if (partition->pieces[i].value.switches)
                room = piece_is_least(&partition->pieces[i], &goal) &&
                       insert(cuts, partition->pieces[i].to, apart);
    }
    cuts->count = room ? cuts->count : 1;
    cuts->x[cuts->count] = model->right;
}

struct breaks *breaks_new(const struct model *model)
{
    const struct equation *equation = &model->equation;
    struct breaks *self = NEW(struct breaks, 1);
    expr_id roots[LIMIT_FIELDS + LIMIT_TERMS];
    int count = 0;
    self->model = model;
    for (int k = 0; k < equation->field_count; k++)
        if (equation->fields[k].initial != EXPR_NONE)
            roots[count++] = equation->fields[k].initial;
    collect(self, roots, count, SYMBOL_BIT(SYMBOL_T));
    for (count = 0; count < equation->field_count; count++)
        roots[count] = model->derived.fields[count].rate;
    for (int j = 0; j < equation->term_count; j++)
        roots[count++] = model->derived.fluxes[j];
    collect(self, roots, count, 0);
    locate(self, &model->theta, &self->explored);
    self->now = self->explored;
    self->theta = model->theta;
    return self;
}

void breaks_free(struct breaks *breaks)
{
    for (int n = 0; n < breaks->condition_count; n++)
        encloser_free(breaks->conditions[n].encloser);
    partition_free(&breaks->partition);
    free(breaks->conditions);
    free(breaks);
}

/* A piece thinner than a cell would cost Cash-Karp over 64 times the steps. If that stepper is
 * demanded, the paper's form keeps its own mesh, and the estimate counts what that misses. */
static bool keeps_even_mesh(const struct model *model, const double *x, int count, double h)
{
    bool thin = false;
    for (int p = 0; p < count; p++)
        thin |= x[p + 1] - x[p] < h;
    return thin && model->semilinear.applies && model->stepper == STEPPER_CASH_KARP;
}

const struct cuts *breaks_cut(struct breaks *breaks, const struct theta *theta, int cells)
{
    struct cuts *cuts = &breaks->now;
    if (!theta_agrees(theta, &breaks->theta, breaks->uses)) {
        breaks->theta = *theta;
        locate(breaks, theta, cuts);
    }
    cuts->cells[0] = cells;
    if (cuts->count == 1)
        return cuts;
    /* Halving h must double every piece's cells, or the orders observed would be blurred. */
    int doubled = 1;
    while (cells % (2 * doubled) == 0 && cells / (2 * doubled) >= FEWEST_CELLS * 2)
        doubled *= 2;
    const double *x = (cuts->count == breaks->explored.count ? &breaks->explored : cuts)->x;
    const double h = (x[cuts->count] - x[0]) * doubled / cells;
    int total = 0;
    for (int p = 0; p < cuts->count; p++) {
        const int multiples = (int)ceil((x[p + 1] - x[p]) / h / CELL_MULTIPLE * (1 - 1e-9));
        total += cuts->cells[p] = int_max(FEWEST_CELLS, CELL_MULTIPLE * multiples);
    }
    if (keeps_even_mesh(breaks->model, x, cuts->count, h)) {
        breaks->even = (struct cuts){1, {x[0], x[cuts->count]}, {cells}};
        return &breaks->even;
    }
    /* Many thin pieces would outgrow the limit long before h does; they then stop doubling. */
    for (int p = 0; p < cuts->count; p++) {
        const int even = (int)ceil((x[p + 1] - x[p]) / h * doubled / CELL_MULTIPLE);
        cuts->cells[p] = total * doubled <= 4 * LIMIT_CELLS
                             ? cuts->cells[p] * doubled
                             : CELL_MULTIPLE * int_max(even, LIMIT_CELLS / MOST_PIECES);
    }
    return cuts;
}
