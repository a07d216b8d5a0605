#include "plot/fields.h"

const struct series numeric_look = {.ink = INK_NUMERIC, .pinnable = true};
const struct series exact_look = {.ink = INK_EXACT, .stroke = STROKE_DASHED};

void plot_span_domain(struct figure *figure, const struct model *model)
{
    figure->x.low = model->left;
    figure->x.high = model->right;
    axis_label(&figure->x, "x");
}
