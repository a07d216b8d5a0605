#include "tui/explorer.h"

#include "base/memory.h"
#include "tui/actions.h"
#include "tui/commands.h"
#include "tui/dispatch.h"
#include "tui/prompt.h"
#include "tui/terminal.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

enum { EXIT_UNUSABLE = 2 };

/* After a change the screen waits this long for the new plots, so that a quick solve never shows
 * as a flash of stale ones. */
static const double patience = 0.02;
static const double frame_time = 0.05;

struct explorer {
    struct completer completer;
    struct app app;
    struct hotspots spots;
    int wake[2];
    bool dirty;
    double dirty_since, drawn_at;
};

static bool offer(const struct completer *completer, const char *before, struct notes *words)
{
    return commands_offer(&((const struct explorer *)completer)->app, before, words);
}

static void mark_dirty(struct explorer *explorer)
{
    if (!explorer->dirty)
        explorer->dirty_since = clock_seconds();
    explorer->dirty = true;
}

static void draw(struct explorer *explorer)
{
    struct canvas canvas = terminal_canvas();
    explorer->spots = screen_draw(&canvas, &explorer->app);
    terminal_show(&canvas, explorer->spots.cursor_x, explorer->spots.cursor_y);
    canvas_free(&canvas);
    explorer->dirty = false;
    explorer->drawn_at = clock_seconds();
}

/* Takes all the input there is, so that a held key is drawn once a frame and not once a repeat.
 * True if some is left, because a frame is due. */
static bool take_input(struct explorer *explorer)
{
    struct app *app = &explorer->app;
    for (const double started = clock_seconds(); !app->quitting;) {
        const struct input input = terminal_read();
        terminal_size(&app->width, &app->height);
        if (input.kind == INPUT_NONE)
            return false;
        if (input.kind == INPUT_KEY && input.key == CONTROL('l'))
            terminal_repaint();
        else
            dispatch_input(app, &input, &explorer->spots);
        free(input.pasted);
        mark_dirty(explorer);
        if (clock_seconds() - started > patience)
            return true;
    }
    return false;
}

static bool is_animated(const struct app *app)
{
    const bool sampling = sampler_running(&app->sampler) && !sampler_paused(&app->sampler);
    return app->view == VIEW_SAMPLE ? app->replay.playing || sampling : app_is_comparing(app);
}

/* Draws if a frame is due. Returns how long to sleep: negative for as long as nothing happens. */
static double refresh_screen(struct explorer *explorer)
{
    struct app *app = &explorer->app;
    const double now = clock_seconds();
    if (is_animated(app) && now >= explorer->drawn_at + frame_time)
        mark_dirty(explorer);
    const double held = explorer->dirty_since + patience - now;
    if (explorer->dirty && held > 0 && app_is_waiting(app))
        return held;
    if (explorer->dirty && app->replay.playing && app->view == VIEW_SAMPLE)
        replay_advance(&app->replay, app->sampler.run,
                       fmin(now - explorer->drawn_at, 2 * frame_time));
    if (explorer->dirty)
        draw(explorer);
    return is_animated(app) ? fmax(0, explorer->drawn_at + frame_time - clock_seconds()) : -1;
}

static void loop(struct explorer *explorer)
{
    struct app *app = &explorer->app;
    mark_dirty(explorer);
    for (;;) {
        const bool more = take_input(explorer);
        if (app->quitting)
            return;
        char bytes[256];
        const bool woken = read(explorer->wake[0], bytes, sizeof bytes) > 0;
        if (app_synchronise(app) || woken)
            mark_dirty(explorer);
        const double sleep = refresh_screen(explorer);
        terminal_wait(explorer->wake[0], more ? 0 : sleep);
    }
}

static bool open_pipe(int *ends)
{
    if (pipe(ends) != 0)
        return false;
    for (int i = 0; i < 2; i++) {
        fcntl(ends[i], F_SETFL, O_NONBLOCK);
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
    }
    return true;
}

int explorer_run(const struct explorer_options *options, struct error *error)
{
    struct explorer *explorer = NEW(struct explorer, 1);
    struct app *app = &explorer->app;
    explorer->completer.offer = offer;
    const bool piped = open_pipe(explorer->wake);
    const bool started = (piped && app_init(app, options->model, explorer->wake[1])) ||
                         error_set(error, "cannot start the explorer's threads");
    int code = EXIT_UNUSABLE;
    if (started && terminal_open(options->ascii, &app->display, error)) {
        prompt_start(&explorer->completer);
        terminal_repaint(); /* readline complains of a bad inputrc straight to the screen */
        app_teach(app, options->lesson);
        if (options->choose_lesson)
            menu_open_problems(&app->menu, true);
        loop(explorer);
        terminal_close(); /* first, as the threads may take a moment to stop */
        prompt_finish();
        code = app->exit_code;
    } else {
        lesson_free(options->lesson);
    }
    if (piped) {
        app_free(app);
        close(explorer->wake[0]);
        close(explorer->wake[1]);
    }
    free(explorer);
    return code;
}
