#include "compare/lattice.h"

#include "base/memory.h"
#include "problem/bound.h"

#include <gsl/gsl_interp.h>
#include <limits.h>
#include <math.h>

/* A marginal is drawn where it is above this share of its peak. */
static const double visible = 1e-3;

void lattice_free(struct lattice *lattice)
{
    free(lattice->sites);
    free(lattice->table);
}

static int *slot_for(const struct lattice *lattice, int i, int j)
{
    for (uint64_t hash = ((uint64_t)(uint32_t)i << 32 | (uint32_t)j) * 0x9E3779B97F4A7C15U >> 40;;
         hash++) {
        int *slot = &lattice->table[hash & (2 * (uint64_t)lattice->capacity - 1)];
        if (!*slot ||
            (lattice->sites[*slot - 1].index[0] == i && lattice->sites[*slot - 1].index[1] == j))
            return slot;
    }
}

static void rehash(struct lattice *lattice)
{
    free(lattice->table);
    lattice->table = NEW(int, 2 * lattice->capacity);
    for (int n = 0; n < lattice->count; n++)
        *slot_for(lattice, lattice->sites[n].index[0], lattice->sites[n].index[1]) = n + 1;
}

struct site *lattice_find(const struct lattice *lattice, int i, int j)
{
    const int number = lattice->capacity ? *slot_for(lattice, i, j) : 0;
    return number ? &lattice->sites[number - 1] : NULL;
}

struct site *lattice_add(struct lattice *lattice, int i, int j)
{
    if (lattice->count == lattice->capacity) {
        lattice->capacity = lattice->capacity ? 2 * lattice->capacity : 256;
        lattice->sites = RESIZE(struct site, lattice->sites, lattice->capacity);
        rehash(lattice);
    }
    *slot_for(lattice, i, j) = lattice->count + 1;
    lattice->sites[lattice->count] = (struct site){.index = {i, j}};
    return &lattice->sites[lattice->count++];
}

void lattice_halve(struct lattice *lattice)
{
    for (int k = 0; k < 2; k++) {
        lattice->spacing[k] /= 2;
        for (int n = 0; n < lattice->count; n++)
            lattice->sites[n].index[k] *= 2;
    }
    rehash(lattice);
}

/* The site that lies furthest in a direction, of those within `fall` of the top. */
static const struct site *outermost(const struct lattice *lattice, enum version version,
                                    double fall, int k, int sign)
{
    const struct site *found = NULL;
    for (const struct site *site = lattice->sites; site < lattice->sites + lattice->count; site++)
        if (isfinite(site->log_density[version]) &&
            site->log_density[version] >= lattice->top[version] - fall &&
            (!found || sign * site->index[k] > sign * found->index[k]))
            found = site;
    return found;
}

/* Returns the new count. */
static int add_landmark(const struct site **landmarks, int count, const struct site *site)
{
    for (int i = 0; i < count; i++)
        if (landmarks[i] == site)
            return count;
    landmarks[count] = site;
    return count + (site != NULL);
}

int lattice_landmarks(const struct lattice *lattice, const struct site **landmarks)
{
    static const double outskirts = 6; /* 3.5 sd of a normal, about as far as a run's draws go */
    int count = 0;
    for (enum version v = 0; v < VERSION_COUNT; v++)
        count = add_landmark(landmarks, count, outermost(lattice, v, 0, 0, 1));
    for (int k = 0; k < 2; k++)
        for (int sign = -1; sign <= 1; sign += 2)
            for (enum version v = 0; v < VERSION_COUNT; v++)
                count = add_landmark(landmarks, count, outermost(lattice, v, outskirts, k, sign));
    return count;
}

static double value_at(const struct lattice *lattice, const struct model *model, int k, int index)
{
    return prior_from_free(&model_unknown(model, k)->prior,
                           lattice->origin[k] + index * lattice->spacing[k]);
}

static double weight(const struct lattice *lattice, const struct site *site, enum version version)
{
    return site ? exp(site->log_density[version] - lattice->top[version]) : 0;
}

/* Returns the sum of the weights. */
static double find_moments(const struct lattice *lattice, const struct model *model,
                           enum version version, struct posterior_version *out)
{
    double total = 0;
    for (int k = 0; k < model->unknown_count; k++) {
        double mean = 0, squares = 0;
        total = 0;
        for (int n = 0; n < lattice->count; n++) { /* West's weighted updates */
            const double w = weight(lattice, &lattice->sites[n], version);
            const double gap = value_at(lattice, model, k, lattice->sites[n].index[k]) - mean;
            if (w < 1e-30)
                continue;
            total += w;
            mean += gap * w / total;
            squares += w * gap * gap * (1 - w / total);
        }
        out->mean[k] = mean;
        out->sd[k] = sqrt(squares / total);
    }
    out->log_evidence = lattice->top[version] + log(total);
    for (int k = 0; k < model->unknown_count; k++)
        out->log_evidence += log(lattice->spacing[k]);
    return total;
}

