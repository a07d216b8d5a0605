/* The implicit stepper: backward differentiation formulas of orders 1 to 5, in backward
 * differences with a quasi-constant step (Shampine and Reichelt, SIAM J. Sci. Comput. 18, 1997).
 *
 * A multistep formula imposes boundary values only at its own times, so moving boundaries cost it
 * no order, as they do Runge-Kutta and Rosenbrock methods. A step costs one banded solve. */
#include "scheme/guess.h"
#include "scheme/stepper.h"

#include <float.h>
#include <math.h>

enum {
    TOP_ORDER = 5,
    DIFFERENCES = TOP_ORDER + 3,
    JACOBIAN_AGE = 16,   /* steps, after which the matrix and the tolerances are made again */
    NEWTON_TURNS = 4,    /* beyond which a shorter step is cheaper */
    STEPS_EVENED = 4,    /* before a kink */
    MOST_FAILURES = 300, /* overflows since a restart */
    MOST_REJECTIONS = 60 /* in a row, which shrink a step to nothing */
};

/* The local tolerance, as a share of the spatial error that the mesh is expected to make. */
static const double share_of_spatial = 1e-3;
/* A longer step would damp growth that it should follow. */
static const double growth_per_step = 0.4;

/* Across a jump in F, or from a restart at a kink, the error falls but slowly with the step. So
 * below this share of the time, a thousand times that at which it gives up, the stepper relaxes its
 * tolerance; the error is still counted. */
static const double crossing_step = 1e-10, most_leniency = 1e6;

static const double harmonic[TOP_ORDER + 1] = {0, 1, 3.0 / 2, 11.0 / 6, 25.0 / 12, 137.0 / 60};
static const double ones[TOP_ORDER + 1] = {1, 1, 1, 1, 1, 1};

struct implicit {
    struct time_stepper base;
    struct linear matrix;
    bool jumps; /* a rate does, with a field */
    double horizon;
    double reached; /* the time of difference[0]; it runs ahead of base.time */
    int order;
    int steady; /* steps since the step or the order changed */
    int age;    /* steps since the matrix was made; negative if it is out of date */
    int failures;
    double tolerances[LIMIT_FIELDS];
    double leniency;              /* a factor on them, to get across a jump */
    double outlook[LIMIT_FIELDS]; /* the spatial error expected soon */
    double outlook_until;
    double contraction; /* of Newton's iteration, when last measured */
    double *difference[DIFFERENCES];
    double *y, *history, *correction, *update, *scratch[2];
    double *block;
};

static struct time_stepper *create(struct system *system)
{
    struct implicit *self = NEW(struct implicit, 1);
    self->base = (struct time_stepper){.method = &implicit_method, .system = system};
    double **slots[8 + DIFFERENCES] = {&self->scratch[0], &self->scratch[1], &self->base.u,
                                       &self->base.error, &self->y,          &self->history,
                                       &self->correction, &self->update};
    for (int j = 0; j < DIFFERENCES; j++)
        slots[8 + j] = &self->difference[j];
    self->block = vector_block(system->length, slots, COUNT_OF(slots));
    linear_init(&self->matrix, &system->shape);
    self->jumps = equation_has_in_fields(&system->model->equation, expr_is_jump);
    return &self->base;
}

static void destroy(struct time_stepper *stepper)
{
    struct implicit *self = (struct implicit *)stepper;
    linear_free(&self->matrix);
    vector_free(self->block);
    free(self);
}

static void combine(const struct implicit *self, double *out, const double *weights,
                    double *const *vectors, int terms)
{
    const struct system *system = self->base.system;
    system->kernel->combine(out, system->stencil.count, weights, vectors, terms);
}

static void add_to(const struct implicit *self, double *sum, double weight, double *vector)
{
    combine(self, sum, (const double[]){1, weight}, (double *const[]){sum, vector}, 2);
}

