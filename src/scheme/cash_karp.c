/* The paper's stepper: Cash-Karp in equal steps, advancing the fourth-order member.
 * J. R. Cash and A. H. Karp, ACM Trans. Math. Software 16 (1990), 201-222. */
#include "scheme/stepper.h"
#include "scheme/three_point.h"

#include <math.h>

const struct tableau cash_karp_tableau = {
    .c = {0, 1.0 / 5, 3.0 / 10, 3.0 / 5, 1, 7.0 / 8},
    .a = {{0},
          {1.0 / 5},
          {3.0 / 40, 9.0 / 40},
          {3.0 / 10, -9.0 / 10, 6.0 / 5},
          {-11.0 / 54, 5.0 / 2, -70.0 / 27, 35.0 / 27},
          {1631.0 / 55296, 175.0 / 512, 575.0 / 13824, 44275.0 / 110592, 253.0 / 4096}},
    .fourth = {2825.0 / 27648, 0, 18575.0 / 48384, 13525.0 / 55296, 277.0 / 14336, 1.0 / 4},
    .fifth = {37.0 / 378, 0, 250.0 / 621, 125.0 / 594, 0, 512.0 / 1771},
};

/* The steps whose boundary values are computed together: their 256 times fill whole vectors. */
enum { BATCH = 51, BATCH_TIMES = BATCH * TIMES_PER_STEP + 1 };
/* A solve is given up after so many overflows, or so many steps that could never reach the end. */
enum { MOST_RETRIES = 200, MOST_CRAWLED = 20000 };

/* The most that a perturbation may grow, as an exponent, between two looks at the rates. */
static const double growth_per_look = 0.25;

struct cash_karp {
    struct time_stepper base;
    struct march march;
    double stop;      /* that the steps were planned for */
    double remaining; /* steps until then */
    double cap;       /* on the step, after a failed attempt */
    double horizon;
    double stride; /* the most steps to attempt at once, after some were refused */
    int retries;
    long crawled; /* steps too short ever to reach the end */
    double *saved_u, *saved_error;
    double *fractions, *times; /* of a batch: in steps from its start, and absolute */
    double *ones;
    double *block, *batch_block;
};

static struct time_stepper *create(struct system *system)
{
    struct cash_karp *self = NEW(struct cash_karp, 1);
    struct march *march = &self->march;
    double **const nodes[] = {&march->u,        &march->error,     &march->stage[0],
                              &march->stage[1], &march->slope[0],  &march->slope[1],
                              &march->slope[2], &march->slope[3],  &march->slope[4],
                              &self->saved_u,   &self->saved_error};
    double **const batch[] = {&self->fractions,  &self->times,    &self->ones,    &march->offset[0],
                              &march->offset[1], &march->gain[0], &march->gain[1]};
    self->block = vector_block(system->length, nodes, COUNT_OF(nodes));
    self->batch_block = vector_block(BATCH_TIMES, batch, COUNT_OF(batch));
    doubles_fill(self->ones, 1, BATCH_TIMES);
    for (int step = 0; step < BATCH; step++)
        for (int stage = 0; stage < STAGES; stage++)
            self->fractions[step * TIMES_PER_STEP + stage_time_index[stage]] =
                step + cash_karp_tableau.c[stage];
    self->base = (struct time_stepper){
        .method = &cash_karp_method, .system = system, .u = march->u, .error = march->error};
    return &self->base;
}

static void destroy(struct time_stepper *stepper)
{
    struct cash_karp *self = (struct cash_karp *)stepper;
    vector_free(self->block);
    vector_free(self->batch_block);
    free(self);
}

static void restart(struct time_stepper *stepper, double horizon)
{
    struct cash_karp *self = (struct cash_karp *)stepper;
    self->stop = self->horizon = horizon;
    self->stride = INFINITY;
    self->remaining = 0;
    self->cap = INFINITY;
    self->retries = 0;
    self->crawled = 0;
}

/* The largest step that advection and reaction allow. The limit for growth shrinks with h, so that
 * refining always lowers the time error too. */
static double rate_limit(const struct system *system, struct rates rates)
{
    const double room = real_clamp(4.1 - 4 * system->model->alpha, 0.1, 1); /* left by diffusion */
    const double accuracy = growth_per_look * real_min(1, 20.0 / system->mesh.cells);
    return 1 / real_max(real_max(rates.decay / room, rates.growth / accuracy), rates.transit);
}

