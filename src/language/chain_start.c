/* Where the chains begin. Declared in language/builder.h. */
#include "base/ascii.h"
#include "language/builder.h"
#include "problem/head.h"

#include <stdlib.h>

static bool read_values(struct builder *builder, const struct statement *statement)
{
    struct model *model = builder->model;
    struct numbers given = {0};
    struct text names = {0};
    for (int k = 0; k < model->unknown_count; k++)
        text_format(&names, "%s%s", k ? ", " : "", model_unknown(model, k)->name);
    const bool good =
        formula_list(builder, statement, &given) &&
        (given.count == model->unknown_count ||
         BUILDER_FAIL(builder, statement, statement->value,
                      "start takes peak, explored, or a value for each unknown, in this order: %s",
                      names.length ? names.data : "(there is none)"));
    for (int k = 0; good && k < given.count; k++)
        model->run.start[k] = given.values[k];
    text_free(&names);
    free(given.values);
    return good;
}

static bool is_within_priors(struct builder *builder, const struct statement *statement)
{
    const struct model *model = builder->model;
    for (int k = 0; k < model->unknown_count; k++) {
        const struct parameter *unknown = model_unknown(model, k);
        if (!(model->run.start[k] > unknown->prior.low &&
              model->run.start[k] < unknown->prior.high))
            return BUILDER_FAIL(
                builder, statement, statement->value,
                "%s cannot start at %s: choose a value inside its prior, between %s and %s",
                unknown->name, number_short(model->run.start[k]).text,
                number_short(unknown->prior.low).text, number_short(unknown->prior.high).text);
    }
    return true;
}

bool chain_start_build(struct builder *builder)
{
    struct model *model = builder->model;
    const struct statement *statement = builder_setting(builder, SETTING_START);
    if (!statement || ascii_is(statement->value, "peak"))
        return true;
    const bool explored = ascii_is(statement->value, "explored");
    for (int k = 0; explored && k < model->unknown_count; k++)
        model->run.start[k] = model->theta.value[model->unknowns[k]];
    model->run.has_start =
        (explored || read_values(builder, statement)) && is_within_priors(builder, statement);
    /* One that only a later change has spoilt is set aside. So is a lone value in a file or at the
     * prompt, which may be meant as a parameter. */
    const bool surely_meant =
        statement->source == SOURCE_ARGUMENT || explored || head_is_list(statement->value);
    if (model->run.has_start || (statement->fresh && surely_meant))
        return model->run.has_start;
    builder->error->undefined[0] = '\0';
    notes_add(&model->warnings,
              "'%.60s' has no effect: it does not give each unknown a value inside its prior",
              statement->line);
    return true;
}
