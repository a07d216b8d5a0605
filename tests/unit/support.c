#include "support.h"

#include "language/source.h"

#include <locale.h>
#include <stdio.h>
#include <unistd.h>

const char *const examples[3] = {"fisher", "fitzhugh-nagumo", "burgers-fisher"};

static struct notes temporaries;

static void remove_temporaries(void)
{
    for (int i = 0; i < temporaries.count; i++)
        unlink(temporaries.items[i]);
    notes_free(&temporaries);
}

void support_start(void)
{
    setlocale(LC_CTYPE, "C.UTF-8");
    memory_guard_gsl();
    atexit(remove_temporaries);
}

struct model *try_model(const char *name, const char *statements, struct model_error *error)
{
    struct problem problem = {0};
    struct model *model = NULL;
    if ((!name || source_load(&problem, name, &error->error)) &&
        problem_add_lines(&problem, statements, (struct origin){SOURCE_FILE, "test.pde", 1},
                          &error->error))
        model = model_new(&problem, NULL, error);
    problem_free(&problem);
    return model;
}

struct model *model_of(const char *name, const char *format, ...)
{
    char statements[8192];
    va_list values;
    va_start(values, format);
    vsnprintf(statements, sizeof statements, format, values);
    va_end(values);
    struct model_error error;
    struct model *model = try_model(name, statements, &error);
    require(model, "%s", error.error.text);
    return model;
}

struct study *study_of(struct model *model)
{
    struct solver *solver = solver_new(model);
    struct study *study =
        study_new(model, solver,
                  (struct study_request){.cells = model->cells, .finer = true, .curves = true});
    solver_free(solver);
    model_release(model);
    return study;
}

struct run *run_of(struct model *model)
{
    struct error error;
    struct run *run = run_new(model, false, &error);
    require(run, "%s", error.text);
    run_execute(run, NULL);
    model_release(model);
    return run;
}

const double *last_state(const struct study *study)
{
    return study->snapshots[study->snapshot_count - 1].u;
}

bool has_note(const struct notes *notes, const char *part)
{
    for (int i = 0; i < notes->count; i++)
        if (strstr(notes->items[i], part))
            return true;
    return false;
}

const char *temporary_file(const char *bytes, size_t count)
{
    char path[] = P_tmpdir "/pdewalk-test-XXXXXX";
    const int descriptor = mkstemp(path);
    require(descriptor >= 0 && write(descriptor, bytes, count) == (ssize_t)count, "cannot write %s",
            path);
    close(descriptor);
    notes_add(&temporaries, "%s", path);
    return temporaries.items[temporaries.count - 1];
}
