/* usage: bench PROGRAM [SCRATCH-ASSAY.CSV]
 * Measures pdewalk beside its peers, in one run, and prints ratios against the targets. */
#include "base/file.h"
#include "base/memory.h"
#include "language/source.h"
#include "peers.h"
#include "process.h"
#include "solve/study.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <unistd.h>

static const char *const examples[] = {"fisher", "fitzhugh-nagumo", "burgers-fisher"};

/* The fastest of the repeats that fit in a third of a second. */
#define BEST_TIME(best, work)                                                                      \
    do {                                                                                           \
        double at = clock_seconds();                                                               \
        const double stop = at + 0.3;                                                              \
        (best) = INFINITY;                                                                         \
        while (at < stop) {                                                                        \
            (work);                                                                                \
            (best) = fmin(best, clock_seconds() - at);                                             \
            at = clock_seconds();                                                                  \
        }                                                                                          \
    } while (0)

enum goal { AT_LEAST, AT_MOST };

static void row(char *work, double value, const char *unit, enum goal goal, double target)
{
    const bool met = goal == AT_LEAST ? value >= target : value <= target;
    printf("%-58s %8.2f %-8s %s %-6g %s\n", work, value, unit,
           goal == AT_LEAST ? ">=" : "<=", target, met ? "met" : "MISSED");
    fflush(stdout);
    free(work);
}

struct timing {
    double alone, with_estimate, error;
};

static struct timing time_solve(int cells, const char *statements)
{
    char *all = string_format("scheme = central\n%s", statements);
    struct model *model = source_builtin("fisher", all);
    struct solver *solver = solver_new(model);
    struct study *study = study_new(model, solver, (struct study_request){.cells = cells});
    struct timing timing = {.error = study->error};
    BEST_TIME(timing.alone, solver_solve(solver, &(struct solve_request){.theta = &model->theta,
                                                                         .cells = cells,
                                                                         .skip_estimate = true}));
    BEST_TIME(
        timing.with_estimate,
        solver_solve(solver, &(struct solve_request){.theta = &model->theta, .cells = cells}));
    study_free(study);
    solver_free(solver);
    model_release(model);
    free(all);
    return timing;
}

static void measure_explicit(void)
{
    static const int meshes[] = {40, 100, 200};
    double peer;
    for (int i = 0; i < COUNT_OF(meshes); i++) {
        const struct timing own = time_solve(meshes[i], "stepper = cash-karp");
        BEST_TIME(peer, peer_gsl(meshes[i], false));
        if (fabs(own.error / peer_gsl(meshes[i], false) - 1) > 0.01)
            puts("the two solvers disagree: the next ratio means nothing");
        row(string_format("Cash-Karp alone, N = %d", meshes[i]), peer / own.alone, "x GSL",
            AT_LEAST, 3.5);
        row(string_format("  with the estimate"), own.with_estimate / own.alone, "x alone", AT_MOST,
            1.7);
    }
    const struct timing own = time_solve(100, "stepper = cash-karp\nu_t = u_xx + r*sin(u)");
    BEST_TIME(peer, peer_gsl(100, true));
    row(string_format("F = r*sin(u), N = 100"), peer / own.alone, "x GSL", AT_LEAST, 1);
}

static void measure_implicit(void)
{
    const struct timing own = time_solve(600, "stepper = implicit");
    const double spatial = peer_cvode(600, 1e-14);
    double tolerance = 1e-6, peer;
    while (peer_cvode(600, tolerance) > 1.25 * spatial)
        tolerance /= 1.5;
    BEST_TIME(peer, peer_cvode(600, tolerance));
    row(string_format("implicit alone, N = 600 (errors %.2g and %.2g)", own.error,
                      peer_cvode(600, tolerance)),
        peer / own.alone, "x CVODE", AT_LEAST, 2);
    row(string_format("  with the estimate"), own.with_estimate / own.alone, "x alone", AT_MOST,
        1.7);
    row(string_format("stepper = auto with the estimate, N = 100 to 1000"),
        time_solve(1000, "").with_estimate / time_solve(100, "").with_estimate, "x cost", AT_MOST,
        40);
}

static void measure_scratch_assay(const char *program, const char *data, double unit)
{
    static const char *const noises[] = {"sigma=2e-4", "sigma~uniform(0,1e-3)"};
    for (int i = 0; i < COUNT_OF(noises); i++) {
        char *words =
            string_format("sample tests/scratch-assay.pde data=%s %s --json", data, noises[i]);
        row(string_format("scratch assay, %s", noises[i]),
            process_cost(program, words, 0).seconds / unit, "units", AT_MOST, 2000);
        free(words);
    }
}

static void measure_runs(const char *program, double unit)
{
    static const char *const parallel[] = {"sample burgers-fisher",
                                           "sample burgers-fisher iterations=200000",
                                           "sample fisher surrogate=off iterations=2000"};
    for (int i = 0; i < COUNT_OF(examples); i++) {
        char *words = string_format("sample %s chains=1 iterations=200000", examples[i]);
        const struct cost cost = process_cost(program, words, 0);
        row(string_format("%s, chains=1 iterations=200000", examples[i]), cost.seconds / unit,
            "units", AT_MOST, 200);
        row(string_format("  memory"), cost.megabytes, "MB", AT_MOST, 64);
        free(words);
    }
    for (int i = 0; i < COUNT_OF(parallel) && thread_cores() > 1; i++)
        row(string_format("2 cores, %s", parallel[i] + sizeof "sample"),
            process_cost(program, parallel[i], 1).seconds /
                process_cost(program, parallel[i], 2).seconds,
            "x 1 core", AT_LEAST, 1.7);
}

static void measure_keys(const char *program, double unit)
{
    static const char *const meshes[] = {"0.01", "0.005"}; /* the dearest for each stepper */
    for (int view = 1; view <= 2; view++) {
        double median = 0, worst = 0;
        for (int i = 0; i < COUNT_OF(examples) * COUNT_OF(meshes); i++) {
            char *words = string_format("%s h=%s", examples[i / 2], meshes[i % 2]);
            const struct response response =
                process_response(program, words, view == 1 ? "j" : "2j", "lh");
            median = fmax(median, response.median);
            worst = fmax(worst, response.worst);
            free(words);
        }
        row(string_format("key to finished frame, view %d, slowest example's median", view),
            median / unit, "units", AT_MOST, 6);
        row(string_format("  slowest press"), worst / unit, "units", AT_MOST, 10);
    }
    row(string_format("longest wait of a key while a long solve runs"),
        process_response(program, "fisher h=0.0005 stepper=cash-karp", "j", "lh").worst_first /
            unit,
        "units", AT_MOST, 10);
    row(string_format("explorer at rest, after a run"),
        100 * process_response(program, "fisher", "r", "jk").idle_share, "% CPU", AT_MOST, 0.01);
}

int main(int count, char **words)
{
    if (count < 2)
        return 2;
    gsl_set_error_handler_off();
    double unit;
    BEST_TIME(unit, peer_gsl(100, false));
    printf("%s kernel, %d cores. One unit, GSL's rkck at N = 100, is %.2f ms.\n\n",
           isa_name(isa_best()), thread_cores(), 1e3 * unit);
    measure_explicit();
    measure_implicit();
    measure_runs(words[1], unit);
    if (count > 2 && file_exists(words[2]))
        measure_scratch_assay(words[1], words[2], unit);
    else
        puts("scratch assay: skipped, its data are absent (set SCRATCH_ASSAY)");
    measure_keys(words[1], unit);
    return 0;
}
