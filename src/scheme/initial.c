#include "scheme/initial.h"

struct initial initial_new(const struct model *model, enum isa isa)
{
    const struct equation *equation = &model->equation;
    return (struct initial){model, equation->fields[0].initial == EXPR_NONE
                                       ? NULL
                                       : machine_new(&equation->pool, equation->fields[0].initial,
                                                     SYMBOL_BIT(SYMBOL_X), isa)};
}

void initial_bind(const struct initial *initial, const struct theta *theta)
{
    if (initial->machine)
        machine_bind(initial->machine, theta->value);
}

void initial_evaluate(const struct initial *initial, const double *x, int count, double *out)
{
    if (initial->machine)
        machine_run(initial->machine, &(struct machine_input){.array = {[SYMBOL_X] = x}}, count,
                    out);
    else
        profile_evaluate(&initial->model->equation.fields[0].profile, x, count, out);
}