static double steps_within(double span, double limit)
{
    return real_max(1, ceil(span / limit * (1 - 1e-12)));
}

double cash_karp_shortening(int cells)
{
    return real_max(1, cells / 40.0); /* up to there, its error is far below the mesh's */
}

double cash_karp_steps(const struct system *system, struct rates rates, double span)
{
    return steps_within(span,
                        real_min(system->model->alpha / rates.coupling, rate_limit(system, rates)));
}

/* The fastest mode decays at 4 D / h², or a little less where the left end's value is given. */
static bool is_unstable(const struct time_stepper *stepper)
{
    const struct system *system = stepper->system;
    const double fastest = 4 * stepper->rates.coupling *
                           pow(cos(M_PI / 2 / system->mesh.cells), 2 * system->shape.first[0]);
    return stepper->step * fastest > CASH_KARP_REACH;
}

static void set_step(struct cash_karp *self, double step)
{
    const struct tableau *tableau = &cash_karp_tableau;
    self->base.step = step;
    for (int stage = 0; stage < STAGES; stage++) {
        const double *row = stage + 1 < STAGES ? tableau->a[stage + 1] : tableau->fourth;
        for (int j = 0; j < STAGES; j++)
            self->march.a[stage][j] = step * row[j];
        self->march.gap[stage] = step * (tableau->fifth[stage] - tableau->fourth[stage]);
    }
}

/* Equal steps to `stop`, planned anew only when the rates call for it. Steps made unstable by alpha
 * are left so: shortening them as the wiggles grow would hide what the user asked to see. */
static void plan(struct cash_karp *self, double stop)
{
    struct time_stepper *base = &self->base;
    const struct system *system = base->system;
    double limit = real_min(system->model->alpha / base->rates.coupling,
                            real_min(base->longest / cash_karp_shortening(system->mesh.cells),
                                     2 * base->options.end / system->mesh.cells));
    if (!base->unstable)
        limit = real_min(limit, real_min(self->cap, rate_limit(system, base->rates)));
    if (stop == self->stop && self->remaining > 0 && base->step <= limit * (1 + 1e-9) &&
        2 * base->step > limit)
        return;
    self->stop = stop;
    self->remaining = steps_within(stop - base->time, limit);
    set_step(self, (stop - base->time) / self->remaining);
    base->unstable |= system->model->alpha > 1 && is_unstable(base);
}

static void run_batch(struct cash_karp *self, double start, int count)
{
    struct system *system = self->base.system;
    struct march *march = &self->march;
    const int times = count * TIMES_PER_STEP + 1;
    const double weights[] = {self->base.step, start};
    system->kernel->combine(self->times, times, weights,
                            (double *const[]){self->fractions, self->ones}, 2);
    self->times[0] = system_time(system, self->times[0]);
    self->times[times - 1] = system_time(system, self->times[times - 1]);
    const bool batched = three_point_batches_ends(system);
    for (enum side side = SIDE_LEFT; batched && side <= SIDE_RIGHT; side++)
        three_point_end_batch(system, side, self->times, times, march->offset[side],
                              march->gain[side]);
    if (system->stencil.form != FORM_GIVEN) {
        system->kernel->steps(&system->stencil, march, count);
        return;
    }
    for (int step = 0; step < count; step++)
        for (int stage = 0; stage < STAGES; stage++) {
            const int time = step * TIMES_PER_STEP + stage_time_index[stage];
            double *in = march_input(march, stage);
            if (batched)
                march_close(&system->stencil, march, time, in);
            else
                system_close(system, self->times[time], in);
            system->form->react(system, self->times[time], in);
            system->kernel->stage(&system->stencil, march, stage);
        }
}

static bool leaps_nothing(struct cash_karp *self, double time, int count)
{
    struct crossings *crossings = self->base.system->crossings;
    const bool allowed =
        !crossings || crossings_allow(crossings, &(struct passage){time, self->base.u, count,
                                                                   self->march.slope[0], NULL});
    if (!allowed)
        self->stride = int_max(1, count / 4);
    else if (2 * self->base.step < self->cap) /* first the step recovers, and then the stride */
        self->stride *= 2;
    return allowed;
}