/* The largest change of any field, as a multiple of its tolerance; NaN if one is not finite. A
 * field that has only ever been zero has no scale, so it may begin only with a very short step. */
static double scaled_size(const struct implicit *self, const double *change)
{
    const struct system *system = self->base.system;
    double largest = 0;
    for (int k = 0; k < system->shape.fields; k++) {
        const double size = system_norm(system, k, change);
        if (isnan(size))
            return NAN;
        if (self->tolerances[k] > 0)
            largest = real_max(largest, size / self->tolerances[k]);
        else if (size > 0)
            largest = real_max(largest, self->base.step / (1e-9 * self->horizon));
    }
    return largest;
}

/* The weights of the differences in their polynomial, `steps` steps from the newest value. */
static void newton_basis(double steps, int order, double *weights)
{
    weights[0] = 1;
    for (int j = 1; j <= order; j++)
        weights[j] = weights[j - 1] * (steps + j - 1) / j;
}

/* Takes the differences again, of the same polynomial, at a new spacing. */
static void change_step(struct implicit *self, double step)
{
    double table[TOP_ORDER + 1][TOP_ORDER + 1] = {{0}};
    const int order = self->order;
    for (int back = 0; back <= order; back++)
        newton_basis(-back * step / self->base.step, order, table[back]);
    for (int j = 1; j <= order; j++) {
        for (int back = 0; back <= order - j; back++)
            for (int i = 0; i <= order; i++)
                table[back][i] -= table[back + 1][i];
        combine(self, self->difference[j], table[0] + j, self->difference + j, order + 1 - j);
    }
    self->base.step = step;
    self->steady = 0;
    self->age = -1;
}

/* A solution that starts from rest has no scale yet. One long linearised step shows the one it is
 * about to have. */
static void look_ahead(struct implicit *self)
{
    struct system *system = self->base.system;
    const double step =
        real_min((self->horizon - self->reached) / 8, growth_per_step / self->base.rates.growth);
    self->outlook_until = self->reached + step;
    doubles_copy(self->y, self->base.u, system->length);
    system_close(system, self->outlook_until, self->y);
    system_slope(system, self->outlook_until, self->y, self->update);
    system_jacobian(system, &self->matrix);
    linear_factor(&self->matrix, step);
    linear_solve(&self->matrix, self->update);
    add_to(self, self->y, step, self->update);
    system_close(system, self->outlook_until, self->y);
    for (int k = 0; k < system->shape.fields; k++)
        self->outlook[k] = real_max(0, guess_spatial_error(system, k, self->y, self->scratch) / 4);
}

static void restart(struct time_stepper *stepper, double horizon)
{
    struct implicit *self = (struct implicit *)stepper;
    self->horizon = horizon;
    self->reached = stepper->time;
    self->order = 1;
    self->leniency = 1;
    self->steady = self->failures = 0;
    self->age = -1;
    stepper->step = real_max(1e-6 * (horizon - stepper->time), 1e-12 * stepper->time);
    look_ahead(self);
    doubles_copy(self->difference[0], stepper->u, stepper->system->length);
    system_slope(stepper->system, stepper->time, stepper->u, self->update);
    combine(self, self->difference[1], &stepper->step, &self->update, 1);
    for (int j = 2; j < DIFFERENCES; j++)
        doubles_fill(self->difference[j], 0, stepper->system->length);
}

/* No step can beat the rounding of u, of the forcing that will make it, or of t itself. */
static double rounding_noise(const struct implicit *self, int k)
{
    const struct system *system = self->base.system;
    const double speed = system_norm(system, k, self->difference[1]) / self->base.step;
    return DBL_EPSILON * (100 * system->heights[k] + 10 * self->base.options.forced_heights[k] +
                          10 * self->reached * speed) +
           10 * self->base.step * system->noise[k];
}

