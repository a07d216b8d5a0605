/* Both posteriors on one lattice, which spreads from their peaks to wherever either has mass, so it
 * follows a ridge or a skew without being told. The spacing is halved until the answer settles. */
#include "base/memory.h"
#include "compare/lattice.h"
#include "problem/free.h"
#include "search/peak.h"

#include <math.h>

enum { MOST_SITES = 250000, MOST_HALVINGS = 7 };

/* The lattice ends where the log density is this far below its top. */
static const double depth = 14;
/* The surrogate's share of the bound: small, since the Bayes factor measures what is left. */
static const double surrogate_share = 2e-3;
/* Between two spacings: in the log evidence, and in means and sds relative to the sd. */
static const double agreement = 3e-4;

struct version_state {
    struct target target;
    struct evaluator evaluator;
    struct peaks *peaks;
    int cells;
};

struct quadrature {
    const struct comparison_request *request;
    int dimension;
    struct version_state versions[VERSION_COUNT];
    struct lattice lattice;
    bool failures; /* beside sites that matter */
    bool interpolates;
    struct audit audit; /* once it refutes, it stands */
};

static bool open_version(struct quadrature *quadrature, enum version version, struct error *error)
{
    const struct comparison_request *request = quadrature->request;
    const struct model *model = request->model;
    struct version_state *state = &quadrature->versions[version];
    const bool reference = version == VERSION_REFERENCE;
    const int threads = request->brief ? 1 : thread_cores();
    state->cells =
        reference && model->exact != EXACT_FITS ? study_finer_cells(model->cells) : model->cells;
    state->target = (struct target){.model = model,
                                    .data = request->data,
                                    .exact = reference && model->exact == EXACT_FITS,
                                    .thrifty = reference,
                                    .cancel = request->cancel};
    evaluator_init(&state->evaluator, &state->target);
    const struct peak_search search = {.target = &state->target,
                                       .guess = request->guess ? request->guess : &model->theta,
                                       .cells = state->cells,
                                       .threads = threads,
                                       .brief = request->brief};
    progress_begin(
        request->progress,
        reference ? "Charting the reference posterior" : "Charting the posterior on this mesh", 0);
    state->peaks = peaks_find(&search, error);
    if (!state->peaks)
        return false;
    quadrature->lattice.top[version] = -INFINITY;
    /* Never looser than at the default b: here b only sets what the result is compared with. */
    const double share = surrogate_share * fmin(1, 0.05 / model->tolerance);
    if (quadrature->interpolates)
        state->target.surrogate = peak_surrogate(state->peaks->all, &state->target, share,
                                                 quadrature->dimension == 1 ? 400 : 6000, threads);
    return true;
}

/* Returns the logarithm of the Jacobian. */
static double site_to_point(const struct quadrature *quadrature, const struct site *site,
                            double *point)
{
    const struct lattice *lattice = &quadrature->lattice;
    const double z[LIMIT_UNKNOWNS] = {lattice->origin[0] + site->index[0] * lattice->spacing[0],
                                      lattice->origin[1] + site->index[1] * lattice->spacing[1]};
    return free_to_point(quadrature->request->model, z, point);
}

static void visit(struct quadrature *quadrature, int i, int j)
{
    struct lattice *lattice = &quadrature->lattice;
    if (lattice_find(lattice, i, j))
        return;
    struct site *site = lattice_add(lattice, i, j);
    double point[LIMIT_UNKNOWNS];
    const double log_jacobian = site_to_point(quadrature, site, point);
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        struct version_state *state = &quadrature->versions[v];
        const double floor = lattice->top[v] - depth - log_jacobian;
        const struct evaluation value =
            evaluate(&state->evaluator, point, state->cells, isnan(floor) ? INFINITY : floor);
        site->log_density[v] =
            value.log_density > -INFINITY ? value.log_density + log_jacobian : -INFINITY;
        lattice->top[v] = real_max(lattice->top[v], site->log_density[v]);
        quadrature->failures |= value.outcome == OUTCOME_FAILED;
        if (v == VERSION_NUMERIC)
            site->estimate = value.estimate;
    }
}

static void seed(struct quadrature *quadrature)
{
    struct lattice *lattice = &quadrature->lattice;
    for (int k = 0; k < quadrature->dimension; k++) {
        lattice->origin[k] = quadrature->versions[VERSION_NUMERIC].peaks->all->bell.centre[k];
        lattice->spacing[k] = INFINITY;
        for (enum version v = 0; v < VERSION_COUNT; v++)
            for (int n = 0; n < quadrature->versions[v].peaks->count; n++)
                lattice->spacing[k] =
                    fmin(lattice->spacing[k],
                         bell_width(&quadrature->versions[v].peaks->all[n].bell, k));
    }
    for (enum version v = 0; v < VERSION_COUNT; v++)
        for (int n = 0; n < quadrature->versions[v].peaks->count; n++) {
            int index[2] = {0, 0};
            for (int k = 0; k < quadrature->dimension && k < 2; k++)
                index[k] = (int)lround(real_clamp(
                    (quadrature->versions[v].peaks->all[n].bell.centre[k] - lattice->origin[k]) /
                        lattice->spacing[k],
                    -4e6, 4e6));
            visit(quadrature, index[0], index[1]);
        }
}

