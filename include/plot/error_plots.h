/* Figures of the error and its estimate. */
#pragma once

#include "plot/fields.h"
#include "solve/convergence.h"

/* For ALL_TIMES, the largest over the snapshots. The sharp rule limits no curve, so under it the
 * figure adds the estimates at the data, and their root mean square. */
struct figure plot_error_along(const struct study *study, int snapshot, field_set fields);
/* Of traced quantities: at each time, the largest over their sensors. */
struct figure plot_error_over_time(const struct study *study, field_set fields);
const char *convergence_title(const struct model *model);
struct figure plot_convergence(const struct convergence *convergence, bool marks_h);