static void refresh_matrix(struct implicit *self, double time)
{
    struct system *system = self->base.system;
    self->base.rates = system_linearise(system, time, self->y);
    system_jacobian(system, &self->matrix);
    linear_factor(&self->matrix, self->base.step / harmonic[self->order]);
    for (int k = 0; k < system->shape.fields; k++) {
        const double guess = real_max(self->reached < self->outlook_until ? self->outlook[k] : 0,
                                      guess_spatial_error(system, k, self->y, self->scratch));
        self->tolerances[k] =
            self->leniency * real_max(share_of_spatial * self->base.options.tightness * guess,
                                      rounding_noise(self, k));
    }
    self->age = 0;
    self->contraction = 1;
}

static void predict(struct implicit *self)
{
    double weights[TOP_ORDER];
    for (int j = 1; j <= self->order; j++)
        weights[j - 1] = harmonic[j] / harmonic[self->order];
    combine(self, self->y, ones, self->difference, self->order + 1);
    combine(self, self->history, weights, self->difference + 1, self->order);
}

/* One turn of Newton's iteration; returns the size of its update. */
static double newton_turn(struct implicit *self, double time, bool first)
{
    struct system *system = self->base.system;
    double *update = first ? self->correction : self->update;
    system_slope(system, time, self->y, update);
    combine(self, update, (const double[]){self->base.step / harmonic[self->order], -1, -1},
            (double *const[]){update, self->history, self->correction}, first ? 2 : 3);
    if (system->three_point && system->shape.first[0])
        update[0] = 0;
    linear_solve(&self->matrix, update);
    if (!first)
        add_to(self, self->correction, 1, update);
    return scaled_size(self, update);
}

/* Solves for the correction to the prediction, and returns its size; NaN if that fails. One turn
 * suffices while the contraction last measured is small, and F has no switch to spoil it. */
static double correct(struct implicit *self, double time)
{
    struct system *system = self->base.system;
    predict(self);
    system_close(system, time, self->y);
    if (self->age < 0 || self->age >= JACOBIAN_AGE)
        refresh_matrix(self, time);
    double size = newton_turn(self, time, true);
    /* Of the tolerance, so that the iteration adds little to the error. */
    const double enough = 0.05;
    if (size <= enough ||
        (system->gentle && size * (self->contraction * 4 + 1e-3 * self->age) <= enough))
        return size;
    for (int turn = 1; turn < NEWTON_TURNS && isfinite(size); turn++) {
        add_to(self, self->y, 1, turn == 1 ? self->correction : self->update);
        system_close(system, time, self->y);
        const double next = newton_turn(self, time, false);
        self->contraction = next / size;
        if (next <= enough || next * self->contraction <= enough * (1 - self->contraction))
            return scaled_size(self, self->correction);
        size = next;
    }
    self->failures += !isfinite(size);
    return NAN;
}

static bool leaps_nothing(struct implicit *self, double time)
{
    struct system *system = self->base.system;
    if (!system->crossings)
        return true;
    combine(self, self->y, ones, self->difference, self->order + 1);
    add_to(self, self->y, 1, self->correction);
    system_close(system, time, self->y);
    return crossings_allow(system->crossings,
                           &(struct passage){time, self->y, 1, NULL, self->tolerances});
}

static void accept(struct implicit *self, double time)
{
    const int order = self->order;
    double **difference = self->difference;
    add_to(self, self->base.error, 1.0 / (order + 1), self->correction);
    if (self->steady >= order) /* only the choice of the next order reads it */
        combine(self, difference[order + 2], (const double[]){1, -1},
                (double *const[]){self->correction, difference[order + 1]}, 2);
    double *old = difference[order + 1];
    difference[order + 1] = self->correction;
    self->correction = old;
    for (int j = order; j >= 0; j--)
        add_to(self, difference[j], 1, difference[j + 1]);
    self->reached = time;
    self->steady++;
    self->age++;
    self->base.steps++;
}

/* By how much the step could grow at this order, whose next difference has this size. */
static double headroom(int order, double size)
{
    return 0.85 * pow((order + 1) / size, 1.0 / (order + 1));
}

