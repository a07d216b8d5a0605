#include "views/status.h"

#include "base/memory.h"
#include "plot/run_plots.h"
#include "problem/bound.h"

#include <math.h>

/* False if no h is known to meet the bound. */
static bool offer_fit(struct text *out, const struct app *app)
{
    if (!app_is_fresh(app, PRODUCT_FIT) || !app->results.fit_cells)
        return false;
    text_format(out, ": press a for h = %s",
                number_short(model_h(app->model, app->results.fit_cells)).text);
    return true;
}

static const char *next_step(const struct app *app)
{
    return app->model->unknown_count && !app->lesson ? "press r to sample the posterior"
                                                     : "the mesh is fine enough";
}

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
                    next_step(app));
        return INK_GOOD;
    }
    text_add(out, "✗ ");
    if (study->solution.status == SOLVE_DONE && study->solution.doubt == DOUBT_NONE)
        text_format(out, "estimate is %s× the bound",
                    number_digits(ratio, ratio < 1.05 ? 4 : 2).text);
    solution_explain(out, app->model, &study->solution);
    if (!offer_fit(out, app) && app_is_fresh(app, PRODUCT_FIT))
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

/* The key a fits h to the controls' values, which helps only if those need a finer mesh too. */
static void advise_finer_mesh(struct text *out, const struct app *app)
{
    if (app->results.fit_cells <= app->model->cells || !offer_fit(out, app))
        text_add(out, ": make h smaller");
}

/* Of the whole posterior, which may lie far from the controls' values. */
static enum ink comparison_verdict(struct text *out, const struct app *app)
{
    const struct comparison *comparison = app->results.comparison;
    const double b = app->model->tolerance;
    if (audit_refutes(&comparison->audit)) {
        text_add(out, "✗ the error is above its estimate, so the bound says nothing");
        return INK_BAD;
    }
    if (comparison->abf <= b && comparison->eabf_bound <= b) {
        text_format(out, "✓ the ABF and its bound are under b: %s", next_step(app));
        return INK_GOOD;
    }
    const bool harmless = comparison->abf <= b;
    if (harmless)
        text_add(out, "! the ABF is under b, but its bound is not");
    else
        text_add(out, "✗ the ABF is above b");
    advise_finer_mesh(out, app);
    return harmless ? INK_WARNING : INK_BAD;
}

static enum ink comparison_progress(struct text *out, const struct app *app)
{
    if (!worker_describe_progress(out, app->workers[WORKER_OF_THE_REST]))
        text_add(out, "Solving…");
    return INK_ACCENT;
}

enum ink status_line(struct text *out, const struct app *app)
{
    if (app->view == VIEW_SAMPLE && app->sampler.run)
        return run_verdict(out, app);
    if (app->view != VIEW_POSTERIOR || app->fit_wanted)
        return bound_verdict(out, app);
    if (app_is_comparing(app))
        return comparison_progress(out, app);
    return app->results.comparison ? comparison_verdict(out, app) : bound_verdict(out, app);
}
