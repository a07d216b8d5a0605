/* What a finished solve may have to say against its own estimate. */
#pragma once

#include <stdbool.h>

/* Why the estimate of a finished solve is mostly a guard, wrong or infinite. */
enum doubt {
    DOUBT_NONE,
    DOUBT_ROUGH,   /* a layer is thinner than the cells */
    DOUBT_UNSEEN,  /* so is a feature of the start or of F */
    DOUBT_BARRIER, /* or of a flux */
    DOUBT_REFUTED, /* a reference shows a larger error; the solver never sees one */
    /* These leave no estimate. */
    DOUBT_UNSTABLE,
    DOUBT_PECLET,
    DOUBT_UNCHECKED,
    DOUBT_ASTRAY,    /* the error grew as large as the solution's motion, and then fell */
    DOUBT_THRESHOLD, /* within its error, the solution may have taken another path */
    DOUBT_LEAPT,     /* a feature in t or u is too narrow for any step */
};

static inline bool doubt_leaves_no_estimate(enum doubt doubt)
{
    return doubt >= DOUBT_UNSTABLE;
}
