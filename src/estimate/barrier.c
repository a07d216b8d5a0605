#include "estimate/barrier.h"

#include "expr/interval.h"
#include "expr/sharp.h"

struct barrier {
    const struct system *fine;
    int field;
    struct encloser *flux, *diffusivity;
    symbol_set uses;
    struct enclosure variables[SYMBOL_PARAMETER];
    /* Of the measurement in hand. */
    const struct mesh_piece *piece;
    double largest_diffusivity, worst;
    struct hidden_step found;
};

/* A power of a field is sharp only where it vanishes, at a front, which the third mesh judges. */
static bool has_seam(const struct expr_pool *pool, expr_id flux)
{
    bool *reached = expr_reachable(pool, &flux, 1), found = false;
    for (expr_id id = 0; id <= flux; id++) {
        const struct expr_node *node = &pool->nodes[id];
        if (!reached[id] || !expr_can_sharpen(pool, id, SYMBOL_STATE | SYMBOL_BIT(SYMBOL_X)))
            continue;
        const expr_id base = node->operand[0];
        const bool power =
            node->op == OP_SQRT ||
            (node->op == OP_POWER && !(pool->nodes[node->operand[1]].uses & SYMBOL_VARIABLES));
        int degree = 0;
        for (int k = 0; k < LIMIT_FIELDS; k++)
            degree = int_max(degree, expr_degree(pool, base, symbol_value(k)));
        found |= !power || degree > 1 || node->uses & (SYMBOL_BIT(SYMBOL_X) | SYMBOL_SLOPES);
    }
    free(reached);
    return found;
}

struct barrier *barrier_new(const struct system *fine, int field)
{
    const struct equation *equation = &fine->model->equation;
    const struct derived *derived = &fine->model->derived;
    bool needed = false;
    for (int j = 0; j < equation->term_count; j++)
        needed |= expr_uses(&equation->pool, derived->fields[field].rate, SYMBOL_TERM + j) &&
                  has_seam(&equation->pool, equation->terms[j].flux);
    if (!needed || !equation->fields[field].diffuses)
        return NULL;
    struct barrier *self = NEW(struct barrier, 1);
    self->fine = fine;
    self->field = field;
    self->flux = encloser_new(&equation->pool, derived->fields[field].flux);
    self->diffusivity = encloser_new(&equation->pool, derived->fields[field].diffusivity);
    self->uses = equation->pool.nodes[derived->fields[field].flux].uses;
    return self;
}

void barrier_free(struct barrier *barrier)
{
    if (!barrier)
        return;
    encloser_free(barrier->flux);
    encloser_free(barrier->diffusivity);
    free(barrier);
}

void barrier_bind(struct barrier *barrier, const struct theta *theta)
{
    encloser_bind(barrier->flux, theta->value);
    encloser_bind(barrier->diffusivity, theta->value);
}

enum motion { AT_MIDDLE, ALONG_X = 1, ALONG_STATE = 2 };

/* Sets the variables for the cells between two nodes. What does not move is at a cell's middle. */
static void span_cells(struct barrier *self, int from, int to, enum motion motion)
{
    const struct system *fine = self->fine;
    const struct mesh_piece *piece = self->piece;
    const double left = real_max(fine->mesh.x[from], mesh_inside(&fine->mesh, piece, SIDE_LEFT));
    const double right = real_min(fine->mesh.x[to], mesh_inside(&fine->mesh, piece, SIDE_RIGHT));
    self->variables[SYMBOL_X] =
        motion & ALONG_X ? enclosure_over(left, right, piece->h) : enclosure_at((left + right) / 2);
    for (int k = 0; k < fine->shape.fields; k++) {
        if (!(self->uses & (SYMBOL_BIT(symbol_value(k)) | SYMBOL_BIT(symbol_slope(k)))))
            continue;
        const double *u = fine->state.array[symbol_value(k)];
        double lowest = INFINITY, highest = -INFINITY;
        for (int i = from; i < to; i++) {
            lowest = real_min(lowest, u[i + 1] - u[i]);
            highest = real_max(highest, u[i + 1] - u[i]);
        }
        const struct range range = fine->kernel->range(u + from, to + 1 - from);
        self->variables[symbol_slope(k)] = enclosure_over(lowest / piece->h, highest / piece->h, 0);
        self->variables[symbol_value(k)] =
            motion & ALONG_STATE ? enclosure_over(range.low, range.high, real_max(highest, -lowest))
                                 : enclosure_at((range.low + range.high) / 2);
    }
}

/* Along x the flux is constant, so the slope is steepest where D is least. Along u the step is
 * that of the integral of D, as the rest of the solution feels it. */
static double step_in_cell(struct barrier *self, int cell)
{
    const double *u = self->fine->state.array[symbol_value(self->field)], h = self->piece->h;
    span_cells(self, cell, cell + 1, ALONG_STATE);
    const double by_state =
        h * encloser_run(self->flux, self->variables).rough / self->largest_diffusivity;
    span_cells(self, cell, cell + 1, AT_MIDDLE);
    const double used = encloser_run(self->diffusivity, self->variables).high;
    span_cells(self, cell, cell + 1, ALONG_X);
    const double rough = encloser_run(self->flux, self->variables).rough;
    const struct enclosure diffusivity = encloser_run(self->diffusivity, self->variables);
    /* D may vanish at an end, as a power of x does, without blocking anything. */
    const bool at_end = cell == 0 || cell + 1 == self->fine->mesh.cells;
    const double least =
        at_end && diffusivity.low < 1e-3 * diffusivity.high ? diffusivity.high : diffusivity.low;
    return real_min(fabs(u[cell + 1] - u[cell]), by_state) +
           (rough > 0 ? h * rough * real_min(1, used / diffusivity.high) / real_max(0, least) : 0);
}

static void measure_cells(struct barrier *self, int from, int to)
{
    span_cells(self, from, to, ALONG_X | ALONG_STATE);
    /* Far below what rounding does to the field. */
    const double floor = 1e-16 * self->fine->heights[self->field] * self->largest_diffusivity /
                         (self->piece->to - self->piece->from);
    if (encloser_run(self->flux, self->variables).rough <= floor)
        return;
    if (to - from > 1) {
        measure_cells(self, from, (from + to) / 2);
        measure_cells(self, (from + to) / 2, to);
        return;
    }
    const double step = step_in_cell(self, from);
    self->found.height += step;
    if (step > self->worst) {
        self->worst = step;
        self->found.x = self->fine->mesh.x[from] + self->piece->h / 2;
    }
}

struct hidden_step barrier_measure(struct barrier *barrier, double diffusivity)
{
    const struct mesh *mesh = &barrier->fine->mesh;
    barrier->variables[SYMBOL_T] = enclosure_at(barrier->fine->state.scalar[SYMBOL_T]);
    barrier->largest_diffusivity = diffusivity;
    barrier->worst = 0;
    barrier->found = (struct hidden_step){0, NAN};
    for (barrier->piece = mesh->pieces; barrier->piece < mesh->pieces + mesh->piece_count;
         barrier->piece++)
        measure_cells(barrier, barrier->piece->first,
                      barrier->piece->first + barrier->piece->cells);
    return barrier->found;
}
