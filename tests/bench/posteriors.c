/* Runs with many unknowns, many rows or dear solves. Declared in measure.h. */
#include "base/file.h"
#include "base/memory.h"
#include "base/random.h"
#include "infer/run.h"
#include "language/build.h"
#include "language/source.h"
#include "measure.h"
#include "process.h"

#include <gsl/gsl_randist.h>
#include <stdio.h>

struct yield {
    double seconds, solves, effective; /* the last of the unknown that has fewest */
};

static struct yield yield_of(const char *name, const char *statements)
{
    struct problem problem = {0};
    struct model_error fault;
    struct model *model = NULL;
    if (source_load(&problem, name, &fault.error) &&
        problem_add_lines(&problem, statements, (struct origin){SOURCE_FILE, "bench", 1},
                          &fault.error))
        model = model_new(&problem, NULL, &fault);
    problem_free(&problem);
    struct run *run = model ? run_new(model, false, &fault.error) : NULL;
    if (!run) {
        puts(fault.error.text);
        return (struct yield){NAN, NAN, NAN};
    }
    run_execute(run, NULL);
    struct yield yield = {run->seconds, (double)run->solves, run->trusted ? INFINITY : 0};
    for (int k = 0; k < model->unknown_count; k++)
        yield.effective = fmin(yield.effective, run->summaries[k].ess_bulk);
    run_free(run);
    model_release(model);
    return yield;
}

static struct cost cost_of_rows(const char *program, int count)
{
    static const char path[] = "build/bench-rows.csv";
    FILE *file = fopen(path, "w");
    if (!file)
        return (struct cost){NAN, NAN};
    gsl_rng *rng = random_stream(1, RANDOM_DATASET, count);
    fputs("x,t,u\n", file);
    for (int i = 1; i <= count; i++) {
        const double x = gsl_rng_uniform(rng), t = 0.2 * i / count;
        fprintf(file, "%.8g,%.8g,%.8g\n", x, t,
                exp(-M_PI * M_PI * t) * sin(M_PI * x) + gsl_ran_gaussian(rng, 0.01));
    }
    fclose(file);
    gsl_rng_free(rng);
    char *words = string_format("sample u_t=D*u_xx D~lognormal(0,1) initial=sin(pi*x) left:u=0 "
                                "right:u=0 rule=sharp data=%s --json",
                                path);
    const struct cost cost = process_cost(program, words, 0);
    free(words);
    remove(path);
    return cost;
}

void measure_posteriors(const char *program, double unit)
{
    static const char *const cases[] = {"tests/cases/burgers-five.pde",
                                        "tests/cases/eight-modes.pde"};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const struct yield yield = yield_of(cases[i], "");
        row(string_copy(file_base_name(cases[i])), yield.seconds / unit, "units", AT_MOST, 1500);
        row(string_copy("  for each effective draw"), yield.solves / yield.effective, "solves",
            AT_MOST, 20);
    }
    /* A third unknown that changes nothing makes the same problem use a guide. */
    const struct yield interpolated = yield_of("burgers-fisher", ""),
                       guided = yield_of("burgers-fisher", "initial = exact + 1e-12*idle\n"
                                                           "idle ~ normal(0, 1)");
    row(string_copy("effective draws a second, interpolating two unknowns"),
        interpolated.effective / interpolated.seconds / (guided.effective / guided.seconds),
        "x guide", AT_LEAST, 2);
    const struct cost few = cost_of_rows(program, 5000), many = cost_of_rows(program, 50000);
    row(string_copy("rows at distinct times, 5,000 to 50,000"), many.seconds / few.seconds,
        "x cost", AT_MOST, 15);
    row(string_copy("  memory"), many.megabytes, "MB", AT_MOST, 200);
}

void measure_laboratory(const char *program, const char *folder, double unit)
{
    static const struct {
        const char *problem, *data;
        double target;
    } fits[] = {{"tests/power-scratch-assay.pde", "scratch-assay.csv", 1500},
                {"tests/cases/tritium.pde", "glendale-tritium.csv", 4000},
                {"tests/cases/streambed.pde", "streambed.csv", 4000}};
    for (int i = 0; i < COUNT_OF(fits); i++) {
        char *words =
            string_format("sample %s data=%s/%s --json", fits[i].problem, folder, fits[i].data);
        row(string_copy(file_base_name(fits[i].problem)),
            process_cost(program, words, 0).seconds / unit, "units", AT_MOST, fits[i].target);
        free(words);
    }
}
