/* The derivatives in x that formulas take: each is a second-order term, or is worked out. */
#pragma once

#include "expr/parse.h"
#include "problem/equation.h"

/* EXPR_NONE, with the reason, if it is outside the class. */
expr_id terms_derive(struct equation *equation, enum expr_derivative kind, expr_id operand,
                     struct error *error);
/* Works out by the chain rule the terms whose flux has no slope and no jump. Others stay. */
expr_id terms_expand(struct equation *equation, expr_id formula);
/* Drops the terms that no equation has, and numbers the rest again. */
void terms_compact(struct equation *equation);

/* What multiplies a term in a field's equation. */
expr_id terms_weight(struct equation *equation, int field, int term);
/* The right side of a field's equation without its terms. */
expr_id terms_rest(struct equation *equation, int field);
/* The sum of weight times flux over a field's terms. */
expr_id terms_flux(struct equation *equation, int field);
/* D: what multiplies the field's own second derivative. */
expr_id terms_diffusion(struct equation *equation, int field);
