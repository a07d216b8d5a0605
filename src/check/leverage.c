/* Among few rows an outlier drags the fit along, and the others then look as bad as it does. So the
 * model is linearised and fitted again without each row, which gives the externally studentised
 * residual. Declared in check/residuals.h. */
#include "base/memory.h"
#include "check/residuals.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

/* A row that fixes an unknown all by itself has no others to be judged by. */
static const double most_leverage = 0.999;

static void project_out(double *vector, const double *basis, int rank, int count)
{
    for (const double *unit = basis; unit < basis + rank * count; unit += count)
        cblas_daxpy(count, -cblas_ddot(count, unit, 1, vector, 1), unit, 1, vector, 1);
}

/* Gram-Schmidt, leaving out a slope that the others span. Returns the rank. */
static int orthonormalise(const struct residuals *residuals, double *basis)
{
    const int count = residuals->model->observations.count;
    int rank = 0;
    for (int k = 0; k < residuals->slope_count; k++) {
        double *next = basis + rank * count;
        doubles_copy(next, residuals->slopes + k * count, count);
        const double before = cblas_dnrm2(count, next, 1);
        project_out(next, basis, rank, count);
        const double after = cblas_dnrm2(count, next, 1);
        if (after > 1e-8 * before) {
            cblas_dscal(count, 1 / after, next, 1);
            rank++;
        }
    }
    return rank;
}

struct deletion leverage_worst_row(const struct residuals *residuals)
{
    const int count = residuals->model->observations.count;
    double *basis = NEW(double, count * residuals->slope_count);
    double *left = doubles_clone(residuals->values, count);
    const int rank = orthonormalise(residuals, basis);
    project_out(left, basis, rank, count);
    struct deletion worst = {.freedom = count - rank - 1};
    for (int i = 0; i < count; i++) {
        const double leverage = cblas_ddot(rank, basis + i, count, basis + i, count);
        const double size = leverage < most_leverage ? fabs(left[i]) / sqrt(1 - leverage) : 0;
        if (size > worst.size) {
            worst.size = size;
            worst.row = i;
        }
    }
    const double squares = cblas_ddot(count, left, 1, left, 1) - worst.size * worst.size;
    worst.others_sigma = sqrt(fmax(0, squares) / worst.freedom);
    free(basis);
    free(left);
    return worst;
}
