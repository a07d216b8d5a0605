#include "language/build.h"

#include "base/memory.h"
#include "language/builder.h"

static bool build(struct builder *builder)
{
    struct model *model = builder->model;
    if (!(roster_build(builder) && claims_build(builder) && options_choose(builder) &&
          parameters_build(builder) && options_build(builder) && equation_build(builder) &&
          design_build(builder) && measures_finish(builder) && initial_check(builder) &&
          parameters_finish(builder) && chain_start_build(builder)))
        return false;
    model->semilinear = semilinear_find(&model->equation);
    model->derived = derived_make(&model->equation);
    options_finish(builder);
    consistency_check(model);
    initial_check_corners(model);
    return true;
}

struct model *model_new(const struct problem *problem, const struct model *previous,
                        struct model_error *error)
{
    struct model *model = NEW(struct model, 1);
    model->references = 1;
    model->problem = problem_copy(problem);
    error->undefined[0] = '\0';
    for (int i = 0; i < problem->count; i++)
        model->problem.statements[i].unused = false;
    struct builder builder = {.model = model, .previous = previous, .error = error};
    const bool good = build(&builder);
    free(builder.bindings);
    if (!good) {
        model_release(model);
        return NULL;
    }
    for (int i = 0; i < model->problem.count; i++)
        model->problem.statements[i].fresh = false;
    return model;
}

struct model *model_with(const struct model *model, const char *lines, struct model_error *error)
{
    struct problem problem = problem_copy(&model->problem);
    struct model *changed = NULL;
    error->undefined[0] = '\0';
    if (problem_add_lines(&problem, lines, (struct origin){.source = SOURCE_PROMPT}, &error->error))
        changed = model_new(&problem, model, error);
    problem_free(&problem);
    return changed;
}
