#include "compare/comparison.h"

#include "base/memory.h"

#include <math.h>

struct comparison *comparison_blank(const struct model *model)
{
    struct comparison *comparison = NEW(struct comparison, 1);
    comparison->model = model_retain(model);
    comparison->reference = model->exact == EXACT_FITS ? REFERENCE_EXACT : REFERENCE_FINER;
    comparison->reference_cells = study_finer_cells(model->cells);
    comparison->bayes_factor_error = NAN;
    return comparison;
}

void comparison_set_factor(struct comparison *comparison, double log_factor)
{
    comparison->bayes_factor = exp(log_factor);
    comparison->abf = fabs(expm1(log_factor)) / 2;
}

void comparison_set_audit(struct comparison *comparison, const struct audit *audit)
{
    comparison->audit = *audit;
    if (audit_refutes(audit))
        comparison->eabf_bound = INFINITY;
}

struct comparison *comparison_new(const struct comparison_request *request, struct error *error)
{
    const struct model *model = request->model;
    if (model->exact != EXACT_FITS && !study_finer_cells(model->cells)) {
        error_set(error,
                  "there is no exact solution, and no finer mesh within the limit of %s cells; use "
                  "a larger h",
                  number_count(LIMIT_CELLS).text);
        return NULL;
    }
    struct comparison *comparison =
        (model->unknown_count <= 2 ? compare_by_quadrature : compare_by_reweighting)(request,
                                                                                     error);
    progress_follow(request->progress, NULL);
    if (!cancel_requested(request->cancel))
        return comparison;
    comparison_free(comparison);
    error_set(error, "the comparison was interrupted");
    return NULL;
}

void comparison_free(struct comparison *comparison)
{
    if (!comparison)
        return;
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        for (int k = 0; k < LIMIT_UNKNOWNS; k++) {
            free(comparison->versions[v].marginal[k].x);
            free(comparison->versions[v].marginal[k].y);
        }
        free(comparison->versions[v].joint);
    }
    notes_free(&comparison->warnings);
    model_release(comparison->model);
    free(comparison);
}

void comparison_explain(struct text *out, const struct comparison *comparison)
{
    const struct model *model = comparison->model;
    const struct posterior_version *numeric = &comparison->versions[VERSION_NUMERIC],
                                   *reference = &comparison->versions[VERSION_REFERENCE];
    if (audit_refutes(&comparison->audit)) {
        audit_describe(out, model, &comparison->audit);
        text_add(out, ", so nothing vouches for this posterior: make h smaller.");
        return;
    }
    double shift = 0;
    for (int k = 0; k < model->unknown_count; k++)
        shift = real_max(shift, fabs(numeric->mean[k] - reference->mean[k]) / reference->sd[k]);
    text_format(out, "This mesh moves the posterior by %s sd",
                shift < 0.001 ? "under 0.001" : number_digits(shift, 2).text);
    if (comparison->abf > model->tolerance)
        text_add(out, comparison->eabf_bound <= model->tolerance
                          ? ", and the ABF is above b for these data, though its average over data "
                            "sets is not."
                          : ", and the ABF is above b: make h smaller.");
    else if (comparison->eabf_bound <= model->tolerance)
        text_format(out,
                    ", and the %s keeps the expected ABF under b: the posterior can be trusted.",
                    model->rule == RULE_SHARP ? "sharp rule" : "theorem");
    else
        text_add(out,
                 "; the ABF is under b for these data, but only a smaller h would guarantee it.");
}
