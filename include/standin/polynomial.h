/* A polynomial of several variables with several outputs, fitted by least squares. */
#pragma once

enum { POLYNOMIAL_TERMS = 153 }; /* of degree 2 in 16 variables */

struct polynomial {
    int terms, outputs;
    /* Each term after the first is an earlier one times a variable. */
    unsigned char earlier[POLYNOMIAL_TERMS], variable[POLYNOMIAL_TERMS];
    double *coefficients; /* by term, then by output */
};

struct polynomial_sample {
    const double *at, *values;
    double weight; /* of its errors, before they are squared */
};

int polynomial_terms(int dimension, int degree);
/* The variables should be of about unit size. It must have at most POLYNOMIAL_TERMS terms. */
struct polynomial polynomial_fit(int dimension, int degree, int outputs,
                                 const struct polynomial_sample *samples, int count);
void polynomial_free(struct polynomial *polynomial);
void polynomial_evaluate(const struct polynomial *polynomial, const double *at, double *values);