static bool is_bounded(const struct system *system, const double *u)
{
    bool bounded = true;
    for (int k = 0; k < system->shape.fields; k++)
        bounded &=
            system->kernel->norm(u + system_offset(system, k), system->mesh.cells + 1) < HUGE_VALUE;
    return bounded;
}

/* Is the step still short enough? D may have grown, but only into the margin of stability. */
static bool suits(const struct time_stepper *stepper, struct rates rates)
{
    const double alpha = stepper->system->model->alpha;
    return stepper->step <= 2 * rate_limit(stepper->system, rates) &&
           stepper->step * rates.coupling <= real_max(alpha * (1 + 1e-6), real_min(1, 1.3 * alpha));
}

/* Takes `count` steps, and keeps them if u stayed finite and the step is still short enough. */
static bool attempt(struct cash_karp *self, int count)
{
    struct time_stepper *base = &self->base;
    struct system *system = base->system;
    const int nodes = system->length;
    doubles_copy(self->saved_u, base->u, nodes);
    doubles_copy(self->saved_error, base->error, nodes);
    for (int done = 0; done < count && !cancel_requested(base->options.cancel); done += BATCH)
        run_batch(self, base->time + done * base->step, int_min(BATCH, count - done));
    const double time = count == self->remaining ? self->stop : base->time + count * base->step;
    system_close(system, time, base->u);
    base->steps += count;
    if (is_bounded(system, base->u)) {
        const struct rates rates = system_linearise(system, time, base->u);
        if (base->unstable || (suits(base, rates) && leaps_nothing(self, time, count))) {
            base->rates = rates;
            base->time = time;
            self->remaining -= count;
            system_note_heights(system, base->u);
            return true;
        }
    } else {
        self->retries++;
    }
    doubles_copy(base->u, self->saved_u, nodes);
    doubles_copy(base->error, self->saved_error, nodes);
    system_close(system, base->time, base->u);
    return false;
}

static enum step_status take_some_steps(struct cash_karp *self, double stop, double span)
{
    struct time_stepper *stepper = &self->base;
    for (;;) {
        plan(self, stop);
        if (self->retries > MOST_RETRIES ||
            (self->remaining > 1 && stepper->step < SHORTEST_STEP * self->horizon))
            return STEP_STUCK;
        if ((double)stepper->steps > stepper->options.most)
            return STEP_TOO_MANY;
        if (self->crawled > MOST_CRAWLED) /* at a pole of F, or else merely stiff */
            return stepper->rates.growth > stepper->rates.decay ? STEP_STUCK : STEP_TOO_MANY;
        const int count =
            (int)real_clamp(floor(span / stepper->step), 1,
                            real_min(self->remaining, real_min(self->stride, MOST_CRAWLED)));
        self->crawled += self->remaining > 100.0 * LIMIT_EXPLICIT_STEPS ? count : 0;
        const bool kept = attempt(self, count);
        if (cancel_requested(stepper->options.cancel))
            return STEP_CANCELLED;
        if (kept) {
            self->cap *= 2;
            return STEP_DONE;
        }
        if (stepper->unstable)
            return STEP_UNSTABLE;
        span = stepper->step * count / 4;
        if (count == 1)
            self->cap = stepper->step / 4;
        if (stepper->step < SHORTEST_STEP * self->horizon)
            return STEP_STUCK;
    }
}

static enum step_status advance(struct time_stepper *stepper, double stop, double span)
{
    struct cash_karp *self = (struct cash_karp *)stepper;
    if (!stepper->unstable && stepper->rates.growth * span > growth_per_look)
        span = growth_per_look / stepper->rates.growth;
    const double start = stepper->time, goal = real_min(stop, start + span);
    enum step_status status;
    bool goes_on;
    do { /* neither a kink nor the short strides at a crossing need a look each */
        const double next = stepper_next_kink(stepper, stepper->time, stop);
        status = take_some_steps(self, next,
                                 isinf(self->stride) ? span - (stepper->time - start)
                                                     : goal - stepper->time);
        goes_on = isfinite(self->stride) || (next < stop && stepper->time == next);
    } while (status == STEP_DONE && !stepper->rates.ill_posed && goes_on &&
             stepper->time + stepper->step <= goal);
    return status;
}

const struct stepper_method cash_karp_method = {"cash-karp", create, destroy, restart, advance};
