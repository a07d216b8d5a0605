/* Which sigma is each quantity's. */
#include "language/builder.h"

#include "base/memory.h"
#include "language/mention.h"

#include <string.h>

int sigmas_owner(const struct model *model, const char *name)
{
    static const char *const prefixes[] = {"sigma_", "σ_"};
    for (int i = 0; i < COUNT_OF(prefixes); i++)
        if (string_starts(name, prefixes[i]) && !mention_anywhere(&model->problem, name))
            return model_quantity(model, name + strlen(prefixes[i]));
    return -1;
}

static bool is_stated(const struct builder *builder)
{
    return builder_setting(builder, SETTING_SIGMA) ||
           problem_find(&builder->model->problem, STATEMENT_PRIOR, "sigma");
}

/* Unless sigma is stated, it is 1 for rows that have their own standard deviations. */
static void settle_default(struct model *model, unsigned with_spreads)
{
    unsigned served = 0;
    for (int q = 0; q < model->quantity_count; q++)
        if (model->quantities[q].count && model->quantities[q].sigma == PARAMETER_SIGMA)
            served |= 1U << q;
    if (served && !(served & ~with_spreads))
        model->theta.value[PARAMETER_SIGMA] = 1;
    for (int q = 0; q < model->quantity_count && served & ~with_spreads; q++)
        if (served & with_spreads & 1U << q)
            model->quantities[q].sigma = NO_SIGMA;
}

static void warn_of_idle(struct builder *builder)
{
    struct model *model = builder->model;
    for (int i = 0; i < model->parameter_count; i++) {
        const struct parameter *parameter = &model->parameters[i];
        if (!parameter->of_noise || parameter->active)
            continue;
        if (i != PARAMETER_SIGMA)
            notes_add(&model->warnings, "%s has no effect: %s is not observed", parameter->name,
                      strchr(parameter->name, '_') + 1);
        else if (parameter->prior.family)
            notes_add(&model->warnings,
                      "sigma has no effect: all that is observed has a sigma of its own");
    }
}

void sigmas_finish(struct builder *builder)
{
    struct model *model = builder->model;
    const struct observations *observations = &model->observations;
    if (!is_stated(builder))
        settle_default(model, builder->with_spreads);
    const int first = model->quantities[observations->quantity[observations->point[0]]].sigma;
    model->one_sigma = !observations->spreads;
    for (int q = 0; q < model->quantity_count; q++) {
        const struct quantity *quantity = &model->quantities[q];
        model->one_sigma &= !quantity->count || quantity->sigma == first;
        if (quantity->count && quantity->sigma != NO_SIGMA)
            model->parameters[quantity->sigma].active = true;
    }
    warn_of_idle(builder);
}
