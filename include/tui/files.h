/* The prompt's load, save and export. `overwrite` is set once the user has agreed to it. */
#pragma once

#include "state/app.h"

void files_load(struct app *app, const char *name, bool overwrite);
void files_save(struct app *app, const char *name, bool overwrite);
void files_export(struct app *app, const char *words, bool overwrite);
