#include "peers.h"

#include <cvode/cvode.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

static const double r = 4, end = 0.4;

static double exact(double x, double t)
{
    const double root = 1 + exp(sqrt(r / 6) * x - 5 * r * t / 6);
    return 1 / (root * root);
}

/* The unknowns are nodes 1 to cells - 1. */
static inline void slope(double t, const double *restrict u, double *restrict out, int cells,
                         bool sine)
{
    const int last = cells - 2;
    const double coupling = (double)cells * cells;
#define NODE(i, before, after)                                                                     \
    (coupling * ((before)-2 * u[i] + (after)) + r * (sine ? sin(u[i]) : u[i] * (1 - u[i])))
    out[0] = NODE(0, exact(0, t), u[1]);
    for (int i = 1; i < last; i++)
        out[i] = NODE(i, u[i - 1], u[i + 1]);
    out[last] = NODE(last, u[last - 1], exact(1, t));
}

static int fisher_for_gsl(double t, const double *u, double *out, void *cells)
{
    slope(t, u, out, *(int *)cells, false);
    return GSL_SUCCESS;
}

static int sine_for_gsl(double t, const double *u, double *out, void *cells)
{
    slope(t, u, out, *(int *)cells, true);
    return GSL_SUCCESS;
}

static void start(double *u, int cells)
{
    for (int i = 1; i < cells; i++)
        u[i - 1] = exact((double)i / cells, 0);
}

static double error_of(const double *u, int cells)
{
    double error = 0;
    for (int i = 1; i < cells; i++)
        error = fmax(error, fabs(u[i - 1] - exact((double)i / cells, end)));
    return error;
}

double peer_gsl(int cells, bool sine)
{
    const size_t size = (size_t)cells - 1;
    const int steps = (int)ceil(end * cells * cells / 0.75);
    const gsl_odeiv2_system system = {sine ? sine_for_gsl : fisher_for_gsl, NULL, size, &cells};
    gsl_odeiv2_step *stepper = gsl_odeiv2_step_alloc(gsl_odeiv2_step_rkck, size);
    double *u = calloc(2 * (size_t)cells, sizeof *u);
    start(u, cells);
    for (int step = 0; step < steps; step++)
        gsl_odeiv2_step_apply(stepper, end * step / steps, end / steps, u, u + size, NULL, NULL,
                              &system);
    const double error = error_of(u, cells);
    free(u);
    gsl_odeiv2_step_free(stepper);
    return error;
}

static int fisher_for_cvode(sunrealtype t, N_Vector u, N_Vector out, void *cells)
{
    slope(t, N_VGetArrayPointer(u), N_VGetArrayPointer(out), *(int *)cells, false);
    return 0;
}

double peer_cvode(int cells, double tolerance)
{
    SUNContext context;
    SUNContext_Create(0, &context);
    N_Vector u = N_VNew_Serial(cells - 1, context);
    start(N_VGetArrayPointer(u), cells);
    void *cvode = CVodeCreate(CV_BDF, context);
    SUNMatrix matrix = SUNBandMatrix(cells - 1, 1, 1, context);
    SUNLinearSolver linear = SUNLinSol_Band(u, matrix, context);
    CVodeInit(cvode, fisher_for_cvode, 0, u);
    CVodeSetUserData(cvode, &cells);
    CVodeSStolerances(cvode, tolerance, tolerance);
    CVodeSetLinearSolver(cvode, linear, matrix);
    CVodeSetMaxNumSteps(cvode, 100000);
    sunrealtype reached = 0;
    CVode(cvode, end, u, &reached, CV_NORMAL);
    const double error = error_of(N_VGetArrayPointer(u), cells);
    CVodeFree(&cvode);
    SUNLinSolFree(linear);
    SUNMatDestroy(matrix);
    N_VDestroy(u);
    SUNContext_Free(&context);
    return error;
}
