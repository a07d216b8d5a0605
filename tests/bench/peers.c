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

struct banded {
    CVRhsFn slope;
    int size, band;
    double end;
};

/* `values` go from the start to the end. */
static void solve_banded(struct banded problem, int cells, double tolerance, double *values)
{
    SUNContext context;
    SUNContext_Create(0, &context);
    N_Vector u = N_VMake_Serial(problem.size, values, context);
    void *cvode = CVodeCreate(CV_BDF, context);
    SUNMatrix matrix = SUNBandMatrix(problem.size, problem.band, problem.band, context);
    SUNLinearSolver linear = SUNLinSol_Band(u, matrix, context);
    CVodeInit(cvode, problem.slope, 0, u);
    CVodeSetUserData(cvode, &cells);
    CVodeSStolerances(cvode, tolerance, tolerance);
    CVodeSetLinearSolver(cvode, linear, matrix);
    CVodeSetMaxNumSteps(cvode, 100000);
    sunrealtype reached = 0;
    CVode(cvode, problem.end, u, &reached, CV_NORMAL);
    CVodeFree(&cvode);
    SUNLinSolFree(linear);
    SUNMatDestroy(matrix);
    N_VDestroy(u);
    SUNContext_Free(&context);
}

double peer_cvode(int cells, double tolerance)
{
    double *u = calloc((size_t)cells, sizeof *u);
    start(u, cells);
    solve_banded((struct banded){fisher_for_cvode, cells - 1, 1, end}, cells, tolerance, u);
    const double error = error_of(u, cells);
    free(u);
    return error;
}

static double catalyst(int node, int cells, double t)
{
    return 1 / (1 + exp(40.0 * node / cells - 16 - t));
}

/* The two fields of a node lie side by side. */
static int autocatalysis(__attribute__((unused)) sunrealtype t, N_Vector state, N_Vector rates,
                         void *data)
{
    const double *restrict u = N_VGetArrayPointer(state);
    double *restrict out = N_VGetArrayPointer(rates);
    const int cells = *(int *)data;
    const double coupling = (double)cells * cells / (40 * 40);
    for (int i = 0; i <= 2 * cells; i += 2) {
        const int before = i ? i - 2 : 2, after = i < 2 * cells ? i + 2 : i - 2;
        const double reaction = 2 * u[i] * u[i + 1] * u[i + 1];
        out[i] = coupling * (u[before] - 2 * u[i] + u[after]) - reaction;
        out[i + 1] = coupling * (u[before + 1] - 2 * u[i + 1] + u[after + 1]) + reaction;
    }
    return 0;
}

double peer_autocatalysis(int cells, double tolerance)
{
    double *u = calloc(2 * (size_t)cells + 2, sizeof *u), error = 0;
    for (int i = 0; i <= cells; i++) {
        u[2 * i + 1] = catalyst(i, cells, 0);
        u[2 * i] = 1 - u[2 * i + 1];
    }
    solve_banded((struct banded){autocatalysis, 2 * cells + 2, 2, 8}, cells, tolerance, u);
    for (int i = 0; i <= cells; i++) {
        const double truth = catalyst(i, cells, 8);
        error = fmax(error, fmax(fabs(1 - u[2 * i] - truth), fabs(u[2 * i + 1] - truth)));
    }
    free(u);
    return error;
}

static double barenblatt(int node, int cells, double t)
{
    const double x = 6.0 * node / cells, scale = cbrt(t + 1);
    return fmax(0, 1 - x * x / (6 * scale * scale)) / scale;
}

/* The mean of two nodes times their difference is half the difference of their squares. */
static int porous(__attribute__((unused)) sunrealtype t, N_Vector state, N_Vector rates, void *data)
{
    const double *restrict u = N_VGetArrayPointer(state);
    double *restrict out = N_VGetArrayPointer(rates);
    const int cells = *(int *)data;
    const double coupling = (double)cells * cells / (6 * 6) / 2;
    out[0] = 2 * coupling * (u[1] * u[1] - u[0] * u[0]);
    for (int i = 1; i < cells; i++)
        out[i] = coupling * (u[i - 1] * u[i - 1] - 2 * u[i] * u[i] + u[i + 1] * u[i + 1]);
    out[cells] = 2 * coupling * (u[cells - 1] * u[cells - 1] - u[cells] * u[cells]);
    return 0;
}

double peer_porous(int cells, double tolerance)
{
    double *u = calloc((size_t)cells + 1, sizeof *u), error = 0;
    for (int i = 0; i <= cells; i++)
        u[i] = barenblatt(i, cells, 0);
    solve_banded((struct banded){porous, cells + 1, 1, 4}, cells, tolerance, u);
    for (int i = 0; i <= cells; i++)
        error = fmax(error, fabs(u[i] - barenblatt(i, cells, 4)));
    free(u);
    return error;
}
