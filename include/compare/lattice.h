/* A sparse lattice in one or two dimensions, holding two densities at each site. */
#pragma once

#include "compare/comparison.h"

struct site {
    int index[2];
    double log_density[VERSION_COUNT]; /* in the free coordinates */
    double estimate;
};

/* Zero-initialise, then set the origin and the spacing. */
struct lattice {
    double origin[2], spacing[2];
    double top[VERSION_COUNT];
    struct site *sites;
    int count, capacity;
    int *table; /* open addressing: a site's number plus one */
};

void lattice_free(struct lattice *lattice);
/* NULL if there is none. Adding a site moves the others. */
struct site *lattice_find(const struct lattice *lattice, int i, int j);
struct site *lattice_add(struct lattice *lattice, int i, int j);
/* Halves the spacing, keeping the sites. */
void lattice_halve(struct lattice *lattice);

enum { LATTICE_LANDMARKS = 5 * VERSION_COUNT };

/* For each posterior its highest site, and its outermost of any weight along each axis. Returns how
 * many different sites it wrote. */
int lattice_landmarks(const struct lattice *lattice, const struct site **landmarks);

/* The trapezoid rule, which for a smooth density on the whole plane converges faster than any
 * power of the spacing. Fills in all but the warnings, and with `draw` the curves too. */
void lattice_integrate(const struct lattice *lattice, struct comparison *comparison, bool draw);
