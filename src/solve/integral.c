#include "solve/integral.h"

#include "base/memory.h"

#include <math.h>

/* Enough to locate some thirty switches. What is left over goes into the error. */
enum { MOST_PARTS = 1024 };
/* Of the area: what a part may hide, well under any mesh's error. */
static const double hidden_share = 1e-12;
/* Without a mesh, a panel is halved until its two rules agree to this share of its area, which
 * leaves the better one at rounding. */
static const double agreement = 1e-9;
enum { DEEPEST = 12, PANELS_PER_PART = 2 };

struct sum {
    struct integrand *integrand;
    double value, error;
    double density; /* the mean magnitude, as far as it is known */
};

static double weight_at(const struct integrand *integrand, double x)
{
    return integrand->geometry == GEOMETRY_SLAB ? 1 : pow(x, integrand->geometry);
}

/* Gauss's rule of three points, checked by that of two. */
static void add_panel(struct sum *sum, double from, double to, int depth)
{
    static const double places[] = {-0.7745966692414834, 0, 0.7745966692414834, -0.5773502691896258,
                                    0.5773502691896258};
    static const double weights[] = {5.0 / 9, 8.0 / 9, 5.0 / 9, 1, 1};
    const double middle = (from + to) / 2, half = (to - from) / 2;
    double rules[2] = {0, 0}, error = 0, size = 0;
    for (int i = 0; i < COUNT_OF(places); i++) {
        const double x = middle + half * places[i];
        const double weight = half * weights[i] * weight_at(sum->integrand, x);
        const struct sensed here = sum->integrand->sample(sum->integrand, x);
        rules[i < 3 ? 0 : 1] += weight * here.value;
        error += weight * here.error / 2;
        size += weight * real_max(sum->density, fabs(here.value)) / 2;
    }
    const double gap = fabs(rules[0] - rules[1]);
    if (depth > 0 && gap > agreement * size) {
        add_panel(sum, from, middle, depth - 1);
        add_panel(sum, middle, to, depth - 1);
        return;
    }
    sum->value += rules[0];
    sum->error += error + gap;
}

/* A panel spans at most two cells. Their number is that of the whole piece, so that the sum does
 * not jump while an unknown moves a limit. */
static void add_part(struct sum *sum, const struct mesh_piece *piece, double from, double to)
{
    const double width = piece ? 2 * piece->h : (to - from) / PANELS_PER_PART,
                 origin = piece ? piece->from : from;
    for (int n = (int)floor((from - origin) / width); origin + n * width < to && width > 0; n++) {
        const double low = real_max(from, origin + n * width),
                     high = real_min(to, origin + (n + 1) * width);
        if (high > low)
            add_panel(sum, low, high, piece ? 0 : DEEPEST);
    }
}

static void cut(struct integrand *integrand, double from, double to, bool with_error,
                struct partition *partition)
{
    integrand->with_error = with_error;
    partition_make(
        partition, &integrand->probe,
        &(struct partition_goal){.from = from,
                                 .to = to,
                                 .tolerance = with_error ? sqrt(hidden_share) : hidden_share,
                                 .most_pieces = with_error ? MOST_PARTS / 8 : MOST_PARTS});
}

static double hidden_area(const struct integrand *integrand, const struct partition *partition)
{
    double hidden = 0;
    for (int i = 0; i < partition->count; i++)
        hidden +=
            piece_hidden(&partition->pieces[i]) * weight_at(integrand, partition->pieces[i].to);
    return hidden;
}

static void add_span(struct sum *sum, const struct mesh_piece *piece, double from, double to,
                     struct partition *partition)
{
    struct integrand *integrand = sum->integrand;
    if (!integrand->sharp_in_x && !integrand->sharp_in_fields) {
        add_part(sum, piece, from, to);
        return;
    }
    cut(integrand, from, to, false, partition);
    sum->density = partition->area / (to - from);
    for (int i = 0; i < partition->count; i++)
        add_part(sum, piece, partition->pieces[i].from, partition->pieces[i].to);
    sum->error += hidden_area(integrand, partition);
    /* A threshold moves with the fields' errors, by less than the samples would show. */
    if (integrand->sharp_in_fields && integrand->has_error) {
        cut(integrand, from, to, true, partition);
        sum->error += hidden_area(integrand, partition);
    }
}

struct sensed integral_of(struct integrand *integrand, double from, double to,
                          struct partition *partition)
{
    const struct mesh *mesh = integrand->mesh;
    struct sum sum = {.integrand = integrand};
    for (int p = 0; p < (mesh ? mesh->piece_count : 1); p++) {
        const struct mesh_piece *piece = mesh ? &mesh->pieces[p] : NULL;
        const double low = piece ? real_max(from, piece->from) : from,
                     high = piece ? real_min(to, piece->to) : to;
        if (high > low)
            add_span(&sum, piece, low, high, partition);
    }
    return (struct sensed){sum.value, isnan(sum.error) ? INFINITY : sum.error};
}
