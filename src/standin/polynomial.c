#include "standin/polynomial.h"

#include "base/memory.h"

#include <gsl/gsl_linalg.h>

/* A term that the samples do not fix is held at zero, by a row of this weight against their 1. */
static const double damping = 1e-6;

int polynomial_terms(int dimension, int degree)
{
    int terms = 1;
    for (int j = 1; j <= degree; j++)
        terms = terms * (dimension + j) / j;
    return terms;
}

/* By degree. No term takes a variable before its own last, so that each comes once. */
static void list_terms(struct polynomial *polynomial, int dimension)
{
    for (int earlier = 0, term = 1; term < polynomial->terms; earlier++)
        for (int k = polynomial->variable[earlier]; k < dimension; k++, term++) {
            polynomial->earlier[term] = (unsigned char)earlier;
            polynomial->variable[term] = (unsigned char)k;
        }
}

static void fill_terms(const struct polynomial *polynomial, const double *at, double first,
                       double *terms)
{
    terms[0] = first;
    for (int j = 1; j < polynomial->terms; j++)
        terms[j] = terms[polynomial->earlier[j]] * at[polynomial->variable[j]];
}

struct polynomial polynomial_fit(int dimension, int degree, int outputs,
                                 const struct polynomial_sample *samples, int count)
{
    const int terms = polynomial_terms(dimension, degree);
    struct polynomial polynomial = {
        .terms = terms, .outputs = outputs, .coefficients = NEW(double, (terms * outputs))};
    list_terms(&polynomial, dimension);
    const size_t rows = (size_t)count + (size_t)terms;
    gsl_matrix *design = gsl_matrix_calloc(rows, (size_t)terms);
    gsl_vector *tau = gsl_vector_alloc((size_t)terms), *wanted = gsl_vector_calloc(rows),
               *left = gsl_vector_alloc(rows);
    for (int i = 0; i < count; i++)
        fill_terms(&polynomial, samples[i].at, samples[i].weight, design->data + i * terms);
    for (int j = 0; j < terms; j++)
        design->data[(count + j) * terms + j] = j ? damping : damping * damping;
    gsl_linalg_QR_decomp(design, tau);
    for (int output = 0; output < outputs; output++) {
        gsl_vector_view column = gsl_vector_view_array_with_stride(polynomial.coefficients + output,
                                                                   (size_t)outputs, (size_t)terms);
        for (int i = 0; i < count; i++)
            wanted->data[i] = samples[i].weight * samples[i].values[output];
        gsl_linalg_QR_lssolve(design, tau, wanted, &column.vector, left);
    }
    gsl_matrix_free(design);
    gsl_vector_free(tau);
    gsl_vector_free(wanted);
    gsl_vector_free(left);
    return polynomial;
}

void polynomial_free(struct polynomial *polynomial)
{
    free(polynomial->coefficients);
    polynomial->coefficients = NULL;
}

void polynomial_evaluate(const struct polynomial *polynomial, const double *at, double *values)
{
    double terms[POLYNOMIAL_TERMS];
    fill_terms(polynomial, at, 1, terms);
    doubles_combine(values, polynomial->outputs, terms, polynomial->coefficients,
                    polynomial->terms);
}