/* False if it ran out of sites or was cancelled. */
static bool spread(struct quadrature *quadrature)
{
    struct lattice *lattice = &quadrature->lattice;
    const int reach = quadrature->dimension - 1;
    for (int n = 0; n < lattice->count; n++) {
        const struct site site = lattice->sites[n];
        if (lattice->count > MOST_SITES || cancel_requested(quadrature->request->cancel))
            return false;
        if (site.log_density[VERSION_NUMERIC] > lattice->top[VERSION_NUMERIC] - depth ||
            site.log_density[VERSION_REFERENCE] > lattice->top[VERSION_REFERENCE] - depth)
            for (int i = -1; i <= 1; i++)
                for (int j = -reach; j <= reach; j++)
                    visit(quadrature, site.index[0] + i, site.index[1] + j);
    }
    return true;
}

static double disagreement(const struct posterior_version *now,
                           const struct posterior_version *before, int dimension)
{
    double gap = 0;
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        gap += fabs(now[v].log_evidence - before[v].log_evidence);
        for (int k = 0; k < dimension; k++)
            gap +=
                (fabs(now[v].mean[k] - before[v].mean[k]) + fabs(now[v].sd[k] - before[v].sd[k])) /
                now[v].sd[k] / 4;
    }
    return gap / VERSION_COUNT;
}

/* Where the reference has its mass too: an error there is why the numerical posterior has none. */
static void audit_landmarks(struct quadrature *quadrature)
{
    const struct version_state *numeric = &quadrature->versions[VERSION_NUMERIC];
    const struct site *sites[LATTICE_LANDMARKS];
    struct audited points[LATTICE_LANDMARKS];
    const int count = lattice_landmarks(&quadrature->lattice, sites);
    for (int i = 0; i < count; i++) {
        points[i] = (struct audited){.cells = numeric->cells,
                                     .finer_cells = quadrature->versions[VERSION_REFERENCE].cells};
        site_to_point(quadrature, sites[i], points[i].point);
    }
    long solves = 0;
    quadrature->audit = audit_points(&numeric->target, points, count, &solves);
}

static struct comparison *sharpen(struct quadrature *quadrature)
{
    const struct comparison_request *request = quadrature->request;
    /* Curves need a finer lattice than integrals do. */
    const int fewest_halvings = request->brief ? 1 : quadrature->dimension == 1 ? 3 : 2;
    struct posterior_version before[VERSION_COUNT] = {{0}};
    progress_begin(request->progress, "Integrating both posteriors", 0);
    seed(quadrature);
    for (int halvings = 0;; halvings++) {
        const bool whole = spread(quadrature);
        struct comparison *comparison = comparison_blank(request->model);
        lattice_integrate(&quadrature->lattice, comparison, !request->brief);
        const double gap =
            halvings ? disagreement(comparison->versions, before, quadrature->dimension) : INFINITY;
        const bool exhausted = !whole || halvings == MOST_HALVINGS ||
                               (quadrature->lattice.count << quadrature->dimension) > MOST_SITES;
        if (exhausted && !(whole && gap <= agreement))
            notes_add(&comparison->warnings,
                      "the quadrature did not converge%s; trust only the leading digits, or narrow "
                      "the priors",
                      whole ? "" : ", and does not cover the whole posterior");
        if (quadrature->failures)
            notes_add(&comparison->warnings, "the solve fails at the edge of the posterior, and "
                                             "those points count as impossible");
        comparison->final = exhausted || (halvings >= fewest_halvings && gap <= agreement);
        const bool shown = !request->brief && (comparison->final || request->watcher);
        if (shown && !audit_refutes(&quadrature->audit))
            audit_landmarks(quadrature);
        comparison_set_audit(comparison, &quadrature->audit);
        if (comparison->final)
            return comparison;
        for (enum version v = 0; v < VERSION_COUNT; v++)
            before[v] = comparison->versions[v];
        if (request->watcher)
            request->watcher->take(request->watcher, comparison);
        else
            comparison_free(comparison);
        lattice_halve(&quadrature->lattice);
    }
}

static struct comparison *integrate(const struct comparison_request *request, bool interpolates,
                                    struct error *error)
{
    struct quadrature *quadrature = NEW(struct quadrature, 1);
    quadrature->request = request;
    quadrature->interpolates = interpolates;
    quadrature->dimension = request->model->unknown_count;
    const bool opened = open_version(quadrature, VERSION_NUMERIC, error) &&
                        open_version(quadrature, VERSION_REFERENCE, error);
    struct comparison *comparison = opened ? sharpen(quadrature) : NULL;
    for (enum version v = 0; comparison && v < VERSION_COUNT; v++)
        if (quadrature->lattice.top[v] == -INFINITY) {
            struct text reason = {0};
            solution_explain(&reason, request->model, &quadrature->versions[v].evaluator.last);
            error_set(error, "there is no posterior on this mesh: %s", text_string(&reason));
            text_free(&reason);
            comparison_free(comparison);
            comparison = NULL;
        }
    for (enum version v = 0; v < VERSION_COUNT; v++) {
        evaluator_free(&quadrature->versions[v].evaluator);
        surrogate_free(quadrature->versions[v].target.surrogate);
        free(quadrature->versions[v].peaks);
    }
    lattice_free(&quadrature->lattice);
    free(quadrature);
    return comparison;
}

struct comparison *compare_by_quadrature(const struct comparison_request *request,
                                         struct error *error)
{
    struct comparison *comparison = integrate(request, true, error);
    if (!comparison || comparison->audit.result != AUDIT_SURROGATE_WRONG)
        return comparison;
    comparison_free(comparison);
    return integrate(request, false, error);
}
