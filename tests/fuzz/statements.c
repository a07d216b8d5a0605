/* Any text either makes a model or gets a message, and what a model shows reads back the same. */
#include "base/file.h"
#include "base/memory.h"
#include "language/build.h"
#include "problem/model.h"

#include <gsl/gsl_errno.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

static struct model *build(const char *text, struct model_error *error)
{
    struct problem problem = {0};
    struct model *model = NULL;
    /* As a built-in, so that `data` names embedded files and never one of this machine. */
    if (problem_add_lines(&problem, text, (struct origin){SOURCE_BUILTIN, "fuzz.pde", 1},
                          &error->error))
        model = model_new(&problem, NULL, error);
    problem_free(&problem);
    return model;
}

static void check_round_trip(const struct model *model)
{
    struct model_error error;
    char *shown = model_text(model, MODEL_TEXT_IN_USE, NULL);
    struct model *again = build(shown, &error);
    if (!again) {
        fprintf(stderr, "%s\nin:\n%s", error.error.text, shown);
        abort();
    }
    if (!string_is(again->title, model->title) || again->cells != model->cells ||
        again->unknown_count != model->unknown_count || again->rule != model->rule ||
        again->equation.field_count != model->equation.field_count ||
        again->equation.term_count != model->equation.term_count)
        abort();
    model_release(again);
    free(shown);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    struct model_error error = {0};
    gsl_set_error_handler_off();
    char *text = file_decode((const char *)bytes, count, "fuzz.pde", &error.error);
    struct model *model = text ? build(text, &error) : NULL;
    if (model)
        check_round_trip(model);
    else if (!*error.error.text)
        abort();
    model_release(model);
    free(text);
    return 0;
}
