/* Statements from the prompt. A new field needs several before there is a model again, so those
 * wait in a draft, with the prompt open, until they make one. */
#pragma once

#include "state/app.h"

/* Takes one line or several, of a draft if `question` is ASK_MORE. */
void draft_take(struct app *app, enum question question, const char *lines);
/* Begins a problem from nothing. */
void draft_begin(struct app *app);
/* Makes a draft of the statements that wait for a value, and adds a line. */
void draft_instead_of_value(struct app *app, const char *line);
