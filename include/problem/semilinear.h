/* The paper's form of an equation, u_t = D u_xx + F, split into the parts that its kernel needs. */
#pragma once

#include "problem/equation.h"

struct boundary {
    bool flux;      /* gives u_x, not u */
    expr_id value;  /* in t and, for a flux, u */
    expr_id by_u;   /* its derivative */
    expr_id offset; /* its value at u = 0; EXPR_NONE unless it is linear in u */
};

/* F = c0 + c1 u + c2 u² + c3 u³ + (c4 + c5 u) u_x has a fused kernel. */
enum { FUSED_TERMS = 6 };

struct semilinear {
    bool in_class; /* one field with constant D, in a slab with two ends */
    bool applies;  /* and the form holds as written; only then is the rest filled in */
    expr_id diffusion;
    expr_id reaction;
    expr_id by_u, by_ux;
    expr_id expanded;           /* F to first order about the "behind" symbols */
    expr_id expansion_error;    /* that less F */
    bool jumps;                 /* F does, with u or u_x */
    expr_id fused[FUSED_TERMS]; /* all EXPR_NONE if F has no such form */
    struct boundary ends[2];
};

/* Extends the equation's pool. */
struct semilinear semilinear_find(struct equation *equation);
