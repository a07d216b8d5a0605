/* Figures of a run's draws. */
#pragma once

#include "infer/predictive.h"
#include "plot/figure.h"

/* A run, as far as an iteration. */
struct run_view {
    const struct run *run;
    int until;
    const struct run *twin; /* a finished run with the other forward map, or NULL */
    int scene_chain;        /* whose points and proposal to show at `until`; -1 for none */
};

struct draws {
    double *values;
    int count;
};

/* An even choice of at most about `most` of unknown k's draws before an iteration; free them. */
struct draws draws_gather(const struct run *run, int until, int k, int most);
/* Sets an axis for them from the whole run so far, so that a replay's axes stay put. */
void draws_span(struct axis *axis, const struct run *run, int k);

enum ink check_ink(enum check_state state);

/* Of unknown k: the kept draws or, before there are any, the burn-in. */
struct figure plot_histogram(const struct run_view *view, int k, int bins);
struct figure plot_trace(const struct run_view *view, int k, int points);
struct figure plot_joint(const struct run_view *view, int across, int up);
/* The run must be over, and the field among those drawn. */
struct figure plot_predictive(const struct run *run, const struct predictive *band, int field);
