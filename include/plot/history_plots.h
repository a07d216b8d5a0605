/* Figures of the solution over time. */
#pragma once

#include "plot/fields.h"
#include "solve/history.h"

struct figure plot_over_time(const struct history *history, int field);
struct figure plot_heat_map(const struct history *history, int field);
