/* Finite volumes about the nodes, for any equation on any mesh.
 *
 * A flux is taken at each cell's middle, from the mean and the difference of its two nodes, and at
 * an end from the slope that the conditions give. So whatever stands in ( )_x is conserved. */
#pragma once

#include "scheme/ends.h"
#include "scheme/system.h"

extern const struct discretisation volumes_form;

/* Takes a state that has a value at every site, and gives each break one between its two. */
void volumes_join(struct system *system, double *u);

/* The rest is for the files of this discretisation. */

/* A node where two pieces meet, as the ends of a ring do. */
struct joint {
    int node;
    int sites[2];      /* to its left and right */
    double volumes[2]; /* of those two half cells */
};

/* What a difference of fluxes is weighted by: the face's area over the node's volume. */
struct weights {
    double *behind, *ahead;
};

/* Some formulas, and an array for each. */
struct batch {
    struct machine *machine;
    double **out;
    double *block;
};

/* Formulas are evaluated at sites: the nodes, and after them the far side of each break. Face i is
 * behind node i, and the ends are faces 0 and cells + 1. */
struct volumes {
    struct end_state ends[2];
    int site_count, joint_count;
    struct joint *joints;
    double (*shares)[LIMIT_FIELDS]; /* of each joint's left side in each field's rate */
    double *site_x, *face_x, *inverse_h;
    double *lean;                  /* the share of the face behind in each site's slope */
    double *width;                 /* of the cells about each site */
    struct weights weights[2];     /* for plain terms, and for radial ones */
    symbol_set at_faces, at_sites; /* the symbols that are needed there */
    struct machine_input faces;
    double *face_values, *face_slopes, *site_slopes; /* as states */
    double *terms;
    struct batch fluxes, inertias, flux_partials, site_partials;
    struct machine *rates;
    double *by_left, *by_right;
    double *block, *state_block;
};

/* In site_partials, each field has these after the rates' own. */
enum { SITE_DIFFUSIVITY, SITE_DRIFT, SITE_EXTRAS };

struct near_end volumes_near(const struct system *system, enum side side);
/* Fills `shares` for the state last exposed. */
void volumes_share_joints(struct system *system);
/* Gives each joint's node the mean of a field's values at its two sites. */
void volumes_blend(const struct volumes *self, int field, double *values);
struct rates volumes_linearise(struct system *system, double t, const double *u);
void volumes_jacobian(const struct system *system, struct linear *matrix);