static void adapt(struct implicit *self)
{
    const int order = self->order;
    double best = 0;
    int best_order = order;
    for (int candidate = int_max(1, order - 1); candidate <= int_min(TOP_ORDER, order + 1);
         candidate++) {
        const double room = headroom(candidate, scaled_size(self, self->difference[candidate + 1]));
        if (room >= best) {
            best = room;
            best_order = candidate;
        }
    }
    if (best_order == order && best > 0.9 && best < 1.25) { /* not worth a new matrix */
        self->steady = order / 2;
        return;
    }
    self->order = best_order;
    change_step(self, self->base.step * real_clamp(best, 0.2, 10));
}

static enum step_status take_step(struct implicit *self)
{
    struct time_stepper *base = &self->base;
    for (int rejections = 0;; rejections++) {
        const double target = stepper_next_kink(base, self->reached, self->horizon),
                     left = target - self->reached;
        const double limit = real_min(base->longest, growth_per_step / base->rates.growth);
        if (base->step > limit)
            change_step(self, 0.8 * limit);
        const bool lands = base->step >= left * (1 - 1e-9);
        const double even = left / ceil(left / base->step * (1 - 1e-9));
        /* Before a kink the last few steps share out what is left, since more must follow it. */
        if (target < self->horizon
                ? left < STEPS_EVENED * base->step && fabs(even - base->step) > 1e-9 * even
                : lands && base->step != left)
            change_step(self, lands ? left : even);
        if (self->failures > MOST_FAILURES || rejections > MOST_REJECTIONS ||
            (!lands && base->step < SHORTEST_STEP * self->reached))
            return STEP_STUCK;
        const double time = lands ? target : self->reached + base->step;
        const double size = correct(self, time);
        const bool accurate = size <= self->order + 1;
        if (accurate && leaps_nothing(self, time)) {
            accept(self, time);
            const bool bounded = system_note_heights(base->system, self->difference[0]);
            if (base->step > 100 * crossing_step * time)
                self->leniency = 1;
            if (self->steady > self->order)
                adapt(self);
            return bounded ? STEP_DONE : STEP_STUCK;
        }
        if (isnan(size) && self->age > 0) {
            self->age = -1;
            continue;
        }
        const double cut =
            isnan(size) || accurate ? 0.25 : real_max(0.1, headroom(self->order, size));
        if (base->step < crossing_step * time &&
            (self->jumps || time - base->system->window.low < 10 * crossing_step * time))
            self->leniency = real_min(most_leniency, 30 * self->leniency);
        if (rejections > 1 && self->order > 1) /* a kink defeats the high orders */
            self->order--;
        change_step(self, base->step * cut);
    }
}

static enum step_status advance(struct time_stepper *stepper, double stop, double span)
{
    struct implicit *self = (struct implicit *)stepper;
    const double goal =
        real_min(stop, stepper->time + real_min(span, growth_per_step / stepper->rates.growth));
    enum step_status status = STEP_DONE;
    while (status == STEP_DONE && (self->reached < goal || self->reached == stepper->time)) {
        if (cancel_requested(stepper->options.cancel))
            return STEP_CANCELLED;
        status = (double)stepper->steps > stepper->options.most ? STEP_TOO_MANY : take_step(self);
        if (stepper->rates.ill_posed) /* the caller says where */
            break;
    }
    double weights[TOP_ORDER + 1];
    stepper->time = real_min(stop, self->reached);
    newton_basis((stepper->time - self->reached) / stepper->step, self->order, weights);
    combine(self, stepper->u, weights, self->difference, self->order + 1);
    system_close(stepper->system, stepper->time, stepper->u);
    for (int k = 0; k < stepper->system->shape.fields; k++)
        stepper->slack[k] = 2 * self->tolerances[k];
    return status;
}

const struct stepper_method implicit_method = {"implicit", create, destroy, restart, advance};
