/* The prompt's commands: one table yields their action, help and completion. */
#pragma once

#include "state/app.h"

/* Carries out a line from the prompt: a command or a statement. */
void commands_execute(struct app *app, const char *line);
/* Carries out the command that was waiting to overwrite a file. */
void commands_confirm(struct app *app);

/* See struct completer. */
bool commands_offer(const struct app *app, const char *before, struct notes *words);

/* Lines of a command, a tab, and what it does. */
void commands_describe(struct text *out);
/* False if there is no such command. */
bool commands_explain(struct text *out, const char *name);
/* Says `what` of a name that the prompt does not know, and suggests the nearest that it does. */
void commands_say_unknown(struct app *app, const char *what, const char *typed);
