#include "tui/files.h"

#include "base/file.h"
#include "base/inputs.h"
#include "base/memory.h"
#include "infer/draws.h"
#include "language/source.h"
#include "plot/export.h"
#include "problem/builtin.h"
#include "problem/quote.h"
#include "tui/actions.h"
#include "tui/screen.h"
#include "views/views.h"

#include <string.h>

static char *expand_home(const char *name)
{
    return string_starts(name, "~/") ? file_resolve(name, NULL) : string_copy(name);
}

void files_load(struct app *app, const char *name)
{
    if (!*name) {
        menu_open_problems(&app->menu, false);
        return;
    }
    struct problem problem = {0};
    struct model_error fault;
    char *path = expand_home(name);
    const struct model *model =
        source_load(&problem, path, &fault.error) ? model_new(&problem, NULL, &fault) : NULL;
    if (model) {
        app_teach(app, NULL);
        app_open(app, model);
    } else {
        app_say(app, INK_BAD, "%s", fault.error.text);
    }
    free(path);
    problem_free(&problem);
}

enum writing { WRITING_STATE, WRITING_EXPORT };

/* Opens the file, unless the user must first be asked or told something. */
static bool open_output(struct app *app, const char *name, enum writing writing,
                        struct output *output)
{
    char *path = expand_home(name);
    struct error error;
    const bool allowed = inputs_spared(path, writing == WRITING_STATE, &error);
    const bool asks = allowed && !app->may_overwrite && file_exists(path);
    const bool opened = allowed && !asks && output_open(output, path, &error);
    if (asks) {
        app->question = ASK_OVERWRITE;
        app_say(app, INK_WARNING, "%s exists. Overwrite it? (y/n)", name);
    } else if (!opened) {
        app_say(app, INK_BAD, "%s", error.text);
    }
    free(path);
    return opened;
}

static void commit(struct app *app, struct output *output, const char *what, const char *name)
{
    struct error error;
    if (output_commit(output, &error))
        app_say(app, INK_GOOD, "%s %s", what, name);
    else
        app_say(app, INK_BAD, "%s", error.text);
}

void files_save(struct app *app, const char *name)
{
    struct output output;
    if (!*name) {
        app_say(app, INK_BAD, "save needs a file name, as in save my" PROBLEM_ENDING);
    } else if (open_output(app, name, WRITING_STATE, &output)) {
        char *statements = model_text(app->model, MODEL_TEXT_ALL, output.folder);
        fputs(statements, output.stream);
        commit(app, &output, "Saved", name);
        free(statements);
    }
}

static void export_draws(struct app *app, const char *name)
{
    const struct run *run = app->sampler.run;
    struct output output;
    if (!run || sampler_running(&app->sampler) || run->kept == 0) {
        app_say(app, INK_BAD, "%s",
                sampler_running(&app->sampler)
                    ? "The run is not over; wait for it, or stop it with Esc."
                    : "There are no kept draws; press r to run.");
    } else if (open_output(app, name, WRITING_EXPORT, &output)) {
        draws_write(&output, run);
        commit(app, &output,
               run->status == RUN_COMPLETE ? "Exported the draws to"
                                           : "Exported the draws of a partial run to",
               name);
    }
}

/* Text is the screen itself, tables and all. */
static void write_view(struct text *out, const struct app *app, enum export_format format)
{
    if (format == EXPORT_TEXT) {
        struct canvas canvas = canvas_new(app->width, app->height,
                                          (struct display){app->display.charset, PALETTE_NONE});
        screen_draw(&canvas, app);
        canvas.height--; /* without the line of keys */
        canvas_write(out, &canvas);
        canvas_free(&canvas);
        return;
    }
    struct sheet sheet = view_figures(app);
    export_sheet(out, format, &sheet, app->model->title, app->display.charset);
    sheet_free(&sheet);
}

static void export_view(struct app *app, const char *name)
{
    const enum export_format format = export_format_of(name);
    struct output output;
    if (format == EXPORT_UNKNOWN) {
        app_say(app, INK_BAD, "export needs a file that ends in .svg, .txt or .csv");
    } else if (app_is_waiting(app)) {
        app_say(app, INK_BAD,
                "This view is still being computed; export it when it is no longer stale.");
    } else if (open_output(app, name, WRITING_EXPORT, &output)) {
        struct text contents = {0};
        write_view(&contents, app, format);
        fputs(text_string(&contents), output.stream);
        text_free(&contents);
        commit(app, &output, "Exported this view to", name);
    }
}

void files_export(struct app *app, const char *words)
{
    const bool draws = string_starts(words, "draws "), view = string_starts(words, "view ");
    char *name = draws || view ? quote_read(strchr(words, ' '), false) : string_copy(words);
    if (draws || (!view && app->view == VIEW_SAMPLE && export_format_of(name) == EXPORT_CSV))
        export_draws(app, name);
    else
        export_view(app, name);
    free(name);
}
