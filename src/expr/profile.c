#include "expr/profile.h"

#include <stdlib.h>

int profile_rank(const struct profile *profile, double x)
{
    int low = 0;
    for (int high = profile->count; low < high;) {
        const int middle = (low + high) / 2;
        if (profile->x[middle] <= x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double on_piece(const struct profile *profile, int rank, double x)
{
    if (rank == 0 || rank == profile->count)
        return profile->u[rank ? rank - 1 : 0];
    const double share = (x - profile->x[rank - 1]) / (profile->x[rank] - profile->x[rank - 1]);
    return (1 - share) * profile->u[rank - 1] + share * profile->u[rank];
}

double profile_at(const struct profile *profile, double x)
{
    return on_piece(profile, profile_rank(profile, x), x);
}

double profile_piece_slope(const struct profile *profile, int rank)
{
    if (rank == 0 || rank == profile->count)
        return 0;
    return (profile->u[rank] - profile->u[rank - 1]) / (profile->x[rank] - profile->x[rank - 1]);
}

double profile_slope(const struct profile *profile, double x)
{
    const int rank = profile_rank(profile, x);
    const bool at_end = rank == profile->count && x == profile->x[rank - 1];
    return profile_piece_slope(profile, rank - at_end);
}

void profile_evaluate(const struct profile *profile, const double *x, int count, double *out)
{
    for (int i = 0, rank = 0; i < count; i++) {
        while (rank < profile->count && profile->x[rank] < x[i])
            rank++;
        out[i] = on_piece(profile, rank, x[i]);
    }
}

void profile_free(struct profile *profile)
{
    free(profile->x);
    free(profile->u);
}
