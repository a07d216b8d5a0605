/* The panels of a run's unknowns. Where not all fit, they come a page at a time. */
#pragma once

#include "plot/run_plots.h"
#include "views/stage.h"

/* More than so many get an overview, and histograms without traces. */
enum { FEW_UNKNOWNS = 3 };

void unknowns_add(const struct stage *stage, struct rect area, const struct run_view *view);
/* A histogram and a trace for each, however many there are. */
void unknowns_add_traces(const struct stage *stage, struct rect area, const struct run_view *view);
void unknowns_add_pairs(const struct stage *stage, struct rect area, const struct run_view *view);
