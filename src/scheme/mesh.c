#include "scheme/mesh.h"

#include "base/memory.h"
#include "scheme/interpolate.h"

#include <float.h>
#include <math.h>

void mesh_init(struct mesh *mesh, const struct cuts *cuts, double scale)
{
    *mesh =
        (struct mesh){.piece_count = cuts->count, .pieces = NEW(struct mesh_piece, cuts->count)};
    for (int p = 0; p < cuts->count; p++) {
        mesh->pieces[p].first = mesh->cells;
        mesh->cells += mesh->pieces[p].cells = (int)ceil(scale * cuts->cells[p]);
    }
    mesh->x = vector_new(mesh->cells + 1);
    mesh_place(mesh, cuts);
}

void mesh_free(struct mesh *mesh)
{
    free(mesh->pieces);
    vector_free(mesh->x);
}

bool mesh_has_cells_of(const struct mesh *mesh, const struct cuts *cuts)
{
    bool same = mesh->piece_count == cuts->count;
    for (int p = 0; same && p < cuts->count; p++)
        same = mesh->pieces[p].cells == cuts->cells[p];
    return same;
}

void mesh_place(struct mesh *mesh, const struct cuts *cuts)
{
    mesh->widest = 0;
    for (int p = 0; p < mesh->piece_count; p++) {
        struct mesh_piece *piece = &mesh->pieces[p];
        const double from = cuts->x[p], to = cuts->x[p + 1];
        const bool moved = from != piece->from || to != piece->to;
        *piece =
            (struct mesh_piece){piece->first, piece->cells, from, to, (to - from) / piece->cells};
        for (int i = 0; moved && i < piece->cells; i++)
            mesh->x[piece->first + i] = from + (to - from) * i / piece->cells;
        mesh->widest = real_max(mesh->widest, piece->h);
    }
    mesh->x[mesh->cells] = cuts->x[cuts->count];
}

double mesh_inside(const struct mesh *mesh, const struct mesh_piece *piece, enum side side)
{
    /* Two formulas may put one face some roundings apart; see breaks.c. */
    const double margin =
        512 * DBL_EPSILON * real_max(fabs(mesh->x[0]), fabs(mesh->x[mesh->cells]));
    const double inset = real_min(margin, piece->h / 4);
    return side == SIDE_LEFT ? piece->from + inset : piece->to - inset;
}

struct mesh_spot mesh_find(const struct mesh *mesh, double x)
{
    int low = 0;
    for (int high = mesh->piece_count; high - low > 1;) {
        const int middle = (low + high) / 2;
        if (mesh->pieces[middle].from <= x)
            low = middle;
        else
            high = middle;
    }
    const struct mesh_piece *piece = &mesh->pieces[low];
    return (struct mesh_spot){piece, (x - piece->from) / (piece->to - piece->from) * piece->cells};
}

struct interpolated mesh_interpolate(const struct mesh *mesh, const double *u, double x)
{
    const struct mesh_spot spot = mesh_find(mesh, x);
    return interpolate(u + spot.piece->first, spot.piece->cells, spot.position);
}

struct interpolated mesh_slope(const struct mesh *mesh, const double *u, double x)
{
    const struct mesh_spot spot = mesh_find(mesh, x);
    const struct interpolated per_cell =
        interpolate_slope(u + spot.piece->first, spot.piece->cells, spot.position);
    return (struct interpolated){per_cell.value / spot.piece->h, per_cell.error / spot.piece->h};
}

void mesh_restrict(const struct mesh *mesh, const double *values, double *out)
{
    for (int p = 0; p < mesh->piece_count; p++) {
        const struct mesh_piece *piece = &mesh->pieces[p];
        const int first = piece->first, last = first + piece->cells;
        const double share = p ? piece->h / (piece->h + piece[-1].h) : 1;
        const double behind = p ? (1 - share) * out[first / 2] : 0;
        out[first / 2] = behind + share * (values[first] + values[first + 1]) / 2;
        for (int i = first + 2; i < last; i += 2)
            out[i / 2] = (values[i - 1] + 2 * values[i] + values[i + 1]) / 4;
        out[last / 2] = (values[last] + values[last - 1]) / 2;
    }
}
