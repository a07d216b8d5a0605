/* usage: bench PROGRAM SCRATCH-ASSAY.CSV [GROUP]
 * Measures pdewalk beside its peers, in one run, and prints ratios against the targets. */
#include "base/file.h"
#include "base/isa.h"
#include "base/memory.h"
#include "language/source.h"
#include "measure.h"
#include "peers.h"
#include "process.h"

#include <gsl/gsl_errno.h>
#include <libgen.h>
#include <math.h>
#include <unistd.h>

static const char *const examples[] = {"fisher", "fitzhugh-nagumo", "burgers-fisher"};

static struct timing time_solve(int cells, const char *statements)
{
    char *all = string_format("scheme = central\n%s", statements);
    const struct timing timing = time_model(source_builtin("fisher", all), cells);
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
    char *words = string_format("sample tests/porous-scratch-assay.pde data=%s --json", data);
    row(string_format("porous scratch assay"), process_cost(program, words, 0).seconds / unit,
        "units", AT_MOST, 600);
    free(words);
}

/* The same wall, whose conductivity falls at an unknown place: at once, or gradually. */
static void measure_jump(const char *program)
{
    row(string_format("sampling a jump that an unknown moves"),
        process_cost(program, "sample layered-wall", 0).seconds /
            process_cost(program, "sample layered-wall T_t=((k+(1-k)/(1+exp(10*(x-a))))*T_x)_x", 0)
                .seconds,
        "x smooth", AT_MOST, 1.5);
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
            "units", AT_MOST, 100);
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
    row(string_format("key to finished frame, two fields"),
        process_response(program, "chemotaxis", "j", "lh").median / unit, "units", AT_MOST, 6);
    row(string_format("longest wait of a key while a long solve runs"),
        process_response(program, "fisher h=0.0005 stepper=cash-karp", "j", "lh").worst_first /
            unit,
        "units", AT_MOST, 10);
    row(string_format("explorer at rest, after a run"),
        100 * process_response(program, "fisher", "r", "jk").idle_share, "% CPU", AT_MOST, 0.01);
}

enum group {
    EXPLICIT,
    IMPLICIT,
    GENERAL,
    RUNS,
    JUMP,
    POSTERIORS,
    ASSAY,
    LABORATORY,
    KEYS,
    GROUP_COUNT
};

static const char *const group_names[GROUP_COUNT] = {
    "explicit", "implicit", "general", "runs", "jump", "posteriors", "assay", "laboratory", "keys"};

static void measure(enum group group, const char *program, const char *data, double unit)
{
    switch (group) {
    case EXPLICIT: measure_explicit(); break;
    case IMPLICIT: measure_implicit(); break;
    case GENERAL: measure_general(); break;
    case RUNS: measure_runs(program, unit); break;
    case JUMP: measure_jump(program); break;
    case POSTERIORS: measure_posteriors(program, unit); break;
    case KEYS: measure_keys(program, unit); break;
    default:
        if (!file_exists(data)) {
            printf("%s: skipped, its data are absent (set SCRATCH_ASSAY)\n", group_names[group]);
        } else if (group == ASSAY) {
            measure_scratch_assay(program, data, unit);
        } else {
            char *path = string_copy(data);
            measure_laboratory(program, dirname(path), unit);
            free(path);
        }
    }
}

static int usage(void)
{
    fputs("usage: bench PROGRAM SCRATCH-ASSAY.CSV [GROUP]\nThe groups of rows are:", stderr);
    for (enum group group = 0; group < GROUP_COUNT; group++)
        fprintf(stderr, " %s", group_names[group]);
    fputs("\n", stderr);
    return 2;
}

int main(int count, char **words)
{
    enum group first = 0;
    while (count == 4 && first < GROUP_COUNT && !string_is(words[3], group_names[first]))
        first++;
    if (count < 3 || count > 4 || first == GROUP_COUNT)
        return usage();
    gsl_set_error_handler_off();
    double unit;
    BEST_TIME(unit, peer_gsl(100, false));
    printf("%s kernel, %d cores. One unit, GSL's rkck at N = 100, is %.2f ms.\n\n",
           isa_name(isa_best()), thread_cores(), 1e3 * unit);
    for (enum group group = first; group < (count == 4 ? first + 1 : GROUP_COUNT); group++)
        measure(group, words[1], words[2], unit);
    return 0;
}
