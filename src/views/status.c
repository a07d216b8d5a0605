#include "views/status.h"

#include "base/memory.h"
#include "plot/run_plots.h"
#include "problem/bound.h"

#include <math.h>

static enum ink bound_verdict(struct text *out, const struct app *app)
{
    const struct study *study = app->results.study;
    if (!app_is_fresh(app, PRODUCT_STUDY) || app->fit_wanted) {
        text_add(out,
                 app->fit_wanted ? "Looking for the coarsest h that meets the bound…" : "Solving…");
        return INK_FAINT;
    }
    const double ratio = study->solution.estimate / model_explored_bound(app->model);
    if (study_within_bound(study)) {
        text_format(out, "✓ estimate is %s× the bound: %s", number_digits(ratio, 2).text,
                    app->model->unknown_count && !app->lesson ? "press r to sample the posterior"
                                                              : "the mesh is fine enough");
        return INK_GOOD;
    }
    text_add(out, "✗ ");
    if (study->solution.status == SOLVE_DONE && study->solution.doubt == DOUBT_NONE)
        text_format(out, "estimate is %s× the bound",
                    number_digits(ratio, ratio < 1.05 ? 4 : 2).text);
    solution_explain(out, app->model, &study->solution);
    if (app_is_fresh(app, PRODUCT_FIT) && app->results.fit_cells)
        text_format(out, ": press a for h = %s",
                    number_short(model_h(app->model, app->results.fit_cells)).text);
    else if (app_is_fresh(app, PRODUCT_FIT))
        text_add(out, ", and no mesh within the limit meets it: raise σ or b");
    return INK_BAD;
}

static enum ink run_verdict(struct text *out, const struct app *app)
{
    const struct run *run = app->sampler.run;
    const enum run_phase phase = run->phase;
    if (phase != RUN_OVER) {
        if (sampler_paused(&app->sampler))
            text_add(out, "The run is paused: Space resumes it, Esc stops it.");
        else
            run_describe_progress(out, run);
        return INK_ACCENT;
    }
    if (!app_run_is_current(app)) {
        text_add(out,
                 "This run is out of date: the problem has changed since. Press r to run again.");
        return INK_WARNING;
    }
    const enum check_state state = !run->trusted       ? CHECK_FAILED
                                   : checks_worst(run) ? CHECK_WARNS
                                                       : CHECK_PASSED;
    text_format(out, "%s %s", check_mark(state), run->verdict);
    return check_ink(state);
}

enum ink status_line(struct text *out, const struct app *app)
{
    if (app->view == VIEW_SAMPLE && app->sampler.run)
        return run_verdict(out, app);
    const struct comparison *comparison = app->results.comparison;
    if (app->view == VIEW_POSTERIOR && comparison && app_is_fresh(app, PRODUCT_COMPARISON) &&
        audit_refutes(&comparison->audit)) {
        text_add(out, "✗ the error is above its estimate, so the bound says nothing");
        return INK_BAD;
    }
    return bound_verdict(out, app);
}
