#include "plot/wording.h"

#include "base/ascii.h"
#include "problem/bound.h"

#include <math.h>

/* Below this a solve takes about a millisecond, and there is little to save. */
enum { DEAR_CELLS = 64 };
/* Half the cells take at most half the time, and an eighth of it with Cash-Karp. */
static const double least_coarsening = 2;

const char *shape_words(const struct model *model)
{
    static const char *const shapes[] = {NULL, "in a cylinder", "in a sphere"};
    return model->equation.periodic ? "on a ring" : shapes[model->equation.geometry];
}

const char *rule_name(const struct model *model)
{
    return model->rule == RULE_SHARP ? "sharp" : "paper";
}

static bool rule_is_stated(const struct model *model)
{
    const struct statement *statement = problem_setting(&model->problem, SETTING_RULE);
    return statement && !ascii_is(statement->value, "auto");
}

/* At order 2 the mesh goes as the root of the bound. The sharp rule also counts only the errors at
 * the observations, so it saves somewhat more than this says. */
bool rule_advise(struct text *out, const struct model *model, int cells, double ratio)
{
    if (model->rule != RULE_PAPER || rule_is_stated(model) || !isfinite(ratio))
        return false;
    const double coarsening =
        sqrt(model_bound_by(model, RULE_SHARP, 1) / model_bound_by(model, RULE_PAPER, 1));
    if (coarsening < least_coarsening || cells * sqrt(ratio) < DEAR_CELLS)
        return false;
    text_format(out, "rule = sharp would keep the same b on a mesh about %s times coarser.",
                number_digits(coarsening, 2).text);
    return true;
}

bool rule_advise_study(struct text *out, const struct study *study)
{
    const struct model *model = study->model;
    return study->solution.status == SOLVE_DONE &&
           rule_advise(out, model, study->solution.cells,
                       study->solution.estimate / model_explored_bound(model));
}