static void average_estimate(const struct lattice *lattice, struct comparison *comparison,
                             double total)
{
    const struct model *model = comparison->model;

    for (int n = 0; n < lattice->count; n++) {
        const struct site *site = &lattice->sites[n];
        const double w = weight(lattice, site, VERSION_NUMERIC) / total;
        double point[LIMIT_UNKNOWNS];
        for (int k = 0; k < model->unknown_count; k++)
            point[k] = value_at(lattice, model, k, site->index[k]);
        /* An infinite estimate counts unless its site has under 1% of the mean weight. */
        if (w > 0 && (isfinite(site->estimate) || w * lattice->count > 0.01)) {
            comparison->estimate += w * site->estimate;
            comparison->eabf_bound +=
                w * model->tolerance * site->estimate / model_bound_at(model, point);
        }
    }
}

/* One point per lattice line that has sites. */
static struct density find_marginal(const struct lattice *lattice, const struct model *model,
                                    enum version version, int k, double total)
{
    double *lines = NEW(double, lattice->count);
    for (int n = 0; n < lattice->count; n++)
        lines[n] = lattice->sites[n].index[k];
    doubles_sort(lines, lattice->count);
    struct density curve = {lines, NEW(double, lattice->count), 0};
    for (int n = 0; n < lattice->count; n++)
        if (n == 0 || lines[n] != lines[curve.count - 1])
            lines[curve.count++] = lines[n];
    for (int n = 0; n < lattice->count; n++)
        curve.y[gsl_interp_bsearch(lines, lattice->sites[n].index[k], 0, (size_t)curve.count)] +=
            weight(lattice, &lattice->sites[n], version);
    for (int i = 0; i < curve.count; i++) {
        curve.x[i] = value_at(lattice, model, k, (int)lines[i]);
        const double stretch = prior_stretch(&model_unknown(model, k)->prior, curve.x[i]);
        curve.y[i] = stretch > 0 ? curve.y[i] / (total * lattice->spacing[k] * stretch) : 0;
    }
    return curve;
}

/* Widens the range to hold all of the marginal but its thinnest tails. */
static void widen_range(struct comparison *comparison, const struct density *curve, int k)
{
    const double height = doubles_norm(curve->y, curve->count);
    for (int i = 0; i < curve->count; i++) {
        const double sd = comparison->versions[VERSION_NUMERIC].sd[k];
        if (curve->y[i] > visible * real_min(height, 1 / sd)) {
            comparison->low[k] = real_min(comparison->low[k], curve->x[int_max(0, i - 1)]);
            comparison->high[k] =
                real_max(comparison->high[k], curve->x[int_min(curve->count - 1, i + 1)]);
        }
    }
}

/* Bilinear between sites, in the free coordinates. */
static double joint_density(const struct lattice *lattice, const struct model *model,
                            enum version version, const double *point)
{
    int corner[2];
    double share[2], stretch = 1;
    for (int k = 0; k < 2; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        const double place =
            real_clamp((prior_to_free(prior, point[k]) - lattice->origin[k]) / lattice->spacing[k],
                       INT_MIN / 2.0, INT_MAX / 2.0);
        corner[k] = (int)floor(place);
        share[k] = place - corner[k];
        stretch *= prior_stretch(prior, point[k]) * lattice->spacing[k];
    }
    double sum = 0;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            sum += (i ? share[0] : 1 - share[0]) * (j ? share[1] : 1 - share[1]) *
                   weight(lattice, lattice_find(lattice, corner[0] + i, corner[1] + j), version);
    return stretch > 0 ? sum / stretch : 0;
}

static double *find_joint(const struct lattice *lattice, const struct comparison *comparison,
                          enum version version, double total)
{
    double *joint = NEW(double, (JOINT_SIDE * JOINT_SIDE));
    for (int n = 0; n < JOINT_SIDE * JOINT_SIDE; n++) {
        const int place[2] = {n % JOINT_SIDE, n / JOINT_SIDE};
        double point[2];
        for (int k = 0; k < 2; k++)
            point[k] = comparison->low[k] +
                       (comparison->high[k] - comparison->low[k]) * place[k] / (JOINT_SIDE - 1);
        joint[n] = joint_density(lattice, comparison->model, version, point) / total;
    }
    return joint;
}

void lattice_integrate(const struct lattice *lattice, struct comparison *comparison, bool draw)
{
    const struct model *model = comparison->model;
    struct posterior_version *versions = comparison->versions;
    double total[VERSION_COUNT];
    for (enum version v = 0; v < VERSION_COUNT; v++)
        total[v] = find_moments(lattice, model, v, &versions[v]);
    comparison_set_factor(comparison, versions[VERSION_NUMERIC].log_evidence -
                                          versions[VERSION_REFERENCE].log_evidence);
    average_estimate(lattice, comparison, total[VERSION_NUMERIC]);
    for (int k = 0; draw && k < model->unknown_count; k++) {
        comparison->low[k] = comparison->high[k] = versions[VERSION_NUMERIC].mean[k];
        for (enum version v = 0; v < VERSION_COUNT; v++) {
            versions[v].marginal[k] = find_marginal(lattice, model, v, k, total[v]);
            widen_range(comparison, &versions[v].marginal[k], k);
        }
    }
    for (enum version v = 0; draw && model->unknown_count == 2 && v < VERSION_COUNT; v++)
        versions[v].joint = find_joint(lattice, comparison, v, total[v]);
}
