/* A mesh of uniform pieces, with a node wherever two of them meet. */
#pragma once

#include "problem/model.h"

enum { MOST_PIECES = 256 };

/* The pieces' ends and their cells. */
struct cuts {
    int count; /* of pieces */
    double x[MOST_PIECES + 1];
    int cells[MOST_PIECES];
};

struct mesh_piece {
    int first, cells; /* its nodes are `first` to `first + cells` */
    double from, to, h;
};

struct mesh {
    int cells, piece_count;
    struct mesh_piece *pieces;
    double *x;     /* a vector, of the nodes */
    double widest; /* cell */
};

/* The cells of each piece are multiplied by `scale`, and rounded up. */
void mesh_init(struct mesh *mesh, const struct cuts *cuts, double scale);
void mesh_free(struct mesh *mesh);
bool mesh_has_cells_of(const struct mesh *mesh, const struct cuts *cuts);
/* Moves the pieces' ends. */
void mesh_place(struct mesh *mesh, const struct cuts *cuts);

/* Just inside a piece, so that a formula that switches at its end is on this piece's side. */
double mesh_inside(const struct mesh *mesh, const struct mesh_piece *piece, enum side side);

/* A position, in cells from the first node of its piece. */
struct mesh_spot {
    const struct mesh_piece *piece;
    double position;
};

struct mesh_spot mesh_find(const struct mesh *mesh, double x);

struct interpolated {
    double value; /* through six nodes of one piece */
    double error; /* its distance from the value through four */
};

struct interpolated mesh_interpolate(const struct mesh *mesh, const double *u, double x);

/* Likewise, the slope of those polynomials. */
struct interpolated mesh_slope(const struct mesh *mesh, const double *u, double x);
/* Full weighting onto the mesh of every other node: it keeps the integral. */
void mesh_restrict(const struct mesh *mesh, const double *values, double *out);
