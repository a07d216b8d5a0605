#include "solve/solution.h"

#include <math.h>

const char *solution_stepper_name(const struct solution *solution)
{
    return settings[SETTING_STEPPER].choices[solution->stepper];
}

bool solution_may_improve(const struct solution *solution)
{
    return solution->status == SOLVE_DONE && solution->doubt != DOUBT_UNSTABLE &&
           solution->doubt != DOUBT_LEAPT;
}

static void add_place(struct text *out, const struct model *model, const struct failure *failure)
{
    text_format(out, " at x = %s, t = %s", number_short(failure->x).text,
                number_short(failure->t).text);
    if (isfinite(failure->u))
        text_format(out, ", where %s = %s", model->equation.fields[failure->field].name,
                    number_digits(failure->u, 3).text);
}

static void add_instability(struct text *out, const struct model *model)
{
    text_format(out,
                "the steps are unstable: alpha = %s is above Cash-Karp's stability limit of 1.05; "
                "lower alpha, or set stepper = implicit",
                number_short(model->alpha).text);
}

static void add_unseen(struct text *out, const struct model *model, const struct failure *failure)
{
    text_format(out, "the mesh does not resolve the %s",
                failure->term != EXPR_NONE ? "equation's source" : "initial condition");
    if (model->equation.field_count > 1)
        text_format(out, " of %s", model->equation.fields[failure->field].name);
    text_format(out,
                ": it has a spike or jump near x = %s that is thinner than a cell; make h smaller",
                number_short(failure->x).text);
}

static void add_leapt(struct text *out, const struct model *model, const struct failure *failure)
{
    text_add(out, "there is no estimate, because ");
    model_print(out, model, failure->term);
    text_format(out, " varies faster than any steps can follow near t = %s",
                number_short(failure->t).text);
    if (isfinite(failure->u))
        text_format(out, ", where %s = %s", model->equation.fields[failure->field].name,
                    number_short(failure->u).text);
    text_add(out, "; widen that feature, or replace it by its mean effect");
}

static void add_backward(struct text *out, const struct model *model, const struct failure *failure)
{
    const char *name = model->equation.fields[failure->field].name;
    if (model->semilinear.applies) {
        text_format(out, "the coefficient of %s_xx is not positive at these values", name);
        return;
    }
    text_format(out, "the diffusion coefficient of %s, ", name);
    model_print(out, model, failure->term);
    text_add(out, failure->t > 0 ? ", turns negative" : ", is negative");
    add_place(out, model,
              &(struct failure){failure->t, failure->x, failure->t > 0 ? NAN : failure->u,
                                failure->term, failure->field});
    text_add(out, "; diffusion cannot run backwards, so keep it at 0 or above, with max(…, 0) or a "
                  "narrower prior");
}

static void add_unmeasured(struct text *out, const struct model *model,
                           const struct failure *failure)
{
    const struct quantity *quantity = &model->quantities[failure->field];
    text_format(out, "the measure %s is undefined at ", quantity->name);
    if (quantity->has_x)
        text_format(out, "x = %s, ", number_short(failure->x).text);
    text_format(out,
                "t = %s; keep its terms in their range and its places in the domain, with max(…), "
                "if(…) or a narrower prior",
                number_short(failure->t).text);
}

