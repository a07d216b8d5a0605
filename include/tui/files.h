/* The prompt's load, save and export. */
#pragma once

#include "state/app.h"

void files_load(struct app *app, const char *name);
void files_save(struct app *app, const char *name);
void files_export(struct app *app, const char *words);
