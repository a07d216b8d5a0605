#include "scheme/initial.h"

struct initial initial_new(const struct model *model, enum isa isa)
{
    const struct equation *equation = &model->equation;
    struct initial initial = {.model = model};
    for (int k = 0; k < equation->field_count; k++)
        if (equation->fields[k].initial != EXPR_NONE)
            initial.machines[k] = machine_new(&equation->pool, equation->fields[k].initial,
                                              SYMBOL_BIT(SYMBOL_X), isa);
    return initial;
}

void initial_free(const struct initial *initial)
{
    for (int k = 0; k < LIMIT_FIELDS; k++)
        machine_free(initial->machines[k]);
}

void initial_bind(const struct initial *initial, const struct theta *theta)
{
    for (int k = 0; k < LIMIT_FIELDS; k++)
        if (initial->machines[k])
            machine_bind(initial->machines[k], theta->value);
}

void initial_evaluate(const struct initial *initial, int field, const double *x, int count,
                      double *out)
{
    if (initial->machines[field])
        machine_run(initial->machines[field], &(struct machine_input){.array = {[SYMBOL_X] = x}},
                    count, out);
    else
        profile_evaluate(&initial->model->equation.fields[field].profile, x, count, out);
}