static void explain_doubt(struct text *out, const struct model *model,
                          const struct solution *solution)
{
    const struct failure *failure = &solution->failure;
    switch (solution->doubt) {
    case DOUBT_NONE: break;
    case DOUBT_UNSTABLE: add_instability(out, model); break;
    case DOUBT_PECLET:
        text_format(out,
                    "the mesh does not resolve the advection: the cell Péclet number is %s, above "
                    "2; h must be below %s",
                    number_digits(solution->peclet, 3).text,
                    number_digits(2 * solution->h / solution->peclet, 2).text);
        break;
    case DOUBT_UNCHECKED:
        text_add(
            out,
            "there is no estimate, because the solve failed on the mesh that it is compared with; "
            "make h smaller");
        break;
    case DOUBT_ROUGH:
        text_format(
            out,
            "the mesh does not resolve the solution: a layer or jump near x = %s is thinner "
            "than a few cells; make h smaller",
            number_short(failure->x).text);
        break;
    case DOUBT_UNSEEN: add_unseen(out, model, failure); break;
    case DOUBT_BARRIER:
        text_format(out,
                    "the mesh does not resolve the flux of %s: it changes within a cell near x = "
                    "%s; make h smaller",
                    model->equation.fields[failure->field].name, number_short(failure->x).text);
        break;
    case DOUBT_ASTRAY:
        text_format(out,
                    "there is no estimate: by t = %s the error had grown as fast as the solution "
                    "moved, so that may have taken another path; make h smaller",
                    number_digits(failure->t, 2).text);
        break;
    case DOUBT_THRESHOLD:
        text_format(out,
                    "there is no estimate: near x = %s the error may carry %s to %s, where the "
                    "equation would take it on another path; make h smaller",
                    number_short(failure->x).text, model->equation.fields[failure->field].name,
                    number_digits(failure->u, 3).text);
        break;
    case DOUBT_LEAPT: add_leapt(out, model, failure); break;
    case DOUBT_REFUTED:
        text_add(out, "the error is larger than its estimate, so the estimate cannot be trusted "
                      "on this mesh; make h smaller");
        break;
    }
}

void solution_explain(struct text *out, const struct model *model, const struct solution *solution)
{
    const struct failure *failure = &solution->failure;
    switch (solution->status) {
    case SOLVE_DONE: explain_doubt(out, model, solution); break;
    case SOLVE_CANCELLED: text_add(out, "the solve was interrupted"); break;
    case SOLVE_UNSTABLE: add_instability(out, model); break;
    case SOLVE_UNMEASURED: add_unmeasured(out, model, failure); break;
    case SOLVE_NO_DIFFUSION: add_backward(out, model, failure); break;
    case SOLVE_BLOW_UP:
        text_add(out, "the solution blows up");
        add_place(out, model, failure);
        text_add(out, solution->peclet > 2
                          ? "; the mesh is too coarse for the advection, so try a smaller h"
                          : "; choose an earlier time or other parameter values");
        break;
    case SOLVE_SINGULAR:
    case SOLVE_UNDEFINED:
        if (failure->term == EXPR_NONE)
            text_add(out, model->equation.fields[failure->field].name);
        else
            model_print(out, model, failure->term);
        text_add(out, solution->status == SOLVE_SINGULAR ? " changes too fast for any time step"
                                                         : " is undefined");
        add_place(out, model, failure);
        text_add(out, "; keep the term in its range, with max(…, 0), if(…) or a narrower prior");
        break;
    case SOLVE_TOO_LONG:
        if (solution->stepper == STEPPER_CASH_KARP)
            text_format(out,
                        "Cash-Karp needs more steps than the limit (%s, and %.0e steps times "
                        "cells); set stepper = auto, or a larger h",
                        number_count(LIMIT_EXPLICIT_STEPS).text, LIMIT_EXPLICIT_WORK);
        else
            text_format(out,
                        "the implicit stepper reached its limit of %s steps at t = %s; choose an "
                        "earlier time, or smooth the equation's switches",
                        number_count(LIMIT_IMPLICIT_STEPS).text, number_short(failure->t).text);
        break;
    }
}

double solution_work(const struct model *model, const struct solution *solution)
{
    /* Nanoseconds for a step of a cell: by Cash-Karp and the implicit stepper, with volumes and
     * with the fused kernel. A step's fixed cost is that of 30 cells, and the estimate doubles it
     * all. */
    static const double per_cell[2][2] = {{20, 30}, {3, 12}};
    const double cells = (solution->cells + 30.0) * model->equation.field_count;
    const double stepping =
        (double)solution->steps * cells *
        per_cell[model->semilinear.applies][solution->stepper == STEPPER_IMPLICIT];
    const double reading =
        model->observations.time_count * cells * 3 + model->observations.count * 30.0;
    return 1e-9 * (stepping + reading) * (isnan(solution->estimate) ? 1 : 2);
}
