#include "infer/outlook.h"

#include "base/memory.h"
#include "scheme/system.h"

#include <math.h>

/* From here on the paper's class shows its order. A front needs longer: an observation near it
 * seems to gain little, until the cells are smaller than the distance between them. */
enum { SETTLED_CELLS = 512, SETTLED_FRONT_CELLS = 2048 };

/* That of a front at which u rises as a square root. A slower gain is taken for chance. */
static const double lowest_order = 0.5;

void outlook_add(struct outlook *outlook, const double *point, int dimension, int cells,
                 double excess)
{
    bool follows = cells == 2 * outlook->cells;
    for (int k = 0; k < dimension; k++) {
        follows &= point[k] == outlook->point[k];
        outlook->point[k] = point[k];
    }
    outlook->count = follows ? int_min(outlook->count + 1, OUTLOOK_MESHES) : 1;
    outlook->cells = cells;
    for (int i = OUTLOOK_MESHES - 1; i > 0; i--)
        outlook->excess[i] = outlook->excess[i - 1];
    outlook->excess[0] = excess;
}

/* Outside the paper's class the order is whatever the better of the last two halvings shows. NaN
 * if it is too soon to tell. */
static double order_of(const struct outlook *outlook, const struct model *model)
{
    const double *excess = outlook->excess;
    if (model->semilinear.applies)
        return outlook->cells >= SETTLED_CELLS ? (double)scheme_order(model) : NAN;
    if (outlook->cells < SETTLED_FRONT_CELLS || outlook->count < OUTLOOK_MESHES)
        return NAN;
    return fmax(lowest_order, log2(fmax(excess[2] / excess[1], excess[1] / excess[0])));
}

bool outlook_is_hopeless(const struct outlook *outlook, const struct model *model)
{
    const double needed = outlook->cells * pow(outlook->excess[0], 1 / order_of(outlook, model));
    return isfinite(needed) && needed > 4 * LIMIT_CELLS;
}
