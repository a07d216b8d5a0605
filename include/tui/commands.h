/* The prompt's commands: one table yields their action, help and completion. */
#pragma once

#include "state/app.h"

/* Carries out a line from the prompt: a command or a statement. */
void commands_execute(struct app *app, const char *line);
/* Carries out the command that was waiting to overwrite a file. */
void commands_confirm(struct app *app);

/* See struct completer. */
bool commands_offer(const struct app *app, const char *before, struct notes *words);

void commands_show_help(struct app *app);

/* files.c. `overwrite` is set once the user has agreed to it. */
void files_load(struct app *app, const char *name, bool overwrite);
void files_save(struct app *app, const char *name, bool overwrite);
void files_export(struct app *app, const char *words, bool overwrite);
