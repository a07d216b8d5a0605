/* What the two time steppers have in common. */
#pragma once

#include "base/thread.h"
#include "scheme/system.h"

/* Of the time: a shorter step is within a few hundred roundings of it, so the steppers give up. */
#define SHORTEST_STEP 1e-13

enum step_status {
    STEP_DONE,
    STEP_CANCELLED,
    STEP_STUCK,    /* no step is short enough; `u` is the last good state */
    STEP_UNSTABLE, /* alpha is past the stability limit, and u overflowed */
    STEP_TOO_MANY,
};

struct step_options {
    double end;                   /* the last time of the solve */
    double most;                  /* steps */
    const double *forced_heights; /* roughly how large the forcing will make each field */
    double tightness;             /* scales the implicit stepper's tolerance */
    const struct cancel *cancel;
};

/* The first member of each method's own state. */
struct time_stepper {
    const struct stepper_method *method;
    struct system *system;
    struct step_options options;
    double time;
    double *u;                  /* at `time`, closed */
    double *error;              /* the sum of the local error estimates so far */
    double slack[LIMIT_FIELDS]; /* a bound on what `error` leaves out at this time */
    long steps;
    double step;        /* the latest */
    double longest;     /* step, to see every feature of the forcing until the next restart */
    struct rates rates; /* at or shortly before `time` */
    bool unstable;      /* a step was past the stability limit */
};

struct stepper_method {
    const char *name;
    struct time_stepper *(*create)(struct system *system);
    void (*destroy)(struct time_stepper *stepper);
    /* Starts afresh from `u` at `time`; the forcing is smooth from there until `horizon`. */
    void (*restart)(struct time_stepper *stepper, double horizon);
    /* Moves on by about `span` and at least a step. It lands on `stop` and never passes it. */
    enum step_status (*advance)(struct time_stepper *stepper, double stop, double span);
};

extern const struct stepper_method cash_karp_method, implicit_method;

/* The next time at which a series bends, or `stop` if that is not clearly later. A step ends there,
 * so that it leaps no reading, but nothing restarts: the solution's slope in time goes on. */
static inline double stepper_next_kink(const struct time_stepper *stepper, double time, double stop)
{
    const struct profile *kinks = &stepper->system->model->kinks;
    const double rounding = 1e-11 * stop;
    const int rank = profile_rank(kinks, time + rounding);
    return rank < kinks->count && kinks->x[rank] < stop - rounding ? kinks->x[rank] : stop;
}

/* How many times shorter than `longest` its steps are, so that refining lowers their error too. */
double cash_karp_shortening(int cells);
/* The steps that Cash-Karp plans for a time span, if the rates stay as they are. */
double cash_karp_steps(const struct system *system, struct rates rates, double span);

/* Cash and Karp (1990). */
struct tableau {
    double c[STAGES], a[STAGES][STAGES], fourth[STAGES], fifth[STAGES];
};
extern const struct tableau cash_karp_tableau;
/* Where the fourth-order member's stability region meets the negative axis. */
#define CASH_KARP_REACH 4.2078
