/* What the figures of a problem's fields share. */
#pragma once

#include "plot/figure.h"
#include "solve/study.h"

enum { ALL_TIMES = -1 };

extern const struct series numeric_look, exact_look;

void plot_span_domain(struct figure *figure, const struct model *model);

static inline double snapshot_time(const struct study *study, int snapshot)
{
    return study->model->observations.times[study->snapshots[snapshot].time_index];
}
